import { type Json, own } from '../../core/diagram.ts';
import type { ModelFactory } from '../../core/model.ts';
import type { Param } from '../../core/params.ts';
import { didYouMean, InputError, quote } from '../../core/problems.ts';
import { attemptCompile } from '../compile/diagram.ts';
import { numberOf } from '../compile/parameters.ts';
import { CompiledModel } from '../model/source.ts';
import type { Subject } from './subject.ts';

/** One block of a diagram, taken out of it as an observer's model would be. */
export interface OpenBlock {
  readonly name: string;
  readonly model: ModelFactory;
  /** Reads a value as if it were written on the block, with the diagram's parameters and the block's cell. */
  read<Symbolic, Numeric>(kind: Param<Symbolic, Numeric>, value: Json): Numeric;
  /** Whether `set` takes this name for a value of the diagram's cell. */
  isCellValue(name: string): boolean;
}

/** With no name, it takes the block called `cell`, or else the only one that has continuous states and inputs. */
export function openBlock({ diagram, environment, set }: Subject, name?: string): OpenBlock {
  const { problems, compiled } = attemptCompile(diagram, environment, { set });
  if (!compiled) throw new InputError(problems);
  const { compilation, frame, system } = compiled;
  const { blocks } = system.wiring.flat;
  const names = Object.keys(diagram.blocks).filter((other) => blocks.has(other));
  const dynamic = names.filter(
    (other) =>
      blocks.get(other)?.inputs.size &&
      system.variables.some(({ kind, group }) => kind === 'state' && `${group.block}.`.startsWith(`${other}.`)),
  );
  const chosen = name ?? (names.includes('cell') ? 'cell' : dynamic.length === 1 ? dynamic[0] : undefined);
  if (chosen === undefined) {
    throw new InputError({ message: 'Say which block is meant.', hint: `The blocks are: ${names.join(', ')}.` });
  }
  const [reference, block] = [own(diagram.blocks, chosen), blocks.get(chosen)];
  if (!reference || !block) {
    throw new InputError({ message: `There is no block ${quote(chosen)}.`, hint: didYouMean(chosen, names) });
  }
  const source = new CompiledModel(compilation, { reference, site: frame.site }, chosen);
  const { table } = compilation;
  return {
    name: chosen,
    model: source.factory(Float64Array.from(table.values), []),
    isCellValue: (other) => !compilation.overrides.has(other),
    read<Symbolic, Numeric>(kind: Param<Symbolic, Numeric>, value: Json): Numeric {
      const symbolic = compilation.read(kind, chosen, {}, { value, site: { frame, cell: block.cell } }).value;
      const numeric = kind.toNumeric?.(symbolic as Symbolic, {
        number: (expr) => numberOf(expr, table.values),
        model: (other) => (other as CompiledModel).factory(Float64Array.from(table.values), []),
      });
      return (numeric ?? symbolic) as Numeric;
    },
  };
}
