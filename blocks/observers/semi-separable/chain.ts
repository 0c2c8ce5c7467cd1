// Finds the chain of slices in a sparse matrix, from its pattern alone.
import { type SemiSeparable, zeros } from './matrix.ts';
import type { Tile } from './tile.ts';

export interface Entry {
  readonly row: number;
  readonly column: number;
}

/** Small slices cost little on the diagonal, and large ones leave fewer links. */
const SLICE_SIZE = 16;

/** A variable that touches more than this many, such as a cell's temperature, says nothing about their order. */
const MOST_NEIGHBOURS = 64;

function farthestFrom(start: number, neighbours: readonly (readonly number[])[]): number {
  const reached = new Set([start]);
  for (const variable of reached) for (const other of neighbours[variable]) reached.add(other);
  return [...reached][reached.size - 1];
}

/**
 * Orders the variables so that few entries cross any cut. It goes breadth first from one end of each connected part,
 * but takes at once any variable that does not lengthen the queue, and so finishes a particle before it moves on.
 */
export function orderVariables(size: number, entries: readonly Entry[]): number[] {
  const touching = Array.from({ length: size }, () => new Set<number>());
  for (const { row, column } of entries) {
    touching[row].add(column);
    touching[column].add(row);
  }
  const isOrdinary = (variable: number): boolean => touching[variable].size <= MOST_NEIGHBOURS;
  const neighbours = touching.map((others, variable) => (isOrdinary(variable) ? [...others].filter(isOrdinary) : []));
  const [order, seen] = [[] as number[], new Set<number>()];
  const unseen = (variable: number): number[] => neighbours[variable].filter((other) => !seen.has(other));
  for (let first = 0; first < size; first++) {
    if (seen.has(first)) continue;
    const waiting = [farthestFrom(farthestFrom(first, neighbours), neighbours)];
    seen.add(waiting[0]);
    while (waiting.length > 0) {
      const harmless = waiting.findLastIndex((variable) => unseen(variable).length <= 1);
      const [next] = waiting.splice(Math.max(harmless, 0), 1);
      order.push(next);
      for (const other of unseen(next)) {
        seen.add(other);
        waiting.push(other);
      }
    }
  }
  return order;
}

export const cutIntoSlices = (order: readonly number[]): number[][] =>
  Array.from({ length: Math.ceil(order.length / SLICE_SIZE) }, (_, i) =>
    order.slice(i * SLICE_SIZE, (i + 1) * SLICE_SIZE),
  );

/** A column's value, or a row's running sum, on its way from one slice to a later one. */
interface Signal {
  readonly variable: number;
  readonly isSum: boolean;
  first: number;
  last: number;
  /** Its entries, each with the variable at its other end. */
  readonly ends: { readonly entry: number; readonly other: number }[];
}

/** A sparse matrix in semi-separable form. No place may be among the entries twice. */
export class Chain {
  readonly matrix: SemiSeparable;
  /** Where each entry goes. */
  private readonly targets: { readonly tile: Tile; readonly place: number }[] = [];
  private readonly sliceOf: number[] = [];
  private readonly placeOf: number[] = [];

  constructor(slices: readonly (readonly number[])[], entries: readonly Entry[]) {
    const { sliceOf, placeOf } = this;
    this.matrix = zeros(slices.map(({ length }) => length));
    for (const [i, members] of slices.entries()) {
      for (const [place, variable] of members.entries()) [sliceOf[variable], placeOf[variable]] = [i, place];
    }
    for (const [k, { row, column }] of entries.entries()) {
      const tile = this.matrix[sliceOf[row]].diagonal;
      if (sliceOf[row] === sliceOf[column])
        this.targets[k] = { tile, place: placeOf[row] * tile.columns + placeOf[column] };
    }
    this.link('lower', entries);
    this.link(
      'upper',
      entries.map(({ row, column }) => ({ row: column, column: row })),
    );
  }

  set(entry: number, value: number): void {
    const { tile, place } = this.targets[entry];
    tile.values[place] = value;
  }

  /** An entry travels with its row or its column, whichever has more, so that a full one takes a single signal. */
  private signalsOf(entries: readonly Entry[]): Signal[] {
    const { sliceOf } = this;
    const crossing = [...entries.entries()].filter(([, { row, column }]) => sliceOf[row] > sliceOf[column]);
    const [inRow, inColumn] = [new Int32Array(sliceOf.length), new Int32Array(sliceOf.length)];
    for (const [, { row, column }] of crossing) {
      inRow[row]++;
      inColumn[column]++;
    }
    const signals = new Map<number, Signal>();
    for (const [entry, { row, column }] of crossing) {
      const isSum = inRow[row] > inColumn[column];
      const [variable, other] = isSum ? [row, column] : [column, row];
      const key = 2 * variable + Number(isSum);
      const signal = signals.get(key) ?? { variable, isSum, first: Infinity, last: 0, ends: [] };
      signals.set(key, signal);
      signal.first = Math.min(signal.first, sliceOf[column]);
      signal.last = Math.max(signal.last, sliceOf[row]);
      signal.ends.push({ entry, other });
    }
    return [...signals.values()];
  }

  private link(side: 'lower' | 'upper', entries: readonly Entry[]): void {
    const { matrix, sliceOf, placeOf } = this;
    const signals = this.signalsOf(entries);
    const leaving = matrix.map((_, i) => signals.filter(({ first, last }) => first <= i && i < last));
    for (const [i, slice] of matrix.entries()) {
      const { give, pass, take } = slice[side];
      const arriving = leaving[i - 1] ?? [];
      give.clear(leaving[i].length, slice.diagonal.rows);
      take.clear(arriving.length, slice.diagonal.rows);
      pass.clear(give.rows, take.rows);
      for (const [k, signal] of leaving[i].entries()) {
        if (signal.first < i) pass.values[k * pass.columns + arriving.indexOf(signal)] = 1;
      }
    }
    const find = (signal: Signal, variable: number, isSource: boolean): Chain['targets'][number] => {
      const i = sliceOf[variable];
      const tile = isSource ? matrix[i][side].give : matrix[i][side].take;
      return { tile, place: leaving[isSource ? i : i - 1].indexOf(signal) * tile.columns + placeOf[variable] };
    };
    for (const signal of signals) {
      const { tile, place } = find(signal, signal.variable, !signal.isSum);
      tile.values[place] = 1;
      for (const { entry, other } of signal.ends) this.targets[entry] = find(signal, other, signal.isSum);
    }
  }
}
