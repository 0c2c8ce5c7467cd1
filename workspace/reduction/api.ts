import type { Diagram, Json } from '../../core/diagram.ts';

export const REDUCTION_METHODS = ['residue-grouping', 'dmd'] as const;

export interface ReduceOptions {
  /** By default the block called `cell`, or else the only one with states and inputs. */
  readonly block?: string;
  /** `residue-grouping`, the default, derives a model from the block's cell. `dmd` learns one from trials of any block. */
  readonly method?: (typeof REDUCTION_METHODS)[number];
  /**
   * Modes for each part, or one number for all but the electrolyte's. In residue grouping the parts are `negative` (5),
   * `positive` (5) and `electrolyte` (1), or `electrodes` for modes that both share. In `dmd` they are vectors of states (6).
   */
  readonly orders?: number | Readonly<Record<string, number>>;
  /** Residue grouping: a part's poles in 1/s, in place of fitted ones. */
  readonly poles?: Readonly<Record<string, readonly number[]>>;
  /** Residue grouping: the highest frequency to follow, in Hz. By default 10. */
  readonly bandwidth?: number;
  /** Residue grouping: linearise the model at the block's state of charge. */
  readonly linear?: boolean;
  /** `dmd`: the model's step, in seconds. By default 1. */
  readonly sampleTime?: number;
  /** `dmd`: the block's longest step in the trials, in seconds. By default it takes one for each sample. */
  readonly maxStep?: number;
  /** `dmd`: the inputs to drive. By default, those that must be wired. */
  readonly inputs?: readonly string[];
  /** `dmd`: the signals to give, at any depth. By default, the block's outputs. */
  readonly outputs?: readonly string[];
  /** `dmd`: the runs to learn from, as the `dmd-ekf` block takes them. */
  readonly trials?: Json;
}

/** A part of a reduced model, with modes of its own. */
export interface ReducedPart {
  readonly name: string;
  readonly order: number;
  /** From residue grouping, in 1/s. */
  readonly poles?: readonly number[];
  /** From `dmd`: the largest magnitude of an eigenvalue. Above 1 the part is unstable. */
  readonly spectralRadius?: number;
}

export interface OutputError {
  readonly name: string;
  readonly unit?: string;
  readonly rms: number;
  readonly largest: number;
}

export interface Reduction {
  /** A subsystem. */
  readonly diagram: Diagram;
  readonly states: number;
  readonly parts: readonly ReducedPart[];
  /** Against the block, under random pulses that played no part in the reduction. */
  readonly errors: readonly OutputError[];
  readonly warnings: readonly string[];
}
