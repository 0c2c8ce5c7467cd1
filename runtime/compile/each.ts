// Reads the keys `copies` and `each` of a block.
import { type Json, joinPath } from '../../core/diagram.ts';
import { LIMITS } from '../../core/limits.ts';
import { param, readQuantity } from '../../core/params.ts';
import { didYouMean, InputError, type ProblemList, quote } from '../../core/problems.ts';
import { CELL_PREFIX, type CellScope } from './cell-scope.ts';
import type { Compilation, Given, Site } from './compilation.ts';
import type { FlatBlock } from './flat.ts';

export function readCopies(compilation: Compilation, path: string, given: Given): number {
  const kind = param.integer({ min: 1, max: LIMITS.copies });
  return compilation.read(kind, joinPath(path, 'copies'), { block: path, param: 'copies' }, given).value as number;
}

/** Gives the block parameters of its own for the cell's values that are to differ between its copies. */
export function ownCellValues(
  cell: CellScope,
  each: Readonly<Record<string, Json>> | undefined,
  site: Site,
): CellScope {
  const names = Object.keys(each ?? {}).filter(
    (name) => name.startsWith(CELL_PREFIX) && cell.has(name.slice(CELL_PREFIX.length)),
  );
  if (names.length === 0) return cell;
  const own = cell.withChanges();
  for (const name of names)
    own.change(name.slice(CELL_PREFIX.length), { value: name, site: { frame: site.frame, cell } });
  return own;
}

/** Stands a vector in for a parameter. Unless it `mustExist`, one that the block lacks is passed over. */
export function varyByCopy(
  compilation: Compilation,
  problems: ProblemList,
  block: FlatBlock,
  name: string,
  { value, site }: Given,
  mustExist: boolean,
): void {
  const { path, cell, copies } = block;
  const place = { block: path, param: `each.${name}` };
  problems.attempt(place, () => {
    if (copies === undefined) throw new InputError('"each" needs "copies".');
    const parameter = compilation.parameters.get(joinPath(path, name)) ?? cell.parameter(name);
    if (!parameter && !mustExist) return;
    if (parameter?.slots.length !== 1) {
      const inside = [...compilation.parameters.keys()].filter((other) => other.startsWith(`${path}.`));
      const names = [...inside.map((other) => other.slice(path.length + 1)), ...cell.names()];
      const hint = names.includes(name) ? `If it is a function, vary "${name}.scale".` : didYouMean(name, names);
      throw new InputError({ message: `The block has no single number ${quote(name)}.`, hint });
    }
    const [slot] = parameter.slots;
    if (slot.isStructural) throw new InputError('It shapes the equations, so all copies must have the same.');
    const { signal, dimension } = readQuantity(value, site.frame.scope(site.cell), parameter.unit);
    if (signal.length !== 1 && signal.length !== copies) {
      throw new InputError(`There are ${copies} copies, but ${signal.length} values.`);
    }
    const values = Array.from({ length: copies }, (_, copy) => signal[copy % signal.length]);
    slot.each = compilation.table.define(place, { signal: values, dimension }, parameter.bounds).slots;
  });
}
