/** What a sampled block works on. The runtime reuses it and its arrays, so copy whatever must last. */
export interface Tick<Inputs extends string = string, Outputs extends string = string> {
  readonly t: number;
  /** An unwired optional input is empty. */
  readonly inputs: Readonly<Record<Inputs, Float64Array>>;
  /** They hold their values between hits, and start at zero. */
  readonly outputs: Readonly<Record<Outputs, Float64Array>>;
  stop(reason: string): void;
  /** Tells the user, once for each different message. */
  warn(message: string): void;
}

/**
 * Plain TypeScript that runs at sample hits. Where hits coincide, each block's `output` runs after those of the
 * blocks that feed it, and then every `update` runs.
 */
export interface SampledBehaviour<Inputs extends string = string, Outputs extends string = string> {
  /** Hits are at `offset + k * period`, in seconds. */
  readonly period?: number;
  readonly offset?: number;
  /** The time of one more hit, for a block that keeps its own clock. It is asked after every event. */
  nextHit?(): number;
  /**
   * All that changes in a run, as an object of numbers, arrays, typed arrays and more such objects. The methods close
   * over it; the runtime saves it, and restores it in place.
   */
  readonly state?: object;
  /** Sets the outputs that hold until the first hit. Inputs have no values yet. */
  start?(tick: Tick<Inputs, Outputs>): void;
  output(tick: Tick<Inputs, Outputs>): void;
  update?(tick: Tick<Inputs, Outputs>): void;
  /** Sees the inputs just before and just after every event of the diagram, where they may jump. */
  observe?(tick: Tick<Inputs, Outputs>): void;
}
