import {
  dense,
  InputError,
  type Model,
  type ModelPoint,
  type SampledBehaviour,
  type Tick,
} from '../../../core/index.ts';
import { NO_CORRECTION, NO_STEP } from '../observer.ts';
import { initialInputsOf } from '../setup/assumptions.ts';
import { readPorts, type Signals } from '../setup/signals.ts';
import { Electrodes } from './electrodes.ts';
import { Inversion } from './inversion.ts';
import { Kernel, SLOWEST_MODE } from './kernel.ts';
import { type PdeParams, pdeSignals } from './params.ts';
import { ReadingCurve } from './reading-curve.ts';
import { type Electrode, particlePath, Sphere } from './sphere.ts';

const USUAL_SETTLING_TIME = 200;
/** Past these, in units of D/R^2 and of its square, the gains are so steep that the estimate overshoots many times over. */
const LEAST_LAMBDA = -40;
const FASTEST_TREND = 10;

const clamp = (x: number, least: number, most: number): number => Math.min(Math.max(x, least), most);

/** A copy of a single-particle model, corrected by backstepping towards the surface that each reading stands for. */
export class SurfaceObserver implements SampledBehaviour {
  readonly period: number;
  readonly offset: number;
  readonly state: object;
  protected readonly signals: Signals;
  protected readonly model: Model;
  protected readonly point: ModelPoint;
  protected readonly inputs: Float64Array;
  protected readonly electrodes: Electrodes;
  protected readonly curve: ReadingCurve;
  protected readonly inversion: Inversion;
  /** What the latest correction added to the states, for each unit of error. */
  protected readonly gain: Float64Array;
  /** The part of that correction of the mean that came in through the surface. */
  protected inflow = 0;
  /** In 1/s. */
  private readonly lambda: number;
  private readonly kernel = new Kernel();
  private readonly rateSeries = new Float64Array(2);
  private readonly reading = new Float64Array(1);
  private readonly values: Float64Array;
  private readonly latest = { started: 0, innovation: 0 };

  constructor(private readonly params: PdeParams) {
    this.period = params.sampleTime;
    this.offset = params.offset;
    this.signals = pdeSignals(params);
    const { request, shape, measured } = this.signals;
    const model = params.model.create(request);
    const inputs = Float64Array.from(initialInputsOf(model, this.signals, params.initialInputs));
    this.model = model;
    this.inputs = inputs;
    this.point = model.initial();
    this.gain = new Float64Array(model.states.length);
    this.values = new Float64Array(model.outputs.length);

    const sphere = (side: Electrode): Sphere =>
      new Sphere(params.model, request.inputs, inputs, particlePath(shape, side));
    const isNegative = params.electrode === 'negative';
    const [own, other] = [sphere(params.electrode), sphere(isNegative ? 'positive' : 'negative')];
    this.electrodes = new Electrodes(model, own, other, inputs);
    const { state, ratio } = this.electrodes;
    const { states } = this.point;
    // The negative electrode defines the state of charge, so the positive one takes any difference in lithium.
    state.lithium = params.lithium;
    const surplus = this.electrodes.balance(own.mean(states)) - other.mean(states);
    if (isNegative) other.shiftTo(states, other.mean(states) + surplus);
    else own.shiftTo(states, own.mean(states) + surplus / ratio);

    const sensor = params.model.create({ inputs: request.inputs, outputs: [measured[0].name] });
    if (!(state.own.diffusionRate > 0) || !model.output(this.point, inputs, this.values)) {
      throw new InputError({ param: 'model', message: 'The model has no solution in its initial state.' });
    }
    this.curve = new ReadingCurve(sensor, this.electrodes, params.otherSurface, inputs);
    this.inversion = new Inversion(this.curve, params, own.surface(states), inputs);
    const rate = state.own.diffusionRate;
    this.lambda = rate * (params.lambda ?? clamp(SLOWEST_MODE - 1 / (USUAL_SETTLING_TIME * rate), -20, -1));
    const { point, latest, values } = this;
    this.state = {
      point,
      inputs,
      latest,
      values,
      electrodes: state,
      curve: this.curve.state,
      inversion: this.inversion.state,
    };
  }

  start(tick: Tick): void {
    this.write(tick);
  }

  output(tick: Tick): void {
    if (this.latest.started) {
      if (!this.advance()) tick.warn(NO_STEP);
      this.electrodes.advance(this.period);
    }
    this.latest.started = 1;
    this.point.time = tick.t;
    if (this.params.timing === 'corrected') this.read(tick);
    this.write(tick);
  }

  update(tick: Tick): void {
    if (this.params.timing === 'predicted') this.read(tick);
  }

  protected advance(): boolean {
    return this.model.step(this.point, this.inputs, this.period);
  }

  /** The corrected particle's D/R^2, as the gains take it. */
  protected diffusionRate(): number {
    return this.electrodes.state.own.diffusionRate;
  }

  /** Moves the estimate towards the inverted surface. `innovation` is the reading less what the estimate said of it. */
  protected correct(_innovation: number): void {
    const { own, other } = this.electrodes;
    const { gain, period } = this;
    const { states } = this.point;
    const error = this.inversion.state.surface - own.surface(states);
    const throughSurface = this.design();
    const length = own.dwell(gain, period);
    const room = Math.min(own.room(states, gain, length * error), other.room(states, gain, length * error));
    for (let i = 0; i < gain.length; i++) gain[i] *= room * length;
    dense.addScaled(states, gain, error, gain.length);
    this.inflow = room * length * throughSurface * error;
  }

  /** The model's signals at a point, with the measured one as the inversion sees it. They are held if there is no solution. */
  protected evaluate(point: ModelPoint, values: Float64Array): void {
    this.model.output(point, this.inputs, values);
    this.curve.aim(point, this.inputs);
    const reading = this.curve.at(this.electrodes.own.surface(point.states));
    if (!Number.isNaN(reading)) values[0] = reading;
  }

  protected write({ outputs }: Tick): void {
    this.evaluate(this.point, this.values);
    for (const { port, start, units } of this.signals.estimated)
      dense.copy(outputs[port], this.values, units.length, 0, start);
    outputs.state.set(this.point.states);
    outputs.invertedSurface[0] = this.inversion.state.surface;
    outputs.innovation[0] = this.latest.innovation;
  }

  private read(tick: Tick): void {
    const { point, inputs, electrodes, curve, reading, latest } = this;
    readPorts(tick, this.signals.inputs, inputs);
    electrodes.measure(point, inputs);
    latest.innovation = 0;
    if (!readPorts(tick, this.signals.measured, reading)) return;
    const surface = electrodes.own.surface(point.states);
    curve.aim(point, inputs);
    const innovation = reading[0] - curve.at(surface);
    if (Number.isNaN(innovation) || !this.inversion.take(reading[0], point, inputs, surface)) {
      tick.warn(NO_CORRECTION);
      return;
    }
    latest.innovation = innovation;
    this.correct(innovation);
  }

  /** Fills `gain` with rates that conserve lithium (Moura et al. 2015), and returns the part that flows in. */
  private design(): number {
    const { gain, kernel, rateSeries } = this;
    const { own, other, ratio, state } = this.electrodes;
    const rate = this.diffusionRate();
    const trend = state.diffusionChange / (state.own.diffusionRate * this.period);
    rateSeries[0] = rate;
    rateSeries[1] = rate * clamp(trend, -FASTEST_TREND * rate, FASTEST_TREND * rate);
    kernel.design(Math.max(this.lambda, LEAST_LAMBDA * rate), rateSeries);
    const throughSurface = own.writeGain(gain, kernel, rate);
    // A profile that the inversion never looks at is only moved as a whole.
    const inflow = this.params.otherSurface === 'estimated' ? throughSurface : 0;
    other.fill(gain, -ratio * (own.mean(gain) - inflow));
    other.addInflow(gain, -ratio * inflow);
    return throughSurface;
  }
}
