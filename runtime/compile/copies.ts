// A block with `copies` writes its equations once. They then hold for every copy, through two kinds of leaf.
import { type BlockType, defineBlock } from '../../core/block.ts';
import { broadcast, type Expr, type Operand, type Signal, toSignal } from '../../core/expression/expr.ts';
import { BUILT_IN_SCOPE } from '../../core/expression/scope.ts';
import type { Action, StateOptions, SystemBuilder } from '../../core/system.ts';
import type { InCopy, PerCopy } from './equations.ts';
import type { FlatBlock, LeafBlock, Terminal } from './flat.ts';

export const inCopy = (value: Expr, copy: number): Expr =>
  typeof value === 'number' ? value : ({ op: 'leaf', kind: 'inCopy', value, copy } as InCopy);

const perCopy = (members: Signal): Expr => ({ op: 'leaf', kind: 'perCopy', members }) as PerCopy;

export const everyCopy = <T>(count: number, make: (copy: number) => T): T[] =>
  Array.from({ length: count }, (_, copy) => make(copy));

/** Writes whatever a block declares once for each copy. The copies of one element lie side by side. */
export function buildForCopies(system: SystemBuilder, count: number): SystemBuilder {
  const spread = (operand: Operand): Signal =>
    toSignal(operand).flatMap((value) => everyCopy(count, (copy) => inCopy(value, copy)));
  const fold = (all: Signal): Signal =>
    everyCopy(all.length / count, (element) => perCopy(all.slice(element * count, (element + 1) * count)));
  const membersOf = (target: Operand): Signal[] => toSignal(target).map((leaf) => (leaf as PerCopy).members ?? [leaf]);

  const declared = (options: StateOptions): StateOptions => {
    const { initial, unit, width = toSignal(initial).length } = options;
    const [scale, min, max] = [options.scale, options.min, options.max].map((value) =>
      value === undefined ? value : spread(broadcast(value, width)),
    );
    return { unit, scale, min, max, initial: spread(broadcast(initial, width)) };
  };

  const trigger =
    (kind: 'when' | 'whenever' | 'at') =>
    (value: Operand, action: Action): void => {
      for (let copy = 0; copy < count; copy++) {
        const own = (operand: Operand): Signal => toSignal(operand).map((element) => inCopy(element, copy));
        const named = (text?: string): string | undefined => text && `${text}, in copy ${copy}`;
        const set = action.set?.map(([target, to]) => [membersOf(target).map((all) => all[copy]), own(to)] as const);
        system[kind](own(value), { ...action, set, stop: named(action.stop) });
      }
    };

  return {
    ...system,
    state: (name, options) => fold(system.state(name, declared(options))),
    unknown(name, options) {
      const { initial, ...rest } = declared({ ...options, initial: options.guess });
      return fold(system.unknown(name, { ...rest, guess: initial }));
    },
    memory: (name, options) => fold(system.memory(name, declared(options))),
    latch: (condition) => fold(system.latch(spread(condition))),
    derivative: (state, rate) =>
      system.derivative(membersOf(state).flat(), spread(broadcast(rate, toSignal(state).length))),
    constrain: (residual) => system.constrain(spread(residual)),
    when: trigger('when'),
    whenever: trigger('whenever'),
    at: trigger('at'),
    limitStep: (longest) => system.limitStep(spread(longest)),
    conserve: (total, amount, unit) => system.conserve(total, spread(amount), unit),
    // A summary has no room for every copy, and their signals can be recorded.
    report() {},
  };
}

/** Each copy's input is an unknown of its own, so that the copies' equations read nothing but memory. */
const deal = (name: string, count: number, unit = 'shared'): BlockType =>
  defineBlock({
    type: 'deal',
    family: 'runtime',
    doc: 'Hands each copy one element of a signal.',
    ports: () => ({ inputs: { in: { unit, width: count, broadcast: true } }, outputs: { out: { unit } } }),
    continuous({ inputs, system }) {
      const own = system.unknown(name, { guess: inputs.in, unit: unit === 'shared' ? undefined : unit });
      system.constrain(own.map((unknown, copy) => ({ op: 'sub', args: [unknown, inputs.in[copy]] })));
      return { out: perCopy(own) };
    },
  });

const collect = (count: number): BlockType =>
  defineBlock({
    type: 'collect',
    family: 'runtime',
    doc: "Lines up the copies' signals, one copy after another.",
    ports: () => ({
      inputs: { in: { unit: 'shared', width: 'any' } },
      outputs: { out: { unit: 'shared', width: (widths) => count * widths.in } },
    }),
    continuous: ({ inputs }) => ({
      out: everyCopy(count, (copy) => inputs.in.map((value) => inCopy(value, copy))).flat(),
    }),
  });

/** A hidden block between a port of a copied block and the wires outside it. Its ports go by that port's name. */
export function createBorder(block: FlatBlock, port: Terminal): { leaf: LeafBlock; outside: Terminal } {
  const { path, cell, copies = 1 } = block;
  const { name, isInput } = port;
  const definition = isInput ? deal(name, copies, port.port.unit as string | undefined) : collect(copies);
  const { inputs, outputs } = definition.ports({}, {});
  const leaf: LeafBlock = {
    path,
    cell,
    scope: BUILT_IN_SCOPE,
    definition,
    type: definition.type,
    params: {},
    inputs: new Map(),
    outputs: new Map(),
  };
  const input = { block: path, name, leaf, isInput: true, port: inputs.in } as Terminal;
  const output = { block: path, name, leaf, isInput: false, port: outputs.out } as Terminal;
  leaf.inputs.set('in', input);
  leaf.outputs.set('out', output);
  if (isInput) port.source = output;
  else input.source = port;
  return { leaf, outside: isInput ? input : output };
}
