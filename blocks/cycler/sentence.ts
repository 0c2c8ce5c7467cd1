import { didYouMean, InputError, quote } from '../../core/index.ts';

export type Measure = 'current' | 'rate' | 'voltage' | 'power' | 'resistance' | 'charge' | 'time';

/** A quantity in a sentence. In SI it is `factor * value`, or `factor / value` for a rate such as C/20. */
export interface Amount {
  readonly measure: Measure;
  /** A number, or the expression that stood in braces. */
  readonly value: number | string;
  readonly factor: number;
  readonly isDivisor?: boolean;
  /** As it was written, for messages. */
  readonly text: string;
}

export interface Ending extends Amount {
  readonly comparison?: '<' | '>';
}

/** One step of a protocol, as its sentence gives it. */
export interface Sentence {
  readonly text: string;
  /** What is held steady; nothing for a rest. */
  readonly setting?: Amount;
  /** -1 for a charge. */
  readonly sign: 1 | -1;
  readonly duration?: Amount;
  readonly endings: readonly Ending[];
  readonly period?: Amount;
}

const MAX_LENGTH = 1000;
const EXAMPLES = 'Write, for example, "Discharge at C/2 for 1 hour or until 2.5 V" or "Hold at 4.2 V until 50 mA".';

const UNITS = new Map<string, readonly [Measure, number]>();
for (const [symbols, measure] of [
  ['A', 'current'],
  ['V', 'voltage'],
  ['W', 'power'],
  ['Ohm Ohms Ω', 'resistance'],
  ['Ah A.h', 'charge'],
] as const) {
  for (const symbol of symbols.split(' ')) {
    for (const [prefix, factor] of Object.entries({ '': 1, m: 1e-3, u: 1e-6, μ: 1e-6, k: 1e3 })) {
      for (const spelling of [symbol, symbol.toLowerCase()]) {
        UNITS.set(prefix + spelling, [measure, measure === 'charge' ? 3600 * factor : factor]);
      }
    }
  }
}
UNITS.set('C', ['rate', 1]).set('c', ['rate', 1]);
for (const [names, seconds] of [
  ['ms millisecond milliseconds', 1e-3],
  ['s sec secs second seconds', 1],
  ['m min mins minute minutes', 60],
  ['h hr hrs hour hours', 3600],
  ['d day days', 86_400],
  ['week weeks', 604_800],
] as const) {
  for (const name of names.split(' ')) UNITS.set(name, ['time', seconds]);
}

const VALUE = /[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|\{[^{}]*\}/iy;
const WORD = /A\.h|\p{L}+/uy;

class Reader {
  private position = 0;

  constructor(private readonly text: string) {}

  get isDone(): boolean {
    return this.position >= this.text.length;
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0];
    if (found === undefined) return undefined;
    this.position = pattern.lastIndex + (this.text[pattern.lastIndex] === ' ' ? 1 : 0);
    return found;
  }

  fail(expected: string): never {
    const rest = this.text.slice(this.position);
    const hint = /^,\d/.test(rest) ? 'Write decimals with a point.' : EXAMPLES;
    throw new InputError({ message: `Expected ${expected} ${rest ? `before ${quote(rest)}` : 'at the end'}.`, hint });
  }

  amount(expected: string, measures: readonly Measure[]): Amount {
    const start = this.position;
    const isDivisor = this.take(/C ?\//iy) !== undefined;
    const written = this.take(VALUE) ?? this.fail(expected);
    const symbol = isDivisor ? 'C' : (this.take(WORD) ?? this.fail('a unit'));
    const text = this.text.slice(start, this.position).trim();
    // Case tells milli from mega, so it is ignored only in whole words.
    const [measure, factor] = UNITS.get(symbol) ?? UNITS.get(symbol.length > 3 ? symbol.toLowerCase() : '') ?? [];
    if (!measure || !factor || !measures.includes(measure)) {
      throw new InputError({ message: `Expected ${expected}, not ${quote(text)}.`, hint: EXAMPLES });
    }
    const value = written.startsWith('{') ? written.slice(1, -1) : Number(written);
    if (typeof value === 'number' && !Number.isFinite(isDivisor ? 1 / value : value * factor)) {
      throw new InputError(`${quote(text)} is not finite.`);
    }
    return { measure, value, factor, isDivisor, text };
  }

  time(): Amount {
    const time = this.amount('a time in seconds, minutes, hours or days', ['time']);
    if (typeof time.value === 'number' && time.value <= 0) {
      throw new InputError(`A time must be above 0, not ${quote(time.text)}.`);
    }
    return time;
  }
}

const VERBS = ['Charge', 'Discharge', 'Hold', 'Rest'];

function readSetting(reader: Reader): Pick<Sentence, 'setting' | 'sign'> {
  const word = reader.take(WORD) ?? reader.fail(VERBS.join(', '));
  const verb = VERBS.find((known) => known.toLowerCase() === word.toLowerCase());
  if (!verb)
    throw new InputError({ message: `A step cannot start with ${quote(word)}.`, hint: didYouMean(word, VERBS) });
  if (verb === 'Rest') return { sign: 1 };
  if (!reader.take(/at(?!\p{L})/iuy)) reader.fail('"at"');
  const setting = reader.amount('a value in A, C, V, W or Ohm', ['current', 'rate', 'voltage', 'power', 'resistance']);
  return { setting, sign: verb === 'Charge' && setting.measure !== 'voltage' ? -1 : 1 };
}

function readEnding(reader: Reader, setting: Amount | undefined): Ending {
  const comparison = reader.take(/[<>]=?/y)?.[0] as Ending['comparison'];
  const ending = reader.amount('a value in V, A, C or Ah', ['voltage', 'current', 'rate', 'charge']);
  if (ending.measure === 'voltage' && !comparison && (!setting || setting.measure === 'voltage')) {
    throw new InputError({
      message: `This step has no direction, so ${quote(ending.text)} could be reached from either side.`,
      hint: `Write "until > ${ending.text}" or "until < ${ending.text}".`,
    });
  }
  if (ending.measure === 'charge' && comparison === '<') {
    throw new InputError(`The charge that a step has moved starts at 0: write "until ${ending.text}".`);
  }
  return { ...ending, comparison };
}

/** Reads a step in PyBaMM's grammar, in which any number may be an `{expression}`. */
export function parseSentence(source: string): Sentence {
  if (source.length > MAX_LENGTH) throw new InputError(`A step may have at most ${MAX_LENGTH} characters.`);
  const text = source.normalize('NFKC').replaceAll('−', '-').replace(/\s+/g, ' ').trim();
  const reader = new Reader(text);
  const { setting, sign } = readSetting(reader);

  let duration: Amount | undefined;
  const endings: Ending[] = [];
  for (;;) {
    const isAlternative = (duration || endings.length > 0) && reader.take(/or(?!\p{L})/iuy);
    if (!duration && reader.take(/for(?!\p{L})/iuy)) duration = reader.time();
    else if (reader.take(/until(?!\p{L})/iuy) || (isAlternative && endings.length > 0)) {
      endings.push(readEnding(reader, setting));
    } else if (isAlternative) reader.fail('"until"');
    else break;
  }
  if (!duration && endings.length === 0) reader.fail('"for" or "until"');

  const period = reader.take(/\(/y) ? reader.time() : undefined;
  if (period && !reader.take(/period ?\)/iy)) reader.fail('"period)"');
  reader.take(/\./y);
  if (!reader.isDone) reader.fail('the end of the step');
  return { text, setting, sign, duration, endings, period };
}
