import type { ObservedModel } from '../models/affine.ts';
import { Process } from '../process.ts';
import { type Assumptions, assume } from './assumptions.ts';
import { DEFAULTS, type Defaults } from './defaults.ts';
import type { ObserverParams } from './params.ts';
import { resolveSignals, type Signals } from './signals.ts';

/** What an observer's parameters come to, at the start of a run. */
export interface Setup {
  readonly params: ObserverParams;
  readonly signals: Signals;
  readonly process: Process;
}

export interface SetupOptions {
  readonly defaults?: Defaults;
  /** Gives the model that the filter is to run, in place of the one that was named. */
  simplify?(model: ObservedModel, assumed: Assumptions): ObservedModel;
}

export function setUp(params: ObserverParams, { defaults = DEFAULTS, simplify }: SetupOptions = {}): Setup {
  const signals = resolveSignals(params);
  const model = params.model.create(signals.request);
  const assumed = assume(model, signals, params, defaults);
  return { params, signals, process: new Process(simplify?.(model, assumed) ?? model, assumed) };
}
