import type { ModelJacobians } from '../../core/model.ts';
import type { Pattern } from '../graph/derivatives.ts';
import { type Dae, FROZEN_STATES } from '../solvers/dae.ts';
import type { StageListener } from '../solvers/sdirk.ts';
import type { ModelPlan } from './plan.ts';

/**
 * Carries small changes of a model's states, inputs and parameters through its step and its outputs. Each wanted
 * column of a Jacobian is one such direction, and costs one solve for each stage.
 */
export class Tangents implements StageListener {
  private count = 0;
  private readonly size: number;
  private readonly causeCount: number;
  /** For each direction: the change of the variables now, and at the start of the step. */
  private changes = new Float64Array(0);
  private starts = new Float64Array(0);
  /** For each direction: the change of the inputs, then of the parameters. */
  private causes = new Float64Array(0);
  private results = new Float64Array(0);

  constructor(
    private readonly plan: ModelPlan,
    private readonly dae: Dae,
    private readonly outputCount: number,
  ) {
    this.size = dae.size;
    this.causeCount = plan.inputAddresses.length + plan.slots.length;
  }

  /** Sets out the directions that `wanted` asks for. False if there are none. */
  seed(wanted: ModelJacobians | undefined): boolean {
    if (!wanted) return false;
    const { size, causeCount } = this;
    const { states, inputAddresses, slots } = this.plan;
    const { byState, byInput, byParameter, along } = wanted;
    const inputCount = inputAddresses.length;
    this.reserve(
      (byState ? states.length : 0) +
        (byInput ? inputCount : 0) +
        (byParameter ? slots.length : 0) +
        (along?.count ?? 0),
    );
    const { changes, causes } = this;
    let d = 0;
    for (let i = 0; byState && i < states.length; i++) changes[d++ * size + states[i]] = 1;
    for (let i = 0; byInput && i < inputCount; i++) causes[d++ * causeCount + i] = 1;
    for (let i = 0; byParameter && i < slots.length; i++) causes[d++ * causeCount + inputCount + i] = 1;
    for (let k = 0; along && k < along.count; k++, d++) {
      for (let i = 0; i < states.length; i++) changes[d * size + states[i]] = along.states[i * along.count + k];
      for (let i = 0; along.inputs && i < inputCount; i++)
        causes[d * causeCount + i] = along.inputs[i * along.count + k];
      for (let i = 0; along.parameters && i < slots.length; i++) {
        causes[d * causeCount + inputCount + i] = along.parameters[i * along.count + k];
      }
    }
    return this.count > 0;
  }

  beginStep(): void {
    for (let k = 0; k < this.count * this.size; k++) this.starts[k] = this.changes[k];
  }

  afterStage(shift: number, reach: number): boolean {
    const { dae, size, changes, starts } = this;
    const { memory, at } = dae;
    dae.linearise();
    if (!dae.factor(shift)) return false;
    const { ofRows } = this.plan.derivatives();
    const entries = dae.machine.kernel(ofRows.program).run();
    for (let d = 0; d < this.count; d++) {
      for (let i = 0, k = d * size; i < size; i++, k++) {
        const base = reach === 0 ? starts[k] : starts[k] + reach * (changes[k] - starts[k]);
        memory[at.rhs + i] = shift * memory[at.mass + i] * base;
      }
      if (this.hasCause(d))
        for (let i = 0; i < size; i++) memory[at.rhs + i] += this.rowTimes(ofRows, entries, i, d, 0);
      dae.linear.solve();
      for (let i = 0; i < size; i++) changes[d * size + i] = memory[at.solution + i];
    }
    return true;
  }

  /** Gives the unknowns the changes that keep the constraints. */
  followConstraints(): boolean {
    this.beginStep();
    return !this.dae.system.hasUnknowns || this.afterStage(FROZEN_STATES, 0);
  }

  writeStates(wanted: ModelJacobians): void {
    const { states } = this.plan;
    for (let d = 0; d < this.count; d++) {
      for (let i = 0; i < states.length; i++)
        this.results[d * states.length + i] = this.changes[d * this.size + states[i]];
    }
    this.scatter(wanted, states.length);
  }

  writeOutputs(wanted: ModelJacobians): void {
    const { ofOutputs } = this.plan.derivatives();
    const entries = this.dae.machine.kernel(ofOutputs.program).run();
    for (let d = 0; d < this.count; d++) {
      for (let i = 0; i < this.outputCount; i++)
        this.results[d * this.outputCount + i] = this.rowTimes(ofOutputs, entries, i, d, this.size);
    }
    this.scatter(wanted, this.outputCount);
  }

  writeRates(wanted: ModelJacobians): void {
    const { dae, plan } = this;
    const { states } = plan;
    const { ofRows } = plan.derivatives();
    const entries = dae.machine.kernel(ofRows.program).run();
    dae.linearise();
    const { matrix } = dae.system.factorisations;
    const jacobian = dae.memory.subarray(dae.at.jacobian);
    for (let d = 0; d < this.count; d++) {
      for (let i = 0; i < states.length; i++) {
        const byVariables = this.rowTimes(matrix, jacobian, states[i], d, this.size);
        this.results[d * states.length + i] = byVariables + this.rowTimes(ofRows, entries, states[i], d, 0);
      }
    }
    this.scatter(wanted, states.length);
  }

  private hasCause(d: number): boolean {
    for (let k = d * this.causeCount; k < (d + 1) * this.causeCount; k++) if (this.causes[k] !== 0) return true;
    return false;
  }

  /** A row of a matrix times a direction. Its first `variableCount` columns are variables, and the rest causes. */
  private rowTimes(
    { starts, columns }: Pattern,
    entries: Float64Array,
    row: number,
    d: number,
    variableCount: number,
  ): number {
    let sum = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const column = columns[k];
      const change =
        column < variableCount
          ? this.changes[d * this.size + column]
          : this.causes[d * this.causeCount + column - variableCount];
      if (change !== 0) sum += entries[k] * change;
    }
    return sum;
  }

  private scatter({ byState, byInput, byParameter, along }: ModelJacobians, rows: number): void {
    const { states, inputAddresses, slots } = this.plan;
    let first = this.scatterBlock(byState, states.length, rows, 0);
    first = this.scatterBlock(byInput, inputAddresses.length, rows, first);
    first = this.scatterBlock(byParameter, slots.length, rows, first);
    this.scatterBlock(along?.result, along?.count ?? 0, rows, first);
  }

  private scatterBlock(matrix: Float64Array | undefined, columns: number, rows: number, first: number): number {
    if (!matrix) return first;
    for (let j = 0; j < columns; j++)
      for (let i = 0; i < rows; i++) matrix[i * columns + j] = this.results[(first + j) * rows + i];
    return first + columns;
  }

  /** The arrays grow to the largest request, and are then reused. */
  private reserve(count: number): void {
    this.count = count;
    if (this.results.length < count * Math.max(this.size, this.outputCount)) {
      this.changes = new Float64Array(count * this.size);
      this.starts = new Float64Array(count * this.size);
      this.causes = new Float64Array(count * this.causeCount);
      this.results = new Float64Array(count * Math.max(this.size, this.outputCount));
    }
    this.changes.fill(0, 0, count * this.size);
    this.causes.fill(0, 0, count * this.causeCount);
  }
}
