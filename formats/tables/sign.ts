import type { DataColumn, DataTableOptions } from '../../core/data-table.ts';
import { InputError, quote } from '../../core/problems.ts';
import { wordsOf } from '../recording.ts';
import { readResponse } from './voltage-response.ts';

type Convention = NonNullable<DataTableOptions['discharge']>;

/** For each row: 1 where the cycler says that it discharges, -1 where it charges, and otherwise 0. */
export interface States {
  readonly name: string;
  readonly directions: Float64Array;
}

const DISCHARGE = /dis ?ch(ar)?g|\bd ?ch(g|a)?\b|\bdis(ch)?\b|\bdsg\b|entlad|d[eé]charg|放电/;
const CHARGE = /charg|\bchr?g\b|\bcha\b|\bladen\b|充电/;

/** What a step's name says, such as `CC_DChg` or `Charge`. A lone `C` or `D` counts only in a column of states. */
export function directionOf(text: string, isState = false): number {
  const words = wordsOf(text).join(' ');
  if (DISCHARGE.test(words) || /dchg/i.test(text) || (isState && /^d\b/.test(words))) return 1;
  return CHARGE.test(words) || (isState && /^c\b(?! ?[cvpr]$)/.test(words)) ? -1 : 0;
}

/** Noise around zero does not make a current signed. */
function hasBothSigns(values: Float64Array): boolean {
  const [below, above] = [-1, 1].map((side) => values.reduce((most, value) => Math.max(most, side * value || 0), 0));
  return Math.min(below, above) > 0.01 * Math.max(below, above);
}

const sumOf = (values: Float64Array, weight: (row: number) => number): number =>
  values.reduce((sum, value, row) => sum + (value * weight(row) || 0), 0);

function byStates(values: Float64Array, { directions }: States): Convention | 'unsigned' | undefined {
  const [discharging, charging] = [1, -1].map((way) => sumOf(values, (row) => Number(directions[row] === way)));
  if (discharging * charging > 0) return hasBothSigns(values) ? undefined : 'unsigned';
  if (discharging === charging) return undefined;
  return discharging > charging ? 'positive' : 'negative';
}

const isBatteryDataFormat = ({ name }: DataColumn): boolean => /^(current \/ a|current[_ ]ampere)$/i.test(name);

function findConvention(
  drive: DataColumn,
  columns: readonly DataColumn[],
  isBdf: boolean,
  states?: States,
): [Convention, string] {
  const voltage = columns.find(({ meaning }) => meaning === 'voltage');
  const response = voltage && readResponse(drive.values, voltage.values);
  const doubt = (convention: Convention): string =>
    response === (convention === 'positive' ? 'negative' : 'positive') ? ', though the voltage suggests otherwise' : '';
  const ask = (message: string): never => {
    throw new InputError({
      message,
      hint: 'Set the option "discharge" to the sign that a discharge has in this file: positive or negative.',
    });
  };
  const stated = states && byStates(drive.values, states);
  if (stated && stated !== 'unsigned') return [stated, `as ${states.name} shows${doubt(stated)}`];
  if (isBdf && isBatteryDataFormat(drive)) return ['negative', `as Battery Data Format has it${doubt('negative')}`];
  if (response === 'positive' || response === 'negative') return [response, 'as the response of the voltage shows'];
  const net = sumOf(drive.values, () => 1);
  const named = directionOf(drive.name);
  if (named !== 0 && !hasBothSigns(drive.values))
    return [named * net > 0 ? 'positive' : 'negative', 'as its name says'];
  if (response === 'unsigned') {
    ask(
      `Column ${quote(drive.name)} keeps one sign while the voltage both rises and falls, and no column says which rows charge.`,
    );
  }
  if (response) ask(`The voltage does not show which sign of column ${quote(drive.name)} discharges.`);
  const warning = net < 0 ? '; on balance it then charges the cell, so check this' : '';
  return ['positive', `which is assumed, as the file has no voltage to tell by${warning}`];
}

/** Some testers log charge and discharge in two columns, each without a sign. */
function joinHalves(drive: DataColumn, columns: readonly DataColumn[]): [Float64Array, string] | undefined {
  const way = directionOf(drive.name);
  const other = columns.find(({ unit, name }) => way !== 0 && unit === drive.unit && directionOf(name) === -way);
  if (!other) return undefined;
  const values = drive.values.map((value, row) => way * (Math.abs(value || 0) - Math.abs(other.values[row] || 0)) + 0);
  return [values, `Columns ${quote(drive.name)} and ${quote(other.name)} are joined into one ${drive.meaning}.`];
}

function signDrive(
  drive: DataColumn,
  columns: readonly DataColumn[],
  { states, isBdf, discharge }: SignClues,
): [values: Float64Array, note: string] {
  const { values, name } = drive;
  if (values.every((value) => !value)) return [values, `Column ${quote(name)} is zero throughout, so it has no sign.`];
  if (states && byStates(values, states) === 'unsigned') {
    const signed = values.map((value, row) => (states.directions[row] || 1) * Math.abs(value) + 0);
    return [signed, `Column ${quote(name)} has no sign; it takes one from ${states.name}.`];
  }
  const joined = joinHalves(drive, columns);
  if (joined) return joined;
  const [convention, reason] = discharge ? [discharge, 'as given'] : findConvention(drive, columns, isBdf, states);
  return [
    convention === 'positive' ? values : values.map((value) => 0 - value),
    `Discharge is ${convention} in column ${quote(name)}, ${reason}.`,
  ];
}

export interface SignClues extends Pick<DataTableOptions, 'discharge'> {
  readonly states?: States;
  /** The time column has Battery Data Format's name. */
  readonly isBdf: boolean;
}

/** The columns, with current and power positive on discharge. */
export function withSigns(columns: readonly DataColumn[], clues: SignClues, notes: string[]): DataColumn[] {
  const withMeaning = (wanted: string): DataColumn | undefined => columns.find(({ meaning }) => meaning === wanted);
  const unnamed = clues.discharge && columns.length === 1 && !columns[0].unit ? columns[0] : undefined;
  const drive = withMeaning('current') ?? withMeaning('power') ?? unnamed;
  if (!drive) return [...columns];
  const [signed, note] = signDrive(drive, columns, clues);
  notes.push(note);
  const wasTurned = sumOf(signed, (row) => drive.values[row]) < 0;
  return columns.map((column) => {
    if (column === drive) return { ...column, values: signed };
    if (column.meaning === 'power') {
      // A cell's power has the sign of its current, whatever the file does.
      return {
        ...column,
        values: column.values.map((value, row) => (Math.sign(signed[row]) || 1) * Math.abs(value) + 0),
      };
    }
    const follows = wasTurned && column.unit === drive.unit && directionOf(column.name) === 0;
    return follows ? { ...column, values: column.values.map((value) => 0 - value) } : column;
  });
}
