/** What an observer assumes where it is told nothing. These tables are all that it knows about cells. */
export interface Defaults {
  /** By the name of a parameter that sets the model's initial state. */
  readonly initialDeviation: Readonly<Record<string, number>>;
  readonly processNoise: Readonly<Record<string, number>>;
  /** By the unit of a measured signal. */
  readonly modelError: Readonly<Record<string, number>>;
  readonly gainError: Readonly<Record<string, number>>;
}

export const DEFAULTS: Defaults = {
  initialDeviation: { soc: 0.25, temperature: 2 },
  processNoise: { soc: 1e-5, temperature: 0.02 },
  modelError: { V: 0.01 },
  gainError: { V: 0.2 },
};

/** A settled gain has forgotten how wrong the first guess was, so only its process noise can make it converge. */
export const STEADY_DEFAULTS: Defaults = {
  ...DEFAULTS,
  processNoise: { ...DEFAULTS.processNoise, soc: 1e-4 },
  modelError: {},
  gainError: {},
};

export const MEASUREMENT_NOISE: Readonly<Record<string, number>> = { V: 0.005, K: 0.2 };
export const OTHER_MEASUREMENT_NOISE = 0.01;

/** On a conserved signal, as a fraction of its first value. */
export const VIRTUAL_NOISE = 1e-4;

/** On a current, as a fraction of `cell.oneC`. */
export const CURRENT_NOISE = 0.002;

export const INITIAL_INPUTS: Readonly<Record<string, number>> = { K: 298.15 };

export const SIGNAL_BOUNDS = { min: { soc: 0 }, max: { soc: 1 } } as const;

/** Fractions of a state's scale, in a model with no `soc`, and of an estimated parameter's first value. */
export const RELATIVE = {
  initialDeviation: { state: 1, parameter: 0.2 },
  processNoise: { state: 1e-3, parameter: 1e-5 },
} as const;

/** An estimated parameter keeps its sign, and at least this fraction of its first value. */
export const LEAST_PARAMETER_FRACTION = 0.01;

export const lookUp = (table: Readonly<Record<string, number>>, key = ''): number | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;
