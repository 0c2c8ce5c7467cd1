import { splitPort } from '../../../core/diagram.ts';
import { InputError, ProblemList, quote } from '../../../core/problems.ts';
import type { CompiledDiagram } from '../../compile/diagram.ts';
import { type Flat, type FlatBlock, ownInputs, type Terminal } from '../../compile/flat.ts';
import { System } from '../../compile/system.ts';
import { traceBlocks } from '../../compile/trace.ts';
import { Wiring } from '../../compile/wiring.ts';
import { ModelPlan } from '../../model/plan.ts';
import { DaePool } from '../../solvers/dae.ts';
import { attempt } from '../subject.ts';
import { type Cut, defaultInputs, defaultOutputs, findCut, findPort, pathOf, signalPath } from './ports.ts';

/** An input of the linear model, which moves one or more of the plan's inputs and parameters together. */
export interface LoopInput {
  readonly name: string;
  readonly unit?: string;
  /** Among the plan's inputs, and then its parameters. */
  readonly causes: readonly number[];
}

/** A diagram with its wires cut at the inputs, as a model of its own. */
export interface OpenLoop {
  readonly plan: ModelPlan;
  readonly cuts: readonly Cut[];
  readonly inputs: readonly LoopInput[];
  /** As they were named, and their paths. */
  readonly outputs: readonly string[];
  readonly paths: readonly string[];
  readonly notes: readonly string[];
}

/** Leaves out the blocks that feed no output. A cycler that held a voltage, for one, has lost its hold on the cell. */
function feeding(flat: Flat, outputs: readonly string[], driven: readonly Terminal[]): Flat {
  const kept = new Set<FlatBlock | undefined>();
  const reached = new Set<Terminal>();
  const keep = (block: FlatBlock | undefined): void => {
    kept.add(block);
    for (const input of block?.inputs.values() ?? []) reached.add(input);
  };
  for (const path of outputs) {
    const port = findPort(flat, path);
    if (port) reached.add(port);
    if (!port || port.leaf) keep(flat.blocks.get(port?.block ?? splitPort(path)[0]));
  }
  for (const port of reached) {
    if (port.leaf && !port.isInput) keep(port.leaf);
    else if (typeof port.source === 'object' && !driven.includes(port)) reached.add(port.source);
  }
  const dropped = new Set<FlatBlock>(flat.leaves.filter((leaf) => !kept.has(leaf)));
  return {
    top: flat.top,
    blocks: new Map([...flat.blocks].filter(([, block]) => !dropped.has(block))),
    leaves: flat.leaves.filter((leaf) => !dropped.has(leaf)),
  };
}

function systemOf(flat: Flat, driven: readonly Terminal[], parameterCount: number): System {
  const problems = new ProblemList();
  const wiring = new Wiring(flat, driven, problems);
  problems.throwIfAny();
  const equations = traceBlocks(wiring, problems, new Set());
  problems.throwIfAny();
  return new System(wiring, equations, parameterCount);
}

/** What moves only in steps has no part in a continuous model. */
function notesOn({ wiring, schedules, at, isState }: System): string[] {
  const sampled = wiring.flat.leaves.filter(({ definition }) => definition.sampled).map(({ path }) => path);
  const clocked = schedules
    .filter(({ targets }) => targets.some((address) => isState[address - at.y]))
    .map(({ block }) => block);
  return [
    ...(sampled.length > 0 ? [`Sampled blocks keep their outputs, and pass no change on: ${sampled.join(', ')}.`] : []),
    ...(clocked.length > 0
      ? [
          `The steps that these blocks give their states at set times are left out: ${[...new Set(clocked)].join(', ')}.`,
        ]
      : []),
  ];
}

function open(compiled: CompiledDiagram, inputNames: readonly string[], outputNames?: readonly string[]): OpenLoop {
  const { flat } = compiled.system.wiring;
  const { table } = compiled.compilation;
  const found = inputNames.map((name) => findCut(compiled, name));
  const cuts = found.filter((cut) => cut !== undefined);
  const parameters = inputNames.filter((_, i) => !found[i]);
  const cutPorts = cuts.flatMap(({ driven }) => driven);
  const twice = cuts.find(({ driven }) => driven.some((port) => cutPorts.indexOf(port) !== cutPorts.lastIndexOf(port)));
  if (twice) throw new InputError(`Two of the inputs cut the wire at ${quote(twice.name)}.`);
  const driven = [...new Set([...cutPorts, ...ownInputs(flat)])];

  const outputs = outputNames ?? defaultOutputs(compiled, cuts);
  if (outputs.length === 0) throw new InputError({ message: 'There are no outputs.', hint: 'Record a signal.' });
  const paths = outputs.map((name) => {
    const path = compiled.system.signal(signalPath(compiled, name)).name;
    const cut = cuts.find(({ port }) => port === findPort(flat, path));
    return cut ? pathOf(cut.driven[0]) : path;
  });

  const part = attempt(() => systemOf(feeding(flat, paths, driven), driven, table.slots.length));
  // A block that feeds nothing may still hold the constraint for another's unknown.
  const system = part instanceof InputError ? systemOf(flat, driven, table.slots.length) : part;
  const lookUp = { find: (name: string) => compiled.parameter(name), names: [] };
  const plan = new ModelPlan(new DaePool(system, Float64Array.from(table.values)), table, lookUp, paths, parameters);

  let nextCause = plan.inputAddresses.length;
  const inputs = inputNames.flatMap((name, i): LoopInput[] => {
    const cut = found[i];
    if (cut) {
      const causes = cut.driven.map((port) => driven.indexOf(port));
      return [{ name: name.replace(/^inputs\./, ''), unit: compiled.system.wiring.unitOf(cut.port), causes }];
    }
    const { unit, slots } = compiled.parameter(name);
    return slots.map((_, k) => ({ name: slots.length > 1 ? `${name}[${k}]` : name, unit, causes: [nextCause++] }));
  });
  return { plan, cuts, inputs, outputs, paths, notes: notesOn(system) };
}

const lastOpened = new WeakMap<CompiledDiagram, { readonly key: string; readonly loop: OpenLoop }>();

/** Asking again for the same inputs and outputs compiles nothing. */
export function openLoop(compiled: CompiledDiagram, inputs?: readonly string[], outputs?: readonly string[]): OpenLoop {
  const key = JSON.stringify([inputs, outputs]);
  const last = lastOpened.get(compiled);
  const loop = last?.key === key ? last.loop : open(compiled, [...new Set(inputs ?? defaultInputs(compiled))], outputs);
  lastOpened.set(compiled, { key, loop });
  return loop;
}
