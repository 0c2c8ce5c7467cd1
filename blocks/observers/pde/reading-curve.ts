import { InputError, type Model, type ModelPoint, quote } from '../../../core/index.ts';
import type { Electrodes } from './electrodes.ts';
import { inRange, MARGIN } from './sphere.ts';

export const OTHER_SURFACES = ['polynomial', 'equilibrium', 'estimated'] as const;

const LONGEST_STEP = 0.05;
const TOLERANCE = 1e-8;
const MOST_STEPS = 60;

/** The measured signal as a function of the corrected particle's surface, with the rest of the model as it is. */
export class ReadingCurve {
  /** In series with the model. */
  readonly state = { resistance: 0 };
  /** As of the last `at`: the slope by the surface, and by the other electrode's surface alone. */
  slope = 0;
  slopeByOther = 0;
  private low = 0;
  private high = 1;
  /** The other electrode's surface is `base + coupling * surface`. */
  private base = 0;
  private readonly coupling: number;
  /** 1 if the curve rises on the whole, and -1 if it falls. */
  private readonly sense: number;
  private readonly probe: ModelPoint;
  private readonly inputs: Float64Array;
  private readonly value = new Float64Array(1);
  private readonly jacobians: { readonly along: { count: 2; states: Float64Array; result: Float64Array } };

  /** The model's only output is the measured signal. */
  constructor(
    private readonly model: Model,
    private readonly electrodes: Electrodes,
    private readonly otherSurface: (typeof OTHER_SURFACES)[number],
    inputs: Float64Array,
  ) {
    this.coupling = otherSurface === 'estimated' ? 0 : -electrodes.ratio;
    this.probe = model.initial();
    this.inputs = inputs.slice();
    const states = new Float64Array(2 * model.states.length);
    electrodes.own.fill(states, 1, 0, 2);
    electrodes.other.fill(states, 1, 1, 2);
    this.jacobians = { along: { count: 2, states, result: new Float64Array(2) } };
    this.aim(model.initial(), inputs);
    this.sense = Math.sign(this.at(0.1 * this.low + 0.9 * this.high) - this.at(0.9 * this.low + 0.1 * this.high));
    if (!this.sense) {
      const message = `${quote(model.outputs[0].name)} does not change with the particle's surface.`;
      throw new InputError({ param: 'measured', message });
    }
  }

  /** Takes the rest of the model from a point. */
  aim(point: ModelPoint, inputs: Float64Array): void {
    const { electrodes, coupling } = this;
    const { own, other } = electrodes.state;
    this.model.copy(point, this.probe);
    this.inputs.set(inputs);
    if (this.otherSurface === 'estimated') this.base = electrodes.other.surface(point.states);
    else if (this.otherSurface === 'equilibrium') this.base = electrodes.balance(0);
    else this.base = electrodes.balance(-own.offset()) + other.offset();
    this.low = coupling ? inRange((1 - MARGIN - this.base) / coupling) : MARGIN;
    this.high = coupling ? inRange((MARGIN - this.base) / coupling) : 1 - MARGIN;
  }

  /** The nearest surface at which both electrodes are in range. */
  limit(surface: number): number {
    return Math.min(Math.max(surface, this.low), this.high);
  }

  /** NaN where the model has no solution. */
  at(surface: number): number {
    const { electrodes, probe, value, jacobians } = this;
    const limited = this.limit(surface);
    electrodes.own.fill(probe.states, limited);
    electrodes.other.fill(probe.states, inRange(this.base + this.coupling * limited));
    if (!this.model.output(probe, this.inputs, value, jacobians)) return Number.NaN;
    this.slopeByOther = jacobians.along.result[1];
    this.slope = jacobians.along.result[0] + this.coupling * this.slopeByOther;
    return value[0] - this.state.resistance * this.inputs[electrodes.current];
  }

  /**
   * The first surface from `start` at which the curve has this value, or else the end of its range. Newton's steps are
   * short, and stay inside a bracket, since a real curve has plateaus and small dips.
   */
  solve(target: number, start: number): number {
    let { low, high } = this;
    let surface = this.limit(start);
    for (let step = 0; step < MOST_STEPS && high - low > TOLERANCE; step++) {
      const excess = this.sense * (this.at(surface) - target);
      if (Number.isNaN(excess)) return excess;
      const slope = this.sense * this.slope;
      if (Math.abs(excess) <= TOLERANCE * slope) break;
      if (excess > 0) high = surface;
      else low = surface;
      surface -= Math.sign(excess) * Math.min(slope > 0 ? Math.abs(excess) / slope : Infinity, LONGEST_STEP);
      if (surface <= low || surface >= high) surface = (low + high) / 2;
    }
    return surface;
  }
}
