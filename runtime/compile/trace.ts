import type { ContinuousContext } from '../../core/block.ts';
import { broadcast, type Operand, reduce, type Signal, toSignal } from '../../core/expression/expr.ts';
import { LIMITS } from '../../core/limits.ts';
import { InputError, type ProblemList, quote, within } from '../../core/problems.ts';
import type { Schedule, StateOptions, SystemBuilder } from '../../core/system.ts';
import { callBlock } from './compilation.ts';
import { buildForCopies } from './copies.ts';
import {
  type Discrete,
  Equations,
  type Group,
  type KnownLeaf,
  type PortElement,
  type Trigger,
  type Variable,
} from './equations.ts';
import type { LeafBlock, Terminal } from './flat.ts';
import { isTerminal, type Wiring } from './wiring.ts';

const TIME: Signal = [{ op: 'leaf', kind: 'time' } as KnownLeaf];

/** What one block writes its equations into. */
function createBuilder(equations: Equations, block: string, notes: Set<string>): SystemBuilder {
  const runtimeGroups = new Map<string, Group>();
  const runtimeValue = (kind: 'latch' | 'flag', initial: Signal[number]): Discrete => {
    if (!runtimeGroups.has(kind)) runtimeGroups.set(kind, equations.group(block, `#${kind}`));
    return equations.discrete(kind, runtimeGroups.get(kind) as Group, initial);
  };

  const declare = (kind: Variable['kind'], name: string, options: StateOptions): Signal => {
    const { initial, scale = 1, min = -Infinity, max = Infinity, width = toSignal(initial).length } = options;
    if (equations.variables.length + width > LIMITS.unknowns) {
      throw new InputError(`A diagram may have at most ${LIMITS.unknowns} states and unknowns.`);
    }
    const group = equations.group(block, name, options.unit);
    const [a, b, c, d] = within({ port: name }, () => [initial, scale, min, max].map((x) => broadcast(x, width)));
    return a.map((_, i) => equations.variable(kind, group, a[i], b[i], c[i], d[i]));
  };

  const assignments = (target: Operand, value: Operand, kinds: readonly string[]) => {
    const targets = toSignal(target) as readonly (Variable | Discrete)[];
    if (!targets.every((leaf) => kinds.includes(leaf.kind))) {
      throw new InputError(
        `Only a ${kinds.join(' or ')} can be given a ${kinds.length > 1 ? 'new value' : 'derivative'}.`,
      );
    }
    const values = within({ port: targets[0]?.group.name }, () => broadcast(value, targets.length));
    return targets.map((leaf, i) => [leaf, values[i]] as const);
  };

  const trigger = (kind: Trigger['kind'], value: Signal, action: Schedule): void => {
    const sets = (action.set ?? []).flatMap(([target, to]) => assignments(target, to, ['state', 'memory', 'unknown']));
    const flag = runtimeValue('flag', kind === 'at' ? -Infinity : 0);
    equations.triggers.push({ kind, block, value: value[0], action, sets, flag });
  };

  return {
    state: (name, options) => declare('state', name, options),
    unknown: (name, options) => declare('unknown', name, { ...options, initial: options.guess }),
    derivative(state, rate) {
      for (const [leaf, value] of assignments(state, rate, ['state'])) {
        const variable = leaf as Variable;
        if (variable.rate !== undefined) throw new InputError(`${quote(variable.group.name)} has two derivatives.`);
        variable.rate = value;
      }
    },
    constrain(residual) {
      for (const element of toSignal(residual)) equations.constraints.push({ block, residual: element });
    },
    memory(name, { initial, unit, width = toSignal(initial).length }) {
      const group = equations.group(block, name, unit);
      return broadcast(initial, width).map((value) => equations.discrete('memory', group, value));
    },
    latch: (condition) => toSignal(condition).map((element) => runtimeValue('latch', element)),
    when: (condition, action) => trigger('when', reduce('or', toSignal(condition), 0), action),
    whenever: (condition, action) => trigger('whenever', reduce('or', toSignal(condition), 0), action),
    at: (time, action) => trigger('at', reduce('min', toSignal(time), Infinity), action),
    limitStep: (longest) => void equations.stepLimits.push(...toSignal(longest)),
    conserve(total, amount, unit) {
      if (!equations.totals.has(total)) equations.totals.set(total, { unit, amounts: [] });
      equations.totals.get(total)?.amounts.push(...reduce('add', toSignal(amount), 0));
    },
    report(name, value, unit) {
      const signal = toSignal(value);
      for (const [i, element] of signal.entries()) {
        equations.reports.push({ name: `${block}.${name}${signal.length > 1 ? `[${i}]` : ''}`, unit, value: element });
      }
    },
    note: (text) => void notes.add(`${block}: ${text}`),
  };
}

/** The signal at a port, or undefined where it is not wired. */
export function signalAt(terminal: Terminal, wiring: Wiring, equations: Equations): Signal | undefined {
  const origin = wiring.originOf(terminal);
  if (typeof origin === 'string') return undefined;
  const signal = isTerminal(origin) ? (equations.signals.get(origin) as Signal) : origin;
  return terminal.leaf && terminal.isInput ? broadcast(signal, wiring.inputWidth(terminal)) : signal;
}

/** A block's inputs. It notes which of them the block asks for. */
function watchInputs(leaf: LeafBlock, wiring: Wiring, equations: Equations): Record<string, Signal | undefined> {
  const read = new Set<Terminal>();
  equations.reads.set(leaf, read);
  const inputs = {};
  for (const [name, port] of leaf.inputs) {
    const [origin, signal] = [wiring.originOf(port), signalAt(port, wiring, equations)];
    const get = (): Signal | undefined => {
      if (isTerminal(origin)) read.add(origin);
      return signal;
    };
    Object.defineProperty(inputs, name, { get, enumerable: true });
  }
  return inputs;
}

function traceBlock(leaf: LeafBlock, wiring: Wiring, equations: Equations, notes: Set<string>): void {
  const { path, definition, params, scope } = leaf;
  const inputs = watchInputs(leaf, wiring, equations);
  const held: Record<string, Signal> = {};
  for (const [name, port] of definition.sampled ? leaf.outputs : []) {
    const group = equations.group(path, `#${name}`);
    const values = Array.from({ length: wiring.widthOf(port) }, () => equations.discrete('held', group, 0));
    equations.held.set(port, values);
    held[name] = values;
  }
  const first = equations.variables.length;
  const builder = createBuilder(equations, path, notes);
  const system = leaf.copies === undefined ? builder : buildForCopies(builder, leaf.copies);
  const context = { params, inputs, held, t: TIME, system, scope };
  const outputs = definition.continuous?.(context as ContinuousContext) ?? {};

  const idle = equations.variables.slice(first).find(({ kind, rate }) => kind === 'state' && rate === undefined);
  if (idle) throw new InputError(`The state ${quote(idle.group.name)} has no derivative.`);
  for (const [name, port] of leaf.outputs) {
    const value = outputs[name] ?? held[name];
    if (value === undefined) throw new InputError({ port: name, message: 'The block gives this output no value.' });
    const elements = equations.signals.get(port) as readonly PortElement[];
    const fill = (given: Operand): void => {
      const signal = within({ port: name }, () => broadcast(given, elements.length));
      for (const [i, element] of elements.entries()) element.value = signal[i];
    };
    if (typeof value !== 'function') fill(value);
    else {
      // It may yet ask for any input.
      Object.values(inputs);
      equations.deferred.set(port, () => callBlock({ block: path }, () => fill(value())));
    }
  }
}

/** Has every block write its equations, once. */
export function traceBlocks(wiring: Wiring, problems: ProblemList, notes: Set<string>): Equations {
  const equations = new Equations();
  for (const terminal of wiring.driven) {
    const group = equations.group(terminal.block, `#${terminal.name}`);
    const initial = broadcast(terminal.fallback ?? 0, wiring.widthOf(terminal));
    equations.signals.set(
      terminal,
      initial.map((value) => equations.discrete('input', group, value)),
    );
  }
  for (const leaf of wiring.flat.leaves) {
    for (const terminal of leaf.outputs.values()) {
      const create = (_: unknown, element: number): PortElement => ({
        op: 'leaf',
        kind: 'port',
        terminal,
        element,
        value: 0,
      });
      equations.signals.set(terminal, Array.from({ length: wiring.widthOf(terminal) }, create));
    }
  }
  for (const leaf of wiring.flat.leaves) {
    problems.attempt({}, () => callBlock({ block: leaf.path }, () => traceBlock(leaf, wiring, equations, notes)));
  }
  return equations;
}
