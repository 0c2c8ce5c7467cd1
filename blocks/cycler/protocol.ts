import {
  defineParam,
  formatDimension,
  InputError,
  math,
  type ParamContext,
  type Problem,
  param,
  parseExpression,
  quote,
  readQuantity,
  type Signal,
  trace,
  unitsAgree,
} from '../../core/index.ts';
import { type Amount, type Measure, parseSentence, type Sentence } from './sentence.ts';

const MAX_STEPS = 10_000;

const SI_UNITS: Readonly<Record<Measure, string>> = {
  current: 'A',
  rate: '1',
  voltage: 'V',
  power: 'W',
  resistance: 'Ohm',
  charge: 'C',
  time: 's',
};

/** The steps of a cycle, and the value of every quantity in them: in SI, or in multiples of 1C. */
export interface Protocol {
  readonly steps: readonly Sentence[];
  readonly values: ReadonlyMap<Amount, Signal>;
}

export const amountsOf = ({ setting, duration, period, endings }: Sentence): Amount[] =>
  [setting, duration, period, ...endings].filter((amount) => amount !== undefined);

/** Holds, powers and resistances fix the current only through the voltage. */
export const isImplicit = ({ setting }: Sentence): boolean =>
  setting !== undefined && setting.measure !== 'current' && setting.measure !== 'rate';

export const needsVoltage = (step: Sentence): boolean =>
  isImplicit(step) || step.endings.some(({ measure }) => measure === 'voltage');

function evaluateAmount({ value, factor, isDivisor, measure, text }: Amount, { scope }: ParamContext): Signal {
  if (typeof value === 'number') return [isDivisor ? 1 / value : value * factor];
  const { signal, dimension } = trace(parseExpression(value), scope);
  if (signal.length !== 1) throw new InputError(`${quote(text)} must be a single number.`);
  if (isDivisor) return math`1 / ${readQuantity(value, scope, '1').signal}`;
  // A value with a unit of its own is in SI already, so "{rest} minutes" suits both 10 and "10 min".
  const hasUnit = dimension && !unitsAgree(formatDimension(dimension), '1');
  return hasUnit ? readQuantity(value, scope, SI_UNITS[measure]).signal : math`${signal} * ${factor}`;
}

function readProtocol(lines: readonly string[], context: ParamContext): Protocol {
  const texts = lines.flatMap((line) => line.split('\n')).filter((line) => line.trim() !== '');
  if (texts.length === 0) throw new InputError('A cycler needs at least one step, such as "Rest for 1 hour".');
  if (texts.length > MAX_STEPS) {
    throw new InputError({ message: `A cycle may have at most ${MAX_STEPS} steps.`, hint: 'Use "repeat".' });
  }
  const steps: Sentence[] = [];
  const values = new Map<Amount, Signal>();
  const problems: Problem[] = [];
  for (const [index, text] of texts.entries()) {
    try {
      const step = parseSentence(text);
      for (const amount of amountsOf(step)) values.set(amount, evaluateAmount(amount, context));
      steps.push(step);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const place = `Step ${index + 1}, ${quote(text)}`;
      problems.push(...error.problems.map((problem) => ({ ...problem, message: `${place}: ${problem.message}` })));
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return { steps, values };
}

export const protocolParam = defineParam(
  {
    doc: 'The steps of one cycle, such as "Discharge at C/2 for 1 hour or until 2.5 V". Any number may be an {expression}.',
    default: ['Discharge at 1C until {cell.minVoltage} V'],
  },
  { kind: 'texts', read: (value, context) => readProtocol(param.texts({}).read(value, context), context) },
);
