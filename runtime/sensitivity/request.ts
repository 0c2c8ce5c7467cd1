import { InputError, quote } from '../../core/problems.ts';
import { multiplyUnits } from '../../core/units.ts';
import type { CompiledDiagram } from '../compile/diagram.ts';
import type { Slot } from '../compile/parameters.ts';
import type { LinkedSignal, System } from '../compile/system.ts';
import { VARIES } from '../graph/graph.ts';
import { type Channel, sensitivityName } from '../results.ts';
import { SensitivityPlan } from './plan.ts';

const plans = new WeakMap<System, Map<string, SensitivityPlan>>();

/** A sampled block that the equations, the events or the signals depend on. Its code cannot be differentiated. */
export function findOpaqueBlock(
  { system, sampled }: CompiledDiagram,
  signals: readonly LinkedSignal[],
): string | undefined {
  if (sampled.length === 0) return undefined;
  const events = [...system.guards, ...system.schedules].flatMap(({ node, values }) => [node, ...values]);
  const used = new Set(
    system.graph.support([...system.rows, ...events, ...signals.flatMap(({ nodes }) => nodes)], VARIES.discrete),
  );
  const isUsed = ({ leaf }: (typeof sampled)[number]): boolean =>
    [...leaf.outputs.values()].some((port) => system.addresses.get(port)?.some((address) => used.has(address)));
  return sampled.find(isUsed)?.leaf.path;
}

/** What a run needs to follow the derivatives of `signals` by the named parameters. */
export function prepareSensitivities(
  compiled: CompiledDiagram,
  names: readonly string[],
  signals: readonly LinkedSignal[],
  pinned: Iterable<Slot>,
): { readonly plan: SensitivityPlan; readonly count: number; readonly channels: readonly Channel[] } {
  const block = findOpaqueBlock(compiled, signals);
  if (block) throw new InputError({ block, message: 'Exact sensitivities cannot pass through a sampled block.' });
  const chosen = names.flatMap((name) => {
    const { slots, unit } = compiled.parameter(name);
    if (slots.some(({ isStructural }) => isStructural))
      throw new InputError(`${quote(name)} shapes the equations, so it has no derivative.`);
    return slots.map((slot, i) => ({ slot, unit, name: slots.length > 1 ? `${name}[${i}]` : name }));
  });
  const slots = new Set(chosen.map(({ slot }) => slot));
  if (slots.size < chosen.length) throw new InputError('A parameter is named twice among the sensitivities.');
  for (const slot of pinned) slots.add(slot);

  const { system } = compiled;
  const key = [...slots].map(({ index }) => index).join();
  const known = plans.get(system) ?? new Map<string, SensitivityPlan>();
  const plan = known.get(key) ?? new SensitivityPlan(system, [...slots]);
  plans.set(system, known.set(key, plan));
  const channels = chosen.flatMap((parameter) =>
    signals.map(({ name, unit, width }) => ({
      name: sensitivityName(name, parameter.name),
      unit: multiplyUnits(unit, parameter.unit, -1),
      width,
    })),
  );
  return { plan, count: chosen.length, channels };
}
