import type { EventSource } from '../compile/events.ts';
import type { Partials } from '../compile/partials.ts';
import { AFFECTS } from '../compile/system.ts';
import type { Node } from '../graph/graph.ts';
import type { EventFollower } from '../run/events.ts';
import type { RowSource } from '../run/recorder.ts';
import { type BdfFollower, KEPT_POINTS } from '../solvers/bdf.ts';
import { type Dae, FROZEN_STATES } from '../solvers/dae.ts';
import { findSlope } from '../solvers/solver.ts';
import type { SensitivityPlan } from './plan.ts';

const INITIAL_PASSES = 8;

function rowTimes(
  { starts, columns }: Partials,
  entries: Float64Array,
  row: number,
  vector: Float64Array,
  first = 0,
): number {
  let sum = 0;
  for (let k = starts[row]; k < starts[row + 1]; k++) {
    const change = vector[first + columns[k]];
    if (change !== 0) sum += entries[k] * change;
  }
  return sum;
}

/**
 * Forward sensitivities. Each step of the BDF is differentiated with the factors that the step already has (Caracotsios
 * and Stewart 1985), and each event with the shift of its time (Galán, Feehery and Barton 1999).
 */
export class Sensitivities implements BdfFollower, EventFollower {
  /** For each parameter: the derivative of every column of the plan at the present point. */
  private readonly tangents: Float64Array[];
  /** For each parameter: the variables' derivatives at the solver's past points, the newest first. */
  private readonly pasts: Float64Array[][];
  /** The present point as a sum of the past ones. With no terms, `tangents` is up to date. */
  private readonly blend = new Float64Array(KEPT_POINTS);
  private blendCount = 0;
  private readonly slope: Float64Array;
  private readonly pending: number[] = [];
  /** Within an event: the derivatives have moved with its time, or the unknowns' are out of date. */
  private isShifted = false;
  private isUnsettled = false;

  constructor(
    private readonly plan: SensitivityPlan,
    private readonly dae: Dae,
    count: number,
  ) {
    this.tangents = Array.from({ length: count }, () => new Float64Array(plan.columnCount));
    for (const [p, tangent] of this.tangents.entries()) tangent[plan.timeColumn + 1 + p] = 1;
    this.pasts = this.tangents.map(() => Array.from({ length: KEPT_POINTS }, () => new Float64Array(dae.size)));
    this.slope = new Float64Array(plan.columnCount);
  }

  /** Takes the derivatives of the first values, while those are still in memory. */
  begin(): void {
    const { dae, plan } = this;
    const partials = plan.ofInitials();
    const entries = this.entriesOf(partials);
    for (const tangent of this.tangents) {
      for (let pass = dae.system.hasChainedInitials ? INITIAL_PASSES : 1; pass > 0; pass--) {
        for (let i = 0; i < plan.timeColumn; i++) tangent[i] = rowTimes(partials, entries, i, tangent);
      }
    }
    this.isUnsettled = true;
  }

  /** The derivatives of some signals: all of them by the first parameter, then by the next. */
  rowsOf(nodes: readonly Node[]): RowSource {
    const partials = this.plan.ofSignals(nodes);
    const needed = Int32Array.from(new Set(partials.columns)).filter((column) => column < this.dae.size);
    const values = new Float64Array(nodes.length * this.tangents.length);
    const run = (): Float64Array => {
      const entries = this.entriesOf(partials);
      for (let p = 0; p < this.tangents.length; p++) {
        const tangent = this.tangents[p];
        for (let k = 0; this.blendCount > 0 && k < needed.length; k++) tangent[needed[k]] = this.blended(p, needed[k]);
        for (let i = 0; i < nodes.length; i++) values[p * nodes.length + i] = rowTimes(partials, entries, i, tangent);
      }
      return values;
    };
    return { values, run };
  }

  restart(): void {
    this.catchUp();
    for (const [p, tangent] of this.tangents.entries()) this.pasts[p][0].set(tangent.subarray(0, this.dae.size));
  }

  follow(history: Float64Array, order: number): void {
    const { dae } = this;
    const { memory, at, size } = dae;
    const partials = this.plan.ofRows();
    const entries = this.entriesOf(partials);
    for (let p = 0; p < this.tangents.length; p++) {
      const past = this.pasts[p];
      const newest = past[KEPT_POINTS - 1];
      newest.fill(0);
      for (let k = 0; k < order; k++) {
        const point = past[k];
        const coefficient = history[k];
        for (let i = 0; i < size; i++) newest[i] += coefficient * point[i];
      }
      for (let i = 0; i < size; i++) {
        memory[at.rhs + i] = rowTimes(partials, entries, i, this.tangents[p], size) - memory[at.mass + i] * newest[i];
      }
      dae.linear.solve();
      for (let i = 0; i < size; i++) newest[i] = memory[at.solution + i];
      for (let k = KEPT_POINTS - 1; k > 0; k--) past[k] = past[k - 1];
      past[0] = newest;
    }
    this.blend[0] = 1;
    this.blendCount = 1;
  }

  interpolate(weights: Float64Array, count: number): void {
    this.blend.set(weights);
    this.blendCount = count;
  }

  enter(cause: EventSource): void {
    const { plan, slope } = this;
    this.catchUp();
    const partials = plan.ofEvent(cause);
    const entries = this.entriesOf(partials);
    for (const tangent of this.tangents) {
      const change = rowTimes(partials, entries, 0, tangent);
      if (change === 0) continue;
      if (!this.isShifted) this.measureSlope();
      this.isShifted = true;
      const delay = cause.kind === 'at' ? change : -change / rowTimes(partials, entries, 0, slope);
      if (Number.isFinite(delay)) this.shift(tangent, delay);
    }
    // A latch may change the constraints with no `set`.
    this.isUnsettled = cause.kind === 'latch';
  }

  beforeSets(sources: readonly EventSource[], count: number): void {
    const { plan, pending, dae } = this;
    this.settle();
    for (const tangent of this.tangents) {
      let next = 0;
      for (let k = 0; k < count; k++) {
        const partials = plan.ofEvent(sources[k]);
        const entries = this.entriesOf(partials);
        for (let j = 1; j <= sources[k].targets.length; j++) pending[next++] = rowTimes(partials, entries, j, tangent);
      }
      next = 0;
      for (let k = 0; k < count; k++) {
        for (const address of sources[k].targets) {
          if (tangent[plan.columnOf(address)] !== pending[next])
            dae.disturbed |= dae.system.affects[address] & AFFECTS.rates;
          tangent[plan.columnOf(address)] = pending[next++];
        }
      }
    }
    this.isUnsettled = true;
  }

  leave(): void {
    this.isUnsettled ||= this.dae.disturbed !== 0;
    this.settle();
    if (!this.isShifted) return;
    this.isShifted = false;
    this.dae.disturbed |= AFFECTS.rates;
    this.measureSlope();
    for (const tangent of this.tangents) this.shift(tangent, -tangent[this.plan.timeColumn]);
  }

  private entriesOf(partials: Partials): Float64Array {
    return this.dae.machine.kernel(partials.program).run();
  }

  private blended(p: number, column: number): number {
    let sum = 0;
    for (let k = 0; k < this.blendCount; k++) sum += this.blend[k] * this.pasts[p][k][column];
    return sum;
  }

  private catchUp(): void {
    for (let p = 0; this.blendCount > 0 && p < this.tangents.length; p++) {
      for (let i = 0; i < this.dae.size; i++) this.tangents[p][i] = this.blended(p, i);
    }
    this.blendCount = 0;
  }

  /** The rate of every column along the solution. */
  private measureSlope(): void {
    const { dae, slope } = this;
    const [vector] = dae.at.work.slice(-1);
    findSlope(dae, vector);
    slope.set(dae.memory.subarray(vector, vector + dae.size));
    slope[this.plan.timeColumn] = 1;
  }

  private shift(tangent: Float64Array, delay: number): void {
    for (let i = 0; i <= this.plan.timeColumn; i++) tangent[i] += delay * this.slope[i];
  }

  /** Gives the unknowns the derivatives that keep the constraints. */
  private settle(): void {
    const { dae } = this;
    const { memory, at, size, system } = dae;
    if (!this.isUnsettled || !system.hasUnknowns) return;
    this.isUnsettled = false;
    dae.linearise();
    if (!dae.factor(FROZEN_STATES)) return;
    const partials = this.plan.ofRows();
    const entries = this.entriesOf(partials);
    for (const tangent of this.tangents) {
      for (let i = 0; i < size; i++) {
        memory[at.rhs + i] = system.isState[i]
          ? FROZEN_STATES * tangent[i]
          : rowTimes(partials, entries, i, tangent, size);
      }
      dae.linear.solve();
      for (let i = 0; i < size; i++) if (!system.isState[i]) tangent[i] = memory[at.solution + i];
    }
  }
}
