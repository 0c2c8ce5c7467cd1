import type { Unit } from '../../core/units.ts';
import { wordsOf } from '../recording.ts';
import { LONGEST_CELL } from './numbers.ts';
import { measures, readUnit } from './unit-names.ts';

const QUANTITIES = {
  time: { unit: 's', word: /^((test|step|total|run|date)?time|timestamp|date|elapsed|zeit|temps|tiempo|datum)$|时间/ },
  current: { unit: 'A', word: /^(current|curr?|i|i(batt?|cell)|strom|courant|corriente)$|电流/ },
  voltage: { unit: 'V', word: /^(voltage|volt?|[uv]|[euv](cell|batt?)|ewe|potential|spannung|tension)$|电压/ },
  power: { unit: 'W', word: /^(power|pwr|leistung|puissance)$|功率/ },
  temperature: { unit: 'K', word: /^((log|aux)?temp|temp[eé]rature?|t(amb|env|cell|surf)|ambient)$|温度/ },
  speed: { unit: 'm/s', word: /^(speed|velocity|geschwindigkeit|vitesse)$/ },
} as const;

export type Quantity = keyof typeof QUANTITIES;
const QUANTITY_NAMES = Object.keys(QUANTITIES) as Quantity[];

export const siUnitOf = (quantity: Quantity): string => QUANTITIES[quantity].unit;

/** What a column's heading says. */
export interface Heading {
  readonly name: string;
  /** The name without its unit. */
  readonly label: string;
  readonly words: readonly string[];
  /** As it was written, whether or not it is understood. */
  readonly unitText?: string;
  readonly unit?: Unit;
  readonly quantity?: Quantity;
  /** The words name the quantity; otherwise only the unit does. */
  readonly isNamed: boolean;
}

/** `Current density` and `I Range` are no currents. */
const SOMETHING_ELSE = /^(density|range|rate|dt|d[qv]|index|count(er)?|flag|zone|units?|constant|rise)$/;
/** Units that mean nothing else at the end of a name, as the `C` of `Cycle C` and the `min` of `T min` do. */
const CLEAR_UNIT =
  /^([mk]?[AVW]|[mk]?[aw]h|sec(ond)?s?|minutes|hours|amp(s|eres?)|volts?|watts?|deg_?c|celsius|[mk]p[sh]|kmh|ohms?|percent)$|[_ ]per[_ ]/i;

function quantityNamed(label: string, unit?: Unit): Quantity | undefined {
  if (/^t ?\d*$/i.test(label) && measures(unit, 'K')) return 'temperature';
  if (/^t$/i.test(label)) return 'time';
  const words = wordsOf(label);
  if (words.some((word) => SOMETHING_ELSE.test(word))) return undefined;
  // A letter names a quantity only when it is all of the name, or leads it: `U`, `I batt`.
  const telling = words.filter((word, i) => word.length > 1 || i === 0);
  const whole = label.toLowerCase();
  return QUANTITY_NAMES.find((quantity) => [whole, ...telling].some((word) => QUANTITIES[quantity].word.test(word)));
}

/** After a temperature's name, `C` is no coulomb and `F` no farad. */
function unitAfter(label: string, text: string): Unit | undefined {
  const isTemperature = quantityNamed(label) === 'temperature' || /^(t ?\d*|aux.*)$/i.test(label);
  return readUnit(isTemperature && /^[cf]$/i.test(text) ? `deg${text}` : text);
}

/** Where a name may end and its unit begin: `I/mA`, `Time in s`, `time_s`, `cycSecs`, `currentmA`. */
const UNIT_CUT =
  /\s*[/#,]\s*|[\s_](?:in|IN)[\s_]|[\s_.-]+|(?<=[a-z])(?=[A-Z])|(?<=[a-z]{3})(?=m[AVW]$)|(?<=\w{3})(?=(?:secs|SECS|mps|MPS|mph|MPH)$)/g;

/** A unit that is not at the end, as in `I [mA] mean` or `current_mA_1`, counts if it suits the name. */
function unitWithin(name: string): string | undefined {
  const quantity = quantityNamed(name);
  const parts = name.split(/[\s_,()[\]]+/).filter((part) => quantity && measures(readUnit(part), siUnitOf(quantity)));
  return parts.findLast((part) => part.length > 1 || name.includes(`[${part}]`) || name.includes(`(${part})`));
}

function splitUnit(name: string): [label: string, unit?: string] {
  const bracketed = /^(.*?)[\s_]*(?:\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\})$/.exec(name);
  const inside = bracketed?.slice(2).find(Boolean)?.trim();
  // The `[3]` of a vector's element is part of its name.
  if (bracketed && inside && !/^\d+$/.test(inside)) {
    const [label, text] = [bracketed[1] || name, inside.replace(/^in /i, '')];
    return [label, unitAfter(label, text) ? text : (unitWithin(name) ?? text)];
  }
  if (/^[a-z]{3}/i.test(name) && readUnit(name) && !/^(min|rad|deg|bar|std)$/i.test(name)) return [name, name];

  for (const cut of name.matchAll(UNIT_CUT)) {
    const [label, text] = [name.slice(0, cut.index), name.slice(cut.index + cut[0].length)];
    const unit = label && unitAfter(label, text);
    if (!unit) continue;
    const named = quantityNamed(label, unit);
    const agrees = named && measures(unit, siUnitOf(named));
    if (agrees || /[/#]/.test(cut[0]) || ((cut[0] || text.length > 2) && CLEAR_UNIT.test(text))) return [label, text];
  }
  return [name, unitWithin(name)];
}

/** `statedUnit` is what a row of units or the cells themselves say; it counts where the name has no unit. */
export function readHeading(name: string, statedUnit?: string): Heading {
  const [label, ownUnit] = splitUnit(name.slice(0, LONGEST_CELL).normalize('NFKC').replace(/\s+/g, ' ').trim());
  const written = ownUnit ?? statedUnit;
  const unitText = written && !/^[-?\uFFFD]+$/.test(written) ? written : undefined;
  const unit = unitText === undefined ? undefined : unitAfter(label, unitText);
  const named = quantityNamed(label, unit);
  const quantity = unit ? QUANTITY_NAMES.find((each) => measures(unit, siUnitOf(each))) : named;
  return {
    name,
    label,
    words: wordsOf(label),
    unitText,
    unit,
    quantity,
    isNamed: quantity !== undefined && named === quantity,
  };
}

export const hasWord = ({ words }: Pick<Heading, 'words'>, pattern: RegExp): boolean =>
  words.some((word) => pattern.test(word));
