import { type BlockReference, joinPath } from '../../core/diagram.ts';
import type { ModelFactory, ModelRequest, ModelShape, ModelSource } from '../../core/model.ts';
import { didYouMean, InputError, ProblemList, quote } from '../../core/problems.ts';
import type { Compilation, Site } from '../compile/compilation.ts';
import type { Flat, Terminal } from '../compile/flat.ts';
import { Flattener } from '../compile/flatten.ts';
import type { Parameter } from '../compile/parameters.ts';
import { System } from '../compile/system.ts';
import { traceBlocks } from '../compile/trace.ts';
import { Wiring } from '../compile/wiring.ts';
import { DaePool } from '../solvers/dae.ts';
import { ModelInstance } from './instance.ts';
import { ModelPlan } from './plan.ts';

const isOptional = ({ port, fallback }: Terminal): boolean => Boolean(port.optional) || fallback !== undefined;

/**
 * A block that another names as its model. It becomes a system of its own, so it cannot see the diagram around it,
 * but its parameters are in the diagram's table, so they can be set, tuned and fitted like any other.
 */
export class CompiledModel implements ModelSource {
  readonly type: string;
  private readonly flat: Flat;
  private readonly pools = new Map<string, DaePool>();
  private readonly plans = new Map<string, ModelPlan>();

  constructor(
    private readonly compilation: Compilation,
    written: { readonly reference: BlockReference; readonly site: Site; readonly prefix?: string },
    private readonly path: string,
  ) {
    const problems = new ProblemList();
    this.flat = new Flattener(compilation, problems).flattenModel(written, path);
    problems.throwIfAny();
    this.type = this.flat.top.type;
    const sampled = this.flat.leaves.find(({ definition }) => definition.sampled);
    if (sampled) throw new InputError(`A model must be continuous, but ${quote(sampled.path)} is a sampled block.`);
  }

  ports(): ReturnType<ModelSource['ports']> {
    const { inputs, outputs } = this.flat.top;
    const unitOf = ({ port: { unit } }: Terminal) => (typeof unit === 'string' && unit !== 'shared' ? unit : undefined);
    return {
      inputs: [...inputs.values()].map((port) => ({ name: port.name, unit: unitOf(port), optional: isOptional(port) })),
      outputs: [...outputs.values()].map((port) => ({ name: port.name, unit: unitOf(port) })),
    };
  }

  shape(request: ModelRequest): ModelShape {
    return this.plan(request).shapeAt(this.compilation.table.values);
  }

  /** For one run, whose `releases` give the machines back at its end. */
  factory(parameters: Float64Array, releases: (() => void)[]): ModelFactory {
    return {
      type: this.type,
      ports: () => this.ports(),
      shape: (request) => this.plan(request).shapeAt(parameters),
      create: (request) => {
        const plan = this.plan(request);
        const dae = plan.pool.take();
        releases.push(() => plan.pool.release(dae));
        return new ModelInstance(plan, dae, this.compilation.table.valuesWith(new Map(), parameters), request.maxStep);
      },
    };
  }

  private find(name: string): Parameter | undefined {
    try {
      return this.compilation.parameters.get(joinPath(this.path, name)) ?? this.flat.top.cell.parameter(name);
    } catch (error) {
      // The model has no cell, or its cell lacks that value.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private plan({ inputs, outputs, parameters = [] }: ModelRequest): ModelPlan {
    const names =
      inputs ?? [...this.flat.top.inputs.values()].filter((port) => !isOptional(port)).map(({ name }) => name);
    const key = JSON.stringify([names, outputs, parameters]);
    let plan = this.plans.get(key);
    if (!plan) {
      const known = [...this.compilation.parameters.keys()].filter((name) => name.startsWith(`${this.path}.`));
      const lookUp = {
        find: (name: string) => this.find(name),
        names: [...known.map((name) => name.slice(this.path.length + 1)), ...this.flat.top.cell.names()],
      };
      plan = new ModelPlan(this.pool(names), this.compilation.table, lookUp, outputs, parameters);
      this.plans.set(key, plan);
    }
    return plan;
  }

  private pool(inputs: readonly string[]): DaePool {
    const { compilation, flat } = this;
    const key = inputs.join();
    if (!this.pools.has(key)) {
      const driven = inputs.map((name) => {
        const port = flat.top.inputs.get(name);
        if (port) return port;
        throw new InputError({
          message: `The model has no input ${quote(name)}.`,
          hint: didYouMean(name, flat.top.inputs.keys()),
        });
      });
      const problems = new ProblemList();
      const wiring = new Wiring(flat, driven, problems);
      problems.throwIfAny();
      const equations = traceBlocks(wiring, problems, compilation.notes);
      problems.throwIfAny();
      const system = new System(wiring, equations, compilation.table.slots.length);
      this.pools.set(key, new DaePool(system, Float64Array.from(compilation.table.values)));
    }
    return this.pools.get(key) as DaePool;
  }
}
