import { dense, type ModelFactory, type SampledBehaviour, type Tick } from '../../../core/index.ts';
import { INITIAL_INPUTS, lookUp } from '../setup/defaults.ts';
import type { Signals } from '../setup/signals.ts';
import { readPorts } from '../setup/signals.ts';
import { unscented } from '../sigma-points.ts';
import { Shells } from './shells.ts';
import { type SharedCell, SurfaceFilter } from './surface-filter.ts';

export interface SwitchedSettings {
  readonly model: ModelFactory;
  readonly sampleTime: number;
  readonly offset: number;
  readonly timing: 'predicted' | 'corrected';
  readonly electrodes: 'switched' | 'positive' | 'negative';
  readonly measurementNoise: number;
  readonly surfaceNoise: number;
  readonly kappa: number;
  readonly negativeParticle: string;
  readonly positiveParticle: string;
}

const [NONE, NEGATIVE, POSITIVE] = [0, 1, 2];
const NO_SOLUTION = "The observer's model has no solution near its estimate, so a sample was skipped.";

/** Runs a model open loop, and lets one of its two surface filters correct it at each sample. */
export class SwitchedObserver implements SampledBehaviour {
  readonly period: number;
  readonly offset: number;
  readonly state: object;
  private readonly cell: SharedCell;
  /** The negative electrode's, then the positive's. */
  private readonly filters: SurfaceFilter[];
  private readonly outputs: Float64Array;
  private readonly latest: { electrode: number; readonly correction: Float64Array };

  constructor(
    private readonly settings: SwitchedSettings,
    private readonly signals: Signals,
  ) {
    const model = settings.model.create(signals.request);
    const point = model.initial();
    const inputs = Float64Array.from(model.inputs, ({ unit }) => lookUp(INITIAL_INPUTS, unit) ?? 0);
    const { measurementNoise, kappa, surfaceNoise } = settings;
    this.cell = { model, point, inputs, measurementNoise, rule: unscented(1, 0, kappa) };
    this.filters = [settings.negativeParticle, settings.positiveParticle].map(
      (path) => new SurfaceFilter(this.cell, new Shells(settings.model, signals.request, inputs, path), surfaceNoise),
    );
    this.period = settings.sampleTime;
    this.offset = settings.offset;
    this.outputs = new Float64Array(model.outputs.length);
    this.latest = { electrode: NONE, correction: new Float64Array(point.states.length) };
    this.state = { point, inputs, factors: this.filters.map(({ factor }) => factor), latest: this.latest };
  }

  start(tick: Tick): void {
    this.write(tick);
  }

  output(tick: Tick): void {
    const { model, point, inputs } = this.cell;
    const duration = tick.t - point.time;
    if (duration > 0) {
      if (this.latest.electrode !== NONE) this.filters[this.latest.electrode - 1].predict(duration);
      if (!model.step(point, inputs, duration)) tick.warn(NO_SOLUTION);
      for (const { shells } of this.filters) shells.confine(point.states);
    }
    point.time = tick.t;
    if (this.settings.timing === 'corrected') this.correct(tick);
    this.write(tick);
  }

  update(tick: Tick): void {
    if (this.settings.timing === 'predicted') this.correct(tick);
  }

  private correct(tick: Tick): void {
    const { filters, latest } = this;
    const { point, inputs } = this.cell;
    const voltage = tick.inputs.voltage[0];
    const isSwitched = this.settings.electrodes === 'switched';
    readPorts(tick, this.signals.inputs, inputs);
    latest.electrode = this.choose(voltage);
    latest.correction.set(point.states);
    for (let i = 0; i < filters.length; i++) {
      if (i + 1 !== latest.electrode) filters[i].reset();
      else if (!filters[i].correct(voltage, voltage - this.outputs[0], isSwitched)) tick.warn(NO_SOLUTION);
    }
    for (let i = 0; i < point.states.length; i++) latest.correction[i] = point.states[i] - latest.correction[i];
  }

  /** Filling the negative surface raises the voltage, and filling the positive one lowers it. */
  private choose(voltage: number): number {
    const { model, point, inputs } = this.cell;
    const { electrodes } = this.settings;
    if (!Number.isFinite(voltage) || !model.output(point, inputs, this.outputs)) return NONE;
    const isNegative = electrodes === 'switched' ? voltage > this.outputs[0] : electrodes === 'negative';
    return isNegative ? NEGATIVE : POSITIVE;
  }

  private write({ outputs: ports }: Tick): void {
    const { model, point, inputs } = this.cell;
    model.output(point, inputs, this.outputs);
    for (const { port, start, units } of this.signals.estimated)
      dense.copy(ports[port], this.outputs, units.length, 0, start);
    ports.state.set(point.states);
    ports.correction.set(this.latest.correction);
    ports.electrode[0] = this.latest.electrode;
  }
}
