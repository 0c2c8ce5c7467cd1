import { dense, type SampledBehaviour, type Tick } from '../../core/index.ts';
import type { Filter } from './filters/filter.ts';
import type { Process } from './process.ts';
import { Readings } from './readings.ts';
import type { Setup } from './setup/index.ts';
import type { ObserverParams } from './setup/params.ts';
import { readPorts, type Signals } from './setup/signals.ts';

/** An output port and its deviation's, and the first of the process's columns that they show. */
export interface Shown {
  readonly port: string;
  readonly deviationPort: string;
  readonly column: number;
}

const show = (port: string, column: number): Shown => ({ port, deviationPort: `${port}Deviation`, column });

/** The estimated signals and parameters. */
export const estimatesOf = ({ estimated, parameters }: Signals, { model, size }: Process): Shown[] => [
  ...estimated.map(({ port, start }) => show(port, size + start)),
  ...parameters.map(({ port, start }) => show(port, model.states.length + start)),
];

export const NO_STEP =
  "The observer's model has no solution over a sample, so its estimate was held. Is the model too coarse?";
export const NO_CORRECTION = "The observer's model has no solution near its estimate, so a reading was skipped.";

/** In deviations: a larger innovation counts as this large, when the noise is adapted. */
const LARGEST_SURPRISE = 10;

/** Runs a filter as a sampled block: reads the ports, predicts and corrects in the order of `timing`, and writes. */
export class Observer implements SampledBehaviour {
  readonly period: number;
  readonly offset: number;
  readonly state: object;
  private readonly shown: readonly Shown[];
  private readonly params: ObserverParams;
  private readonly signals: Signals;
  private readonly process: Process;
  private readonly readings: Readings;
  private readonly modelError: Float64Array;
  private readonly latest: {
    started: number;
    readonly innovation: Float64Array;
    readonly innovationDeviation: Float64Array;
  };

  constructor(
    private readonly filter: Filter,
    { params, signals, process }: Setup,
  ) {
    this.params = params;
    this.signals = signals;
    this.process = process;
    this.period = params.sampleTime;
    this.offset = params.offset;
    this.shown = [...estimatesOf(signals, process), ...(process.model.states.length > 0 ? [show('state', 0)] : [])];
    this.readings = new Readings(process.size, process.assumed.measurementNoise);
    const perReading = (): Float64Array => new Float64Array(process.readings);
    this.modelError = perReading();
    this.latest = { started: 0, innovation: perReading(), innovationDeviation: perReading() };
    this.state = { filter: filter.state, now: process.now, latest: this.latest, variances: this.readings.variances };
  }

  start(tick: Tick): void {
    this.filter.observe();
    this.write(tick);
  }

  output(tick: Tick): void {
    if (this.latest.started && !this.filter.predict()) tick.warn(NO_STEP);
    this.latest.started = 1;
    this.process.now.time = tick.t;
    if (this.params.timing === 'corrected') this.correct(tick);
    this.filter.observe();
    this.write(tick);
  }

  update(tick: Tick): void {
    if (this.params.timing === 'predicted') this.correct(tick);
  }

  protected write({ outputs }: Tick): void {
    const { mean, factor } = this.filter;
    for (const { port, deviationPort, column } of this.shown) {
      const values = outputs[port];
      const deviations = outputs[deviationPort];
      dense.copy(values, mean, values.length, 0, column);
      for (let i = 0; i < values.length; i++) deviations[i] = factor.deviation(column + i);
    }
    const { latest, readings, modelError } = this;
    this.process.addModelError(mean, 0, modelError.fill(0), 0);
    for (let j = 0; j < outputs.innovation.length; j++) {
      outputs.innovation[j] = latest.innovation[j];
      outputs.innovationDeviation[j] = latest.innovationDeviation[j];
      outputs.modelError[j] = modelError[j];
      outputs.measurementNoise[j] = Math.sqrt(readings.variances[j]);
    }
  }

  private correct(tick: Tick): void {
    const { filter, readings, latest } = this;
    readPorts(tick, this.signals.inputs, this.process.now.inputs);
    readings.values.set(this.process.assumed.virtualReadings);
    const hasReadings = readPorts(tick, this.signals.measured, readings.values);
    latest.innovation.fill(0);
    if (!hasReadings) return;
    if (!filter.observe()) {
      tick.warn(NO_CORRECTION);
      return;
    }
    for (let j = 0; j < readings.count; j++) {
      latest.innovation[j] = readings.innovation(j, filter.mean);
      latest.innovationDeviation[j] = Math.sqrt(this.variance(j) + readings.variances[j]);
    }
    if (!filter.correct(readings)) tick.warn(NO_CORRECTION);
    else if (this.params.adaptation > 0 && filter.observe()) this.adapt();
  }

  /** What is left of an innovation after the correction, plus the variance that is left, averages to the noise's. */
  private adapt(): void {
    const { readings } = this;
    for (let j = 0; j < readings.count; j++) {
      if (!readings.has(j)) continue;
      const seen = readings.innovation(j, this.filter.mean) ** 2 + this.variance(j);
      const least = (1e-3 * this.process.assumed.measurementNoise[j]) ** 2;
      // One wild reading, or one member on a steep end of a curve, must not deafen the filter for the rest of the run.
      const most = LARGEST_SURPRISE ** 2 * readings.variances[j];
      readings.variances[j] += this.params.adaptation * (Math.min(Math.max(seen, least), most) - readings.variances[j]);
    }
  }

  private variance(reading: number): number {
    return this.filter.factor.deviation(this.readings.firstColumn + reading) ** 2;
  }
}
