import { InputError, math, type Operand, quote, type Signal } from '../../core/index.ts';
import type { Protocol } from './protocol.ts';
import type { Amount, Ending, Sentence } from './sentence.ts';

/** A threshold that is never reached. It is finite, so that a root finder can work with the distance to it. */
const FAR = 1e30;

/**
 * A step as numbers. Every kind of step is the one constraint
 * `perAmpere * I + perVolt * V + perWatt * I * V = target`, and ends at the first threshold that it passes.
 */
const IDLE = {
  perAmpere: 1,
  perVolt: 0,
  perWatt: 0,
  target: 0,
  voltageBelow: -FAR,
  voltageAbove: FAR,
  currentBelow: -FAR,
  currentAbove: FAR,
  magnitudeBelow: -FAR,
  chargeAbove: FAR,
  lowerCutOff: -FAR,
  upperCutOff: FAR,
  duration: Infinity,
  period: Infinity,
};

export type Column = keyof typeof IDLE;

/** Only the columns that differ from a rest without end. */
export type Row = Partial<Record<Column, Operand>>;

export const cellOf = (row: Row, column: Column): Signal => math`${row[column] ?? IDLE[column]}`;

/** What a protocol needs to know about the cell or pack on test. */
export interface Ratings {
  readonly oneC?: Signal;
  readonly minVoltage?: Signal;
  readonly maxVoltage?: Signal;
}

function control({ setting }: Sentence, value: Signal): Row {
  if (setting?.measure === 'voltage') return { perAmpere: 0, perVolt: 1, target: value };
  if (setting?.measure === 'power') return { perAmpere: 0, perWatt: 1, target: value };
  if (setting?.measure === 'resistance') return { perAmpere: math`-${value}`, perVolt: 1 };
  return { target: value };
}

/** `direction` is positive in a discharge. It may depend on parameters, and so may the side that a voltage is on. */
function thresholds({ measure, comparison }: Ending, value: Signal, direction: Signal): Row {
  if (measure === 'charge') return { chargeAbove: math`abs(${value})` };
  if (measure !== 'voltage') {
    if (!comparison) return { magnitudeBelow: math`abs(${value})` };
    return comparison === '<' ? { currentBelow: value } : { currentAbove: value };
  }
  if (comparison) return comparison === '<' ? { voltageBelow: value } : { voltageAbove: value };
  return {
    voltageBelow: math`${direction} > 0 ? ${value} : ${-FAR}`,
    voltageAbove: math`${direction} < 0 ? ${value} : ${FAR}`,
  };
}

export interface StepRow {
  readonly row: Row;
  /** The thresholds of each of the step's endings alone. */
  readonly endings: readonly Row[];
}

export function tabulate({ steps, values }: Protocol, { oneC, minVoltage, maxVoltage }: Ratings): StepRow[] {
  const inSI = (amount: Amount): Signal => {
    const value = values.get(amount) as Signal;
    if (amount.measure !== 'rate') return value;
    if (oneC) return math`${value} * ${oneC}`;
    throw new InputError({
      param: 'steps',
      message: `${quote(amount.text)} is a C-rate, but there is no capacity to take it from.`,
      hint: 'Give the diagram a "cell", or this block a "capacity".',
    });
  };
  return steps.map((step) => {
    const value = step.setting ? math`${step.sign} * ${inSI(step.setting)}` : [0];
    const row = control(step, value);
    if (step.duration) row.duration = inSI(step.duration);
    if (step.period) row.period = inSI(step.period);

    const endings = step.endings.map((ending) => thresholds(ending, inSI(ending), value));
    for (const [column, threshold] of endings.flatMap(Object.entries) as [Column, Operand][]) {
      const known = cellOf(row, column);
      row[column] = column.endsWith('Below') ? math`max(${known}, ${threshold})` : math`min(${known}, ${threshold})`;
    }
    if (step.setting && step.setting.measure !== 'voltage') {
      const [below, above] = [cellOf(row, 'voltageBelow'), cellOf(row, 'voltageAbove')];
      if (minVoltage) row.lowerCutOff = math`${value} > 0 && ${below} == ${-FAR} ? ${minVoltage} : ${-FAR}`;
      if (maxVoltage) row.upperCutOff = math`${value} < 0 && ${above} == ${FAR} ? ${maxVoltage} : ${FAR}`;
    }
    return { row, endings };
  });
}
