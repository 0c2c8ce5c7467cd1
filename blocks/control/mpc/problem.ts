import { dense, InputError } from '../../../core/index.ts';
import { boundAt, type ControlledModel, type Limit } from '../controlled-model.ts';
import { createProgram, type QuadraticProgram } from '../qp/program.ts';
import type { Prediction, Reading } from './prediction.ts';
import type { Stage } from './schedule.ts';

/** Limits on the program's size, past which a sample would take seconds. */
const MOST_VARIABLES = 500;
const MOST_ROWS = 20_000;
const MOST_SOFT_ROWS = 2000;

// An output that has come to rest on its limit is past it by a hair half the time. It may stay there. Both are relative.
const HAIR = 1e-6;
const ROUNDING = 1e-13;

/** One limit at one instant. */
interface Row {
  readonly limit: Limit;
  readonly move: number;
  /** In steps from now. */
  readonly time: number;
  readonly reading?: Reading;
}

export function countVariables(controlled: ControlledModel, stages: readonly Stage[]): number {
  const count = stages.filter(({ isFirst }) => isFirst).length * controlled.layout.controls;
  return checkSize(count, MOST_VARIABLES, 'free inputs');
}

function checkSize(count: number, most: number, what: string): number {
  if (count <= most) return count;
  const hint = 'Take a longer "predictionStep", or fewer moves with "blocking".';
  throw new InputError({ param: 'horizon', message: `The plan has ${count} ${what}, but may have ${most}.`, hint });
}

function listRows(limits: readonly Limit[], stages: readonly Stage[], prediction: Prediction): Row[] {
  return stages.flatMap(({ move, isFirst }, k) =>
    limits.flatMap((limit): Row[] => {
      if (limit.kind !== 'output') return isFirst ? [{ limit, move, time: k }] : [];
      const end = { limit, move, time: k + 1, reading: prediction.ends[k] };
      const reading = prediction.starts[k];
      return reading && limit.timeConstant === 0 ? [{ limit, move, time: k, reading }, end] : [end];
    }),
  );
}

/** The quadratic program for a change of plan, from a prediction under that plan. */
export class PlanProblem {
  readonly program: QuadraticProgram;
  /** The outputs before any move, for limits that have a time constant. */
  readonly present: Float64Array;
  private readonly rows: Row[];
  private readonly slope: Float64Array;
  private cost = 0;

  constructor(
    private readonly controlled: ControlledModel,
    private readonly stages: readonly Stage[],
    private readonly prediction: Prediction,
    private readonly stepLength: number,
    private readonly moveWeights: Float64Array,
  ) {
    this.rows = listRows(controlled.limits, stages, prediction);
    checkSize(this.rows.length, MOST_ROWS, 'constraints');
    checkSize(this.rows.filter(({ limit }) => limit.penalty < Infinity).length, MOST_SOFT_ROWS, 'soft constraints');
    this.program = createProgram(countVariables(controlled, stages), this.rows.length);
    this.program.penalties.set(this.rows.map(({ limit }) => limit.penalty));
    this.present = new Float64Array(controlled.model.outputs.length);
    this.slope = new Float64Array(this.program.variables);
  }

  fill(plan: Float64Array): void {
    this.fillCost(plan);
    for (let row = 0; row < this.rows.length; row++) this.fillRow(row, plan);
  }

  /** The cost of the plan that was filled in last, with each hard row's violation charged at its price. */
  merit(prices: Float64Array): number {
    const { bounds, penalties } = this.program;
    let total = this.cost;
    for (let row = 0; row < bounds.length; row++) {
      const excess = Math.max(0, -bounds[row]);
      total += penalties[row] === Infinity ? prices[row] * excess : (penalties[row] * excess ** 2) / 2;
    }
    return total;
  }

  /** Of the limits that push on the first move, the one that binds soonest, and of those the one that pushes most. */
  activeLimit(multipliers: Float64Array): number {
    const { matrix, variables } = this.program;
    let number = 0;
    let soonest = Infinity;
    let hardest = 0;
    for (let row = 0; row < this.rows.length; row++) {
      const { limit, time } = this.rows[row];
      const start = row * variables;
      const push =
        multipliers[row] * Math.sqrt(dense.dot(matrix, matrix, this.controlled.layout.controls, start, start));
      if (push <= 0 || time > soonest || (time === soonest && push <= hardest)) continue;
      number = limit.number;
      soonest = time;
      hardest = push;
    }
    return number;
  }

  passesSoftLimit(multipliers: Float64Array): boolean {
    const { penalties } = this.program;
    for (let row = 0; row < penalties.length; row++) if (multipliers[row] > 0 && penalties[row] < Infinity) return true;
    return false;
  }

  private fillCost(plan: Float64Array): void {
    const { controlled, stages, slope } = this;
    this.cost = 0;
    this.program.hessian.fill(0);
    this.program.gradient.fill(0);
    for (let k = 0; k < stages.length; k++) {
      const { move, share, isFirst } = stages[k];
      for (const { kind, index, target, weight, terminalWeight } of controlled.goals) {
        const value =
          kind === 'output' ? this.output(this.prediction.ends[k], index) : this.input(plan, move, index, share);
        this.addSquare(value - target, k === stages.length - 1 ? terminalWeight : weight, slope);
      }
      for (let i = 0; isFirst && i < this.moveWeights.length; i++) {
        this.addSquare(this.move(plan, move, i), this.moveWeights[i], slope);
      }
    }
  }

  private addSquare(error: number, weight: number, slope: Float64Array): void {
    const { hessian, gradient, variables } = this.program;
    this.cost += (weight * error ** 2) / 2;
    dense.addScaled(gradient, slope, weight * error, variables);
    for (let i = 0; i < variables; i++) dense.addScaled(hessian, slope, weight * slope[i], i + 1, i * variables);
  }

  private fillRow(row: number, plan: Float64Array): void {
    const { matrix, bounds, variables } = this.program;
    const { limit, move, time, reading } = this.rows[row];
    const { kind, index, sign } = limit;
    if (reading) {
      const present = sign * this.present[index];
      const isResting = present > limit.bound && present - limit.bound < HAIR * Math.abs(present);
      const bound = isResting ? present : boundAt(limit, present, time * this.stepLength);
      bounds[row] = bound + ROUNDING * Math.abs(bound) - sign * this.output(reading, index);
      // What the plan cannot change at this very instant is history, not a constraint.
      if (time === 0 && dense.dot(this.slope, this.slope, variables) === 0) bounds[row] = Infinity;
    } else {
      bounds[row] =
        limit.bound - sign * (kind === 'move' ? this.move(plan, move, index) : this.input(plan, move, index));
    }
    for (let j = 0; j < variables; j++) matrix[row * variables + j] = sign * this.slope[j];
  }

  // Each of these returns a signal's value, and leaves its derivatives in `slope`.

  private output({ values, slopes }: Reading, index: number): number {
    dense.copy(this.slope, slopes, this.slope.length, 0, index * this.slope.length);
    return values[index];
  }

  private input(plan: Float64Array, move: number, index: number, share = 1): number {
    const variable = move * this.controlled.layout.controls + index;
    this.slope.fill(0);
    this.slope[variable] = share;
    return share * plan[variable];
  }

  private move(plan: Float64Array, move: number, index: number): number {
    const value = this.input(plan, move, index);
    if (move === 0) return value - this.controlled.inputs[index];
    const before = (move - 1) * this.controlled.layout.controls + index;
    this.slope[before] = -1;
    return value - plan[before];
  }
}
