import type { ModelShape, ModelVariable } from '../../core/model.ts';
import { didYouMean, InputError, quote } from '../../core/problems.ts';
import { memberName } from '../compile/equations.ts';
import type { Parameter, ParameterTable, Slot } from '../compile/parameters.ts';
import { type Partials, partialsOf } from '../compile/partials.ts';
import type { System } from '../compile/system.ts';
import type { Node } from '../graph/graph.ts';
import type { Program } from '../kernels/program.ts';
import type { Dae, DaePool } from '../solvers/dae.ts';

export interface ParameterLookUp {
  find(name: string): Parameter | undefined;
  /** For "did you mean". */
  readonly names: readonly string[];
}

const spread = (name: string, unit: string | undefined, width: number): ModelVariable[] =>
  Array.from({ length: width }, (_, i) => ({ name: width > 1 ? `${name}[${i}]` : name, unit }));

/** What is compiled for one request of a model, and shared by all its instances and copies. */
export class ModelPlan {
  readonly system: System;
  /** Indices of variables. */
  readonly states: readonly number[];
  readonly inputAddresses: readonly number[];
  /** The unknowns and the discrete values, but for the inputs. */
  readonly internalAddresses: readonly number[];
  readonly slots: readonly Slot[];
  /** What follows from `slots`, as far as the model uses it. */
  readonly downstream: readonly Slot[];
  readonly outputProgram: Program;
  private readonly outputNodes: readonly Node[];
  private readonly names: Pick<ModelShape, 'inputs' | 'outputs' | 'parameters'>;
  private partials?: { readonly ofRows: Partials; readonly ofOutputs: Partials };
  private ofWholeRows?: Partials;

  constructor(
    readonly pool: DaePool,
    readonly table: ParameterTable,
    readonly lookUp: ParameterLookUp,
    outputs: readonly string[],
    parameters: readonly string[],
  ) {
    const { system } = pool;
    const { wiring, variables, discretes } = system;
    this.system = system;
    this.states = variables.flatMap(({ kind, index }) => (kind === 'state' ? [index] : []));
    this.inputAddresses = wiring.driven.flatMap((port) => system.addresses.get(port) ?? []);
    this.internalAddresses = [...variables, ...discretes]
      .filter(({ kind }) => kind !== 'state' && kind !== 'input')
      .map((member) => system.addressOf(member));
    const signals = outputs.map((name) => system.signal(name));
    this.outputNodes = signals.flatMap(({ nodes }) => nodes);
    this.outputProgram = system.program(this.outputNodes);
    const varied = parameters.map((name) => this.tunable(name));
    this.slots = varied.flatMap(({ slots }) => slots);
    const isUsed = ({ index }: Slot): boolean =>
      index < system.parameterCount && system.definitions.has(system.at.parameters + index);
    this.downstream = table.downstreamOf(this.slots).filter(isUsed);
    this.names = {
      inputs: wiring.driven.flatMap((port) => spread(port.name, wiring.unitOf(port), wiring.widthOf(port))),
      outputs: signals.flatMap(({ name, unit, width }) => spread(name, unit, width)),
      parameters: varied.flatMap(({ unit, slots }, k) => spread(parameters[k], unit, slots.length)),
    };
  }

  tunable(name: string): Parameter {
    const parameter = this.lookUp.find(name);
    if (!parameter) {
      const hint = this.lookUp.find(`${name}.scale`)
        ? `To scale that function, use "${name}.scale".`
        : didYouMean(name, this.lookUp.names);
      throw new InputError({ message: `The model has no number parameter ${quote(name)}.`, hint });
    }
    if (parameter.slots.some(({ isStructural }) => isStructural)) {
      throw new InputError(`The model's parameter ${quote(name)} shapes its equations, so it cannot vary.`);
    }
    return parameter;
  }

  /** Of `f` by inputs and parameters; and of the outputs by variables, inputs and parameters. */
  derivatives(): { readonly ofRows: Partials; readonly ofOutputs: Partials } {
    const by = { addresses: this.inputAddresses, parameters: this.slots };
    this.partials ??= {
      ofRows: partialsOf(this.system, this.system.rows, by),
      ofOutputs: partialsOf(this.system, this.outputNodes, { ...by, variables: true }),
    };
    return this.partials;
  }

  /** Of `f` by variables, inputs and parameters. */
  wholeRows(): Partials {
    const by = { variables: true, addresses: this.inputAddresses, parameters: this.slots };
    this.ofWholeRows ??= partialsOf(this.system, this.system.rows, by);
    return this.ofWholeRows;
  }

  shapeAt(parameters: ArrayLike<number>): ModelShape {
    const dae = this.pool.take(false);
    dae.setParameters(Float64Array.from(parameters));
    dae.writeInitialValues();
    const shape = this.shapeOf(dae);
    this.pool.release(dae);
    return shape;
  }

  shapeOf(dae: Dae): ModelShape {
    const { variables, size, wiring } = this.system;
    const { top } = wiring.flat;
    const states = this.states.map((i) => {
      const { block, unit } = variables[i].group;
      const name = `${block}.${memberName(variables[i])}`.slice(top.path ? top.path.length + 1 : 0);
      return { name, unit, scale: dae.scaleOf(i), min: dae.ranges[size + i], max: dae.ranges[2 * size + i] };
    });
    return { ...this.names, states };
  }
}
