import { type Json, own } from '../../core/diagram.ts';
import type { ModelSource } from '../../core/model.ts';
import type { NumericContext } from '../../core/params.ts';
import { didYouMean, InputError, quote, SolverError } from '../../core/problems.ts';
import type { Run, RunOptions, SavedState } from '../api.ts';
import type { CompiledDiagram } from '../compile/diagram.ts';
import { numberOf, type Slot } from '../compile/parameters.ts';
import { AFFECTS, type LinkedSignal } from '../compile/system.ts';
import { VARIES } from '../graph/graph.ts';
import type { Kernel } from '../kernels/program.ts';
import type { CompiledModel } from '../model/source.ts';
import type { Rows, Stop, Summary } from '../results.ts';
import { prepareSensitivities } from '../sensitivity/request.ts';
import { Sensitivities } from '../sensitivity/sensitivities.ts';
import { Bdf } from '../solvers/bdf.ts';
import type { Dae } from '../solvers/dae.ts';
import { LOOP_SOLVERS, METHODS } from '../solvers/methods.ts';
import { Events } from './events.ts';
import { Recorder, toChannel } from './recorder.ts';
import { Sampler } from './sampler.ts';
import { restoreState, saveState } from './saved-state.ts';
import type { Settings } from './settings.ts';
import { Stepper } from './stepper.ts';

const MOST_WARNINGS = 100;
const ROUNDING = 1e-13;

/** One run of a compiled diagram, on a machine that it borrows. */
export class DiagramRun implements Run {
  readonly settings: Settings;
  readonly warnings: string[] = [];
  readonly recorder: Recorder;
  private readonly dae: Dae;
  private readonly events: Events;
  private readonly sampler: Sampler;
  private readonly stepper: Stepper;
  private readonly pins: Map<Slot, number>;
  private readonly signals: readonly LinkedSignal[];
  private readonly probes = new Map<string, Kernel>();
  private readonly releases: (() => void)[] = [];
  private firstTotals: number[] = [];
  private solveMs = 0;
  /** An input or a parameter has changed, and the diagram has not followed yet. */
  private isBehind = false;

  constructor(
    private readonly compiled: CompiledDiagram,
    options: RunOptions,
  ) {
    const began = performance.now();
    this.pins = compiled.readPins(options.set ?? {});
    const parameters = compiled.parametersWith(this.pins);
    this.signals = options.record ? compiled.signalsOf(options.record) : compiled.recorded;
    const derivatives = options.sensitivities?.length
      ? prepareSensitivities(compiled, options.sensitivities, this.signals, this.pins.keys())
      : undefined;
    if (derivatives && options.from) throw new InputError('Sensitivities must be followed from the start of a run.');
    this.settings = compiled.settingsFor(
      derivatives ? { ...options, solver: { ...options.solver, method: 'bdf' } } : options,
      this.pins,
    );
    const method = METHODS[this.settings.method];
    compiled.system.space.runs++;
    const dae = compiled.pool.take(!method.isExplicit || compiled.system.hasUnknowns);
    this.dae = dae;
    this.releases.push(() => compiled.pool.release(dae));
    dae.setParameters(parameters);

    const warn = (message: string): void => {
      if (this.warnings.length < MOST_WARNINGS && !this.warnings.includes(message)) this.warnings.push(message);
    };
    const numeric: NumericContext = {
      number: (expr) => numberOf(expr, parameters),
      model: (source: ModelSource) => (source as CompiledModel).factory(parameters, this.releases),
    };
    const newton = LOOP_SOLVERS[this.settings.loops].create(dae, this.settings.loopTolerance);
    const follower = derivatives && new Sensitivities(derivatives.plan, dae, derivatives.count);
    const context = { dae, newton, step: this.settings.step, warn };
    const solver = follower ? new Bdf(context, follower) : method.create(context);
    this.events = new Events(dae, newton, warn, follower);
    this.sampler = new Sampler(compiled.sampled, dae, this.events, numeric, warn);
    const nodes = this.signals.flatMap((signal) => signal.nodes);
    const { system } = compiled;
    const probe = system.probe(nodes);
    const sources = [dae.machine.kernel(probe), ...(follower ? [follower.rowsOf(nodes)] : [])];
    this.recorder = new Recorder(dae, [...this.signals.map(toChannel), ...(derivatives?.channels ?? [])], sources, {
      needed: follower ? undefined : system.fewVariablesOf(probe),
      // Solving for the unknowns again moves them within the tolerance.
      noise: nodes.map((node) =>
        system.graph.varies[node] & VARIES.unknown ? Math.min(this.settings.rtol, 1e-4) : ROUNDING,
      ),
    });
    this.stepper = new Stepper(dae, solver, this.events, this.sampler, this.recorder, this.settings);

    this.sampler.start();
    dae.writeInitialValues();
    follower?.begin();
    dae.setTolerances(this.settings.rtol, this.settings.atol);
    if (options.from) this.restore(options.from);
    else this.begin();
    this.firstTotals = [...this.totals()];
    this.solveMs = performance.now() - began;
  }

  get time(): number {
    return this.dae.time;
  }

  get stop(): Stop | undefined {
    return this.stepper.stop;
  }

  setInput(name: string, value: number): void {
    const { system } = this.compiled;
    const { inputs } = system.wiring.flat.top;
    const port = inputs.get(name);
    if (!port)
      throw new InputError({
        message: `The diagram has no input ${quote(name)}.`,
        hint: didYouMean(name, inputs.keys()),
      });
    if (typeof value !== 'number') throw new InputError({ port: name, message: 'An input must be a number.' });
    const addresses = system.addresses.get(port);
    if (!addresses) throw new InputError({ port: name, message: 'An optional input needs a default to be set.' });
    if (!this.isBehind && addresses.some((address) => this.dae.memory[address] !== value)) this.prepareChange();
    for (const address of addresses) this.dae.write(address, value);
  }

  setParameter(name: string, value: Json): void {
    const pins = new Map([...this.pins, ...this.compiled.readPins({ [name]: value })]);
    const parameters = this.compiled.parametersWith(pins);
    for (const [slot, pinned] of pins) this.pins.set(slot, pinned);
    if (!this.isBehind) this.prepareChange();
    this.dae.setParameters(parameters);
    this.dae.disturbed |= AFFECTS.rates | AFFECTS.constraints;
  }

  advanceTo(time: number): boolean {
    if (!(time >= this.time)) throw new InputError(`The run is at ${this.time} s, and cannot go back to ${time} s.`);
    this.advance(time, Infinity);
    return !this.stop;
  }

  /** Steps towards `time`, but pauses after `milliseconds` or once `values` numbers are waiting. */
  advance(time: number, milliseconds: number, values = Infinity): void {
    const began = performance.now();
    try {
      this.catchUp();
      for (let count = 1; !this.stop && this.time < time && this.recorder.pending < values; count++) {
        this.stepper.step(time);
        if (milliseconds < Infinity && count % 4 === 0 && performance.now() - began > milliseconds) break;
      }
    } finally {
      this.solveMs += performance.now() - began;
    }
  }

  read(signal: string, index = 0): number {
    let kernel = this.probes.get(signal);
    if (!kernel) {
      const { system } = this.compiled;
      const path = own(this.compiled.diagram.record, signal) ?? signal;
      const { nodes } = this.signals.find(({ name }) => name === signal) ?? system.signal(path);
      kernel = this.dae.machine.kernel(system.probe(nodes));
      this.probes.set(signal, kernel);
    }
    if (kernel.values[index] === undefined) throw new InputError(`${quote(signal)} has no element ${index}.`);
    this.catchUp();
    return kernel.run()[index];
  }

  takeRows(): Rows {
    return this.recorder.take();
  }

  snapshot(): SavedState {
    this.catchUp();
    return saveState(this.dae, this.sampler.states());
  }

  restore(state: SavedState): void {
    restoreState(state, this.dae, this.sampler.states());
    this.isBehind = false;
    this.dae.disturbed |= AFFECTS.rates | AFFECTS.constraints;
    this.settings.outputs?.moveBeyond(this.time);
    this.sampler.resume();
    this.stepper.resume();
  }

  summary(): Summary {
    const { system, compileMs } = this.compiled;
    const totals = this.totals();
    const balances = system.totals.map(({ name, unit }, i) => {
      const [initial, final] = [this.firstTotals[i], totals[i]];
      return [
        name,
        { unit, initial, final, relativeChange: final === initial ? 0 : (final - initial) / Math.abs(initial) },
      ];
    });
    const reported = this.dae.machine.kernel(system.programs.reports).run();
    return {
      stop: this.stop ?? { kind: 'end', reason: 'not finished', time: this.time },
      final: this.recorder.final(),
      stats: {
        method: this.settings.method,
        unknowns: system.size,
        ...this.dae.counts,
        compileMs,
        solveMs: this.solveMs,
      },
      balances: Object.fromEntries(balances),
      reports: Object.fromEntries(system.reports.map(({ name, unit }, i) => [name, { value: reported[i], unit }])),
      warnings: [...this.warnings],
    };
  }

  /** Gives its machines back. The run must not be used afterwards. */
  release(): void {
    for (const release of this.releases.splice(0)) release();
  }

  private begin(): void {
    const { dae } = this;
    const { system, memory, at } = dae;
    const bad = system.variables.findIndex((_, i) => !Number.isFinite(memory[at.y + i]));
    if (bad >= 0) {
      const { block, text } = system.describeVariable(bad);
      throw new SolverError(0, { block, message: `The initial value of ${text} is not a finite number.` });
    }
    this.events.start();
    this.stepper.begin();
  }

  private totals(): Float64Array {
    return this.dae.machine.kernel(this.compiled.system.programs.totals).run();
  }

  private prepareChange(): void {
    if (!this.settings.outputs) this.recorder.record();
    this.isBehind = true;
  }

  private catchUp(): void {
    if (!this.isBehind || this.stop) return;
    this.isBehind = false;
    this.stepper.follow();
  }
}
