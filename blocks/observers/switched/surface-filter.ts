import type { Model, ModelPoint } from '../../../core/index.ts';
import { Factor } from '../factor.ts';
import { MOST_HALVINGS } from '../process.ts';
import { Readings } from '../readings.ts';
import { type SigmaFunction, type SigmaRule, SigmaTransform } from '../sigma-points.ts';
import { allowed, type Shells } from './shells.ts';

/** In standard deviations of the measurement. */
const NOISE_BAND = 2;

/** The cell that two surface filters share. The model's first output is the measured one. */
export interface SharedCell {
  readonly model: Model;
  readonly point: ModelPoint;
  readonly inputs: Float64Array;
  readonly measurementNoise: number;
  readonly rule: SigmaRule;
}

/** An unscented filter on the outer shells of one electrode. Its columns are those shells, then the measured signal. */
export class SurfaceFilter {
  readonly factor: Factor;
  private readonly transform: SigmaTransform;
  private readonly readings: Readings;
  private readonly sigma: SigmaFunction;
  private readonly trial: ModelPoint;
  private readonly mean: Float64Array;
  private readonly weights: Float64Array;
  private readonly outputs: Float64Array;
  private readonly resolution: Float64Array;
  /** How far `sigma` steps the model before it reads it. */
  private duration = 0;

  constructor(
    private readonly cell: SharedCell,
    readonly shells: Shells,
    private readonly deviation: number,
  ) {
    const { particles } = shells;
    this.factor = new Factor(3 * particles, particles + 1);
    this.transform = new SigmaTransform(cell.rule, this.factor);
    this.readings = new Readings(particles, [cell.measurementNoise]);
    this.trial = cell.model.initial();
    this.mean = new Float64Array(particles + 1);
    this.weights = new Float64Array(this.factor.capacity);
    this.outputs = new Float64Array(cell.model.outputs.length);
    this.resolution = new Float64Array(particles).fill(1e-6 * deviation);
    const values = new Float64Array(particles + 1);
    this.sigma = {
      room: (start, distance) => this.room(start, distance),
      at: (start, distance) => (this.evaluate(start, distance, values) ? values : undefined),
    };
    this.reset();
  }

  reset(): void {
    this.factor.rank = 0;
    this.addNoise();
  }

  /** Carries the covariance over a step that the cell is about to take. */
  predict(duration: number): void {
    this.pass(duration);
    this.addNoise();
  }

  /** Corrects the cell's surfaces, whose reading is `error` off. False if the model has no solution at its estimate. */
  correct(reading: number, error: number, onlyRaise: boolean): boolean {
    const { factor, readings, mean, shells, trial } = this;
    const { model, point, inputs } = this.cell;
    readings.values[0] = reading;
    if (!this.pass(0) || !readings.expect(factor)) return false;
    readings.weigh(factor, mean, this.weights);
    factor.shift(mean.fill(0), this.weights);
    readings.condition(factor);
    if (onlyRaise) this.keepRaising(error);
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      model.copy(point, trial);
      for (let i = 0; i < shells.particles; i++) shells.transfer(trial.states, i, mean[i] / 2 ** halvings);
      if (!model.output(trial, inputs, this.outputs)) continue;
      // A slope that was taken on a plateau overshoots where the curve turns steep.
      const left = reading - this.outputs[0];
      if (left * error < 0 && Math.abs(left) > Math.abs(error) + this.cell.measurementNoise) continue;
      model.copy(trial, point);
      break;
    }
    return true;
  }

  /**
   * On a plateau a fuller surface has quicker kinetics and the same potential, so the gain points the wrong way. An
   * error that noise cannot explain moves the surface on across it all the same.
   */
  private keepRaising(error: number): void {
    const { mean, deviation } = this;
    const isReal = Math.abs(error) > NOISE_BAND * this.cell.measurementNoise;
    for (let i = 0; i < this.shells.particles; i++) {
      if (mean[i] < 0) mean[i] = isReal ? Math.min(-mean[i], deviation) : 0;
    }
  }

  private pass(duration: number): boolean {
    this.duration = duration;
    this.factor.compress(this.resolution, this.shells.particles);
    if (!this.evaluate(0, 0, this.mean)) return false;
    this.transform.apply(this.sigma, this.mean);
    return true;
  }

  private addNoise(): void {
    for (let i = 0; i < this.shells.particles; i++) this.factor.rows[this.factor.addRow() + i] = this.deviation;
  }

  private room(start: number, distance: number): number {
    let share = 1;
    for (let i = 0; i < this.shells.particles; i++) {
      const change = distance * this.factor.rows[start + i];
      if (change !== 0) share = Math.min(share, allowed(this.cell.point.states[this.shells.outer(i)], change) / change);
    }
    return share;
  }

  private evaluate(start: number, distance: number, values: Float64Array): boolean {
    const { shells, trial, outputs, duration } = this;
    const { model, point, inputs } = this.cell;
    model.copy(point, trial);
    for (let i = 0; i < shells.particles; i++) trial.states[shells.outer(i)] += distance * this.factor.rows[start + i];
    if (!(duration > 0 ? model.step(trial, inputs, duration) : model.output(trial, inputs, outputs))) return false;
    for (let i = 0; i < shells.particles; i++) values[i] = trial.states[shells.outer(i)];
    values[shells.particles] = duration > 0 ? 0 : outputs[0];
    return Number.isFinite(values[shells.particles]);
  }
}
