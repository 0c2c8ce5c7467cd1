import { InputError, type Model, type ModelPoint } from '../../../core/index.ts';
import { inRange, type Sphere } from './sphere.ts';

/** What is known of one particle at the latest sample. */
class Particle {
  /** Its mean stoichiometry when it was last measured. */
  level = 0;
  /** D/R^2. */
  diffusionRate = 0;
  /** The rate at which the current moves its mean. */
  drift = 0;
  /** The mean gradient of a polynomial profile, over the radius (Subramanian, Diwakar and Tapriyal 2005). */
  gradient = 0;

  /** That profile's surface less its mean. */
  offset(): number {
    return (8 / 35) * this.gradient + this.drift / (105 * this.diffusionRate);
  }

  advance(duration: number): void {
    const settled = this.drift / (4 * this.diffusionRate);
    this.gradient = settled + (this.gradient - settled) * Math.exp(-30 * this.diffusionRate * duration);
  }
}

/** A model's two particles: the one that is corrected, and the other, which holds the rest of the lithium. */
export class Electrodes {
  readonly state = { own: new Particle(), other: new Particle(), lithium: 1, diffusionChange: 0 };
  /** The corrected electrode's capacity, over the other's. */
  readonly ratio: number;
  /** The model's lithium, as a stoichiometry of the other electrode. */
  readonly inventory: number;
  /** Which of the model's inputs is the current. */
  readonly current: number;
  private readonly probe: ModelPoint;
  private readonly rates: Float64Array;
  private readonly jacobians: { readonly along: { count: 1; states: Float64Array; result: Float64Array } };

  constructor(
    private readonly model: Model,
    readonly own: Sphere,
    readonly other: Sphere,
    inputs: Float64Array,
  ) {
    const zeros = (): Float64Array => new Float64Array(model.states.length);
    this.probe = model.initial();
    this.rates = zeros();
    this.jacobians = { along: { count: 1, states: zeros(), result: zeros() } };
    own.writeRamp(this.jacobians.along.states);
    other.writeRamp(this.jacobians.along.states);

    this.current = model.inputs.findIndex(({ unit }) => unit === 'A');
    const along = {
      count: 1,
      states: zeros(),
      inputs: inputs.map((_, i) => Number(i === this.current)),
      result: zeros(),
    };
    model.rates(this.probe, inputs, this.rates, { along });
    this.ratio = -other.mean(along.result) / own.mean(along.result);
    if (!(this.ratio > 0 && this.ratio < Infinity)) {
      throw new InputError({
        param: 'model',
        message: 'The model needs an input in A that moves lithium from one particle to the other.',
      });
    }
    this.inventory = other.mean(this.probe.states) + this.ratio * own.mean(this.probe.states);
    this.measure(model.initial(), inputs);
  }

  /** The other electrode's mean stoichiometry, when the corrected one has this. */
  balance(mean: number): number {
    return this.state.lithium * this.inventory - this.ratio * mean;
  }

  /** Reads the particles' rates off the model. Where it has no solution, they stay as they were. */
  measure(point: ModelPoint, inputs: Float64Array): void {
    const { state, own, other, rates } = this;
    const { result } = this.jacobians.along;
    // At the last sample's stoichiometry, so that the change is the temperature's alone, and no correction's.
    const hasLast = state.own.diffusionRate > 0 && this.evaluate(point, inputs);
    state.diffusionChange = hasLast ? own.diffusionRate(result) - state.own.diffusionRate : 0;
    state.own.level = inRange(own.mean(point.states));
    state.other.level = inRange(other.mean(point.states));
    if (!this.evaluate(point, inputs) || !(own.diffusionRate(result) > 0 && other.diffusionRate(result) > 0)) return;
    state.own.diffusionRate = own.diffusionRate(result);
    state.other.diffusionRate = other.diffusionRate(result);
    state.own.drift = own.mean(rates);
    state.other.drift = other.mean(rates);
  }

  advance(duration: number): void {
    this.state.own.advance(duration);
    this.state.other.advance(duration);
  }

  private evaluate(point: ModelPoint, inputs: Float64Array): boolean {
    const { model, probe, state } = this;
    model.copy(point, probe);
    this.own.fill(probe.states, state.own.level);
    this.other.fill(probe.states, state.other.level);
    return model.rates(probe, inputs, this.rates, this.jacobians);
  }
}
