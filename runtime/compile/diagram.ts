import { type Diagram, type Json, joinPath } from '../../core/diagram.ts';
import type { Environment } from '../../core/environment.ts';
import { readQuantity } from '../../core/params.ts';
import { didYouMean, InputError, type Problem, ProblemList, quote, within } from '../../core/problems.ts';
import { validateDiagram } from '../../core/schema.ts';
import type { CompileOptions, RunOptions } from '../api.ts';
import { CompiledModel } from '../model/source.ts';
import { readSettings, type Settings } from '../run/settings.ts';
import { DaePool } from '../solvers/dae.ts';
import { NO_CELL } from './cell-scope.ts';
import { Compilation } from './compilation.ts';
import { ownInputs, type Terminal } from './flat.ts';
import { Flattener } from './flatten.ts';
import type { Frame } from './frame.ts';
import { numberOf, type Parameter, type Slot } from './parameters.ts';
import { orderSampledBlocks, type SampledBlock } from './sampling.ts';
import { type LinkedSignal, System } from './system.ts';
import { traceBlocks } from './trace.ts';
import { Wiring } from './wiring.ts';

/** As far as a diagram could be taken. `compiled` is there only if `problems` is empty. */
export interface Attempt {
  readonly compilation: Compilation;
  readonly problems: readonly Problem[];
  readonly wiring?: Wiring;
  readonly compiled?: CompiledDiagram;
}

function unknownParameter(name: string, compilation: Compilation, frame: Frame): InputError {
  const names = [...compilation.settable, ...frame.site.cell.names().filter((other) => other.includes('.'))];
  return new InputError({ message: `There is no parameter ${quote(name)}.`, hint: didYouMean(name, names) });
}

/** Goes through the stages of compiling, and stops after the first whose faults would mislead the next. */
export function attemptCompile(diagram: Diagram, environment: Environment, options: CompileOptions): Attempt {
  const began = performance.now();
  const overrides = new Map(Object.entries(options.set ?? {}));
  const compilation: Compilation = new Compilation(
    environment,
    overrides,
    (reference, prefix, site, path) => new CompiledModel(compilation, { reference, prefix, site }, path),
  );
  const list = new ProblemList();
  for (const problem of validateDiagram(diagram)) list.add(problem);
  let wiring: Wiring | undefined;
  const compiled = list.attempt({}, () => {
    list.throwIfAny();
    const flat = new Flattener(compilation, list).flattenDiagram(diagram);
    const isWhole = ![...flat.blocks.values()].some(({ isOpaque }) => isOpaque);
    for (const name of isWhole ? overrides.keys() : []) {
      if (!compilation.settable.has(name)) list.add(unknownParameter(name, compilation, flat.frame).problems[0]);
    }
    wiring = new Wiring(flat, ownInputs(flat), list);
    list.throwIfAny();
    const equations = traceBlocks(wiring, list, compilation.notes);
    list.throwIfAny();
    const system = new System(wiring, equations, compilation.table.slots.length);
    return new CompiledDiagram(compilation, flat.frame, system, began);
  });
  const firstNoCell = list.problems.findIndex(({ message }) => message === NO_CELL);
  const problems = list.problems.filter(({ message }, i) => message !== NO_CELL || i === firstNoCell);
  return { compilation, problems, wiring, compiled };
}

/** A system with the names that users know it by: parameters, recorded signals and settings. */
export class CompiledDiagram {
  readonly diagram: Diagram;
  readonly sampled: readonly SampledBlock[];
  readonly recorded: readonly LinkedSignal[];
  readonly pool: DaePool;
  compileMs: number;
  private readonly defaults: Float64Array;

  constructor(
    readonly compilation: Compilation,
    readonly frame: Frame,
    readonly system: System,
    began: number,
  ) {
    this.diagram = frame.diagram;
    const problems = new ProblemList();
    this.sampled = problems.attempt({}, () => orderSampledBlocks(system)) ?? [];
    this.recorded = problems.attempt({}, () => this.signalsOf(this.defaultRecord())) ?? [];
    problems.attempt({}, () => this.settingsFor({}, new Map()));
    problems.throwIfAny();
    this.defaults = Float64Array.from(compilation.table.values);
    this.pool = new DaePool(system, this.defaults);
    this.compileMs = performance.now() - began;
  }

  parameter(name: string): Parameter {
    const { compilation, frame } = this;
    const parameter = compilation.parameters.get(name) ?? frame.site.cell.parameter(name);
    if (parameter) return parameter;
    if (frame.site.cell.parameter(`${name}.scale`)) {
      throw new InputError({
        param: name,
        message: 'It is a function, not a number.',
        hint: `To scale it, use "${name}.scale".`,
      });
    }
    if (!compilation.settable.has(name)) throw unknownParameter(name, compilation, frame);
    throw new InputError({
      param: name,
      message: 'It is not a number, so it can change only when the diagram is compiled.',
    });
  }

  readPins(set: Readonly<Record<string, Json>>): Map<Slot, number> {
    const pins = new Map<Slot, number>();
    for (const [name, value] of Object.entries(set)) {
      const { slots, unit, place } = this.parameter(name);
      const { signal } = within(place, () => readQuantity(value, this.frame.scope(this.frame.site.cell), unit));
      if (signal.length !== slots.length) {
        throw new InputError({
          ...place,
          message: `It was compiled with ${slots.length} numbers, not ${signal.length}.`,
        });
      }
      for (const [i, slot] of slots.entries()) pins.set(slot, numberOf(signal[i], this.compilation.table.values));
    }
    return pins;
  }

  parametersWith(pins: ReadonlyMap<Slot, number>): Float64Array {
    const { table } = this.compilation;
    return pins.size === 0 && this.defaults?.length === table.values.length ? this.defaults : table.valuesWith(pins);
  }

  settingsFor({ solver = {}, output }: RunOptions, pins: ReadonlyMap<Slot, number>): Settings {
    const given = Object.fromEntries(Object.entries(solver).filter(([, value]) => value !== undefined));
    const { diagram, frame } = this;
    const scope = frame.scope(frame.site.cell);
    return readSettings(this.system, { ...diagram.solver, ...given }, output ?? diagram.output ?? {}, scope, () =>
      this.parametersWith(pins),
    );
  }

  signalsOf(record: Readonly<Record<string, string>>): LinkedSignal[] {
    const problems = new ProblemList();
    const signals = Object.entries(record).map(([name, path]) =>
      problems.attempt({ param: `record.${name}` }, () => ({ ...this.system.signal(path), name })),
    );
    problems.throwIfAny();
    return signals as LinkedSignal[];
  }

  /** `record` and the scopes. With neither: the diagram's outputs, or else every single value that its blocks give. */
  private defaultRecord(): Record<string, string> {
    const { system } = this;
    const { top, leaves, blocks } = system.wiring.flat;
    const entries = Object.entries(this.diagram.record ?? {});
    for (const { path, definition, inputs } of leaves) {
      const wired = definition.recordsInputs ? [...inputs.values()].filter((port) => system.nodesAt(port)) : [];
      for (const { name } of wired) {
        const channel = inputs.size === 1 ? path : joinPath(path, name);
        if (!Object.hasOwn(this.diagram.record ?? {}, channel)) entries.push([channel, `${path}.inputs.${name}`]);
      }
    }
    if (entries.length > 0 || this.diagram.record) return Object.fromEntries(entries);
    const ports =
      top.outputs.size > 0 ? [top] : Object.keys(this.diagram.blocks).flatMap((name) => blocks.get(name) ?? []);
    const isSingle = (port: Terminal): boolean => system.nodesAt(port)?.length === 1 && !blocks.get(port.block)?.copies;
    const names = ports
      .flatMap(({ outputs }) => [...outputs.values()])
      .filter((port) => !port.port.internal && (port.block === '' ? system.nodesAt(port) : isSingle(port)))
      .map(({ block, name }) => joinPath(block, name));
    return Object.fromEntries(names.map((name) => [name, name]));
  }
}
