/** A named scalar of a model. */
export interface ModelVariable {
  /** A path inside the model, with `[i]` on an element of a vector. */
  readonly name: string;
  readonly unit?: string;
}

export interface ModelState extends ModelVariable {
  /** Its usual magnitude. */
  readonly scale: number;
  readonly min: number;
  readonly max: number;
}

/** The sizes and names of a compiled model. Vectors are spread out, so these lists index the arrays directly. */
export interface ModelShape {
  readonly states: readonly ModelState[];
  readonly inputs: readonly ModelVariable[];
  readonly outputs: readonly ModelVariable[];
  readonly parameters: readonly ModelVariable[];
}

/** One copy of a model. It is plain data, so it can live in a sampled block's state. */
export interface ModelPoint {
  time: number;
  readonly states: Float64Array;
  /** The values of the requested parameters, in this copy. */
  readonly parameters: Float64Array;
  /** Algebraic unknowns and discrete memory, which the model keeps up to date. */
  readonly internal: Float64Array;
}

/** Row-major matrices to fill, with one row for each state or output. Those left out are not computed. */
export interface ModelJacobians {
  readonly byState?: Float64Array;
  readonly byInput?: Float64Array;
  readonly byParameter?: Float64Array;
  readonly along?: ModelDirections;
}

/**
 * Derivatives along a few directions, which cost far less than whole Jacobians. Each array has a column for each
 * direction, and `result = byState * states + byInput * inputs + byParameter * parameters`.
 */
export interface ModelDirections {
  readonly count: number;
  readonly states: Float64Array;
  readonly inputs?: Float64Array;
  readonly parameters?: Float64Array;
  readonly result: Float64Array;
}

/** Row `i` has the entries from `starts[i]` up to `starts[i + 1]`. */
export interface SparseMatrix {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/**
 * A model's derivatives with its unknowns kept, which leaves them sparse. The columns are the variables, the inputs and
 * the parameters, in that order. Each call overwrites the values, and leaves the rest as it is.
 */
export interface ModelEquations {
  /** For each variable, its place among the states, or -1 for an unknown. */
  readonly stateOf: Int32Array;
  /** For each variable: of a state's rate, or of the constraint that fixes an unknown. */
  readonly rows: SparseMatrix;
  readonly outputs: SparseMatrix;
}

/**
 * A subsystem as a discrete-time map, for observers and controllers. Algebraic unknowns are solved inside, and are
 * eliminated from every Jacobian. A method returns false where the equations have no solution; the point is then as it was.
 */
export interface Model extends ModelShape {
  /** A copy in the initial state, optionally with other values of its parameters: `initial({ soc: 0.5 })`. */
  initial(values?: Readonly<Record<string, number>>): ModelPoint;
  copy(from: ModelPoint, to: ModelPoint): void;
  /** Advances `point` by `duration` under constant inputs. The Jacobians are those of exactly this map. */
  step(point: ModelPoint, inputs: Float64Array, duration: number, jacobians?: ModelJacobians): boolean;
  output(point: ModelPoint, inputs: Float64Array, outputs: Float64Array, jacobians?: ModelJacobians): boolean;
  /** The states' rates of change, with the continuous-time Jacobians. */
  rates(point: ModelPoint, inputs: Float64Array, rates: Float64Array, jacobians?: ModelJacobians): boolean;
  /** Undefined where the equations have no solution. */
  linearise(point: ModelPoint, inputs: Float64Array): ModelEquations | undefined;
  /** The value of a number parameter of the model or its cell, such as `soc` or `cell.capacity`, if it has one. */
  value(name: string): number | undefined;
}

export interface ModelRequest {
  /** The input ports to drive. By default, those that must be wired. */
  readonly inputs?: readonly string[];
  /** Output ports, or signals at any depth, such as `negativeParticle.surface`. */
  readonly outputs: readonly string[];
  /** Parameters that may differ between copies, and that Jacobians are taken by. */
  readonly parameters?: readonly string[];
  /** `step` takes equal steps of a stiff one-step method, none longer than this. By default it takes one. */
  readonly maxStep?: number;
}

/** A `model` parameter while a diagram compiles. Asking twice for the same thing compiles once. */
export interface ModelSource {
  readonly type: string;
  /** The model's own ports. */
  ports(): { inputs: readonly (ModelVariable & { optional: boolean })[]; outputs: readonly ModelVariable[] };
  shape(request: ModelRequest): ModelShape;
}

/** A `model` parameter while a diagram runs. */
export interface ModelFactory extends ModelSource {
  create(request: ModelRequest): Model;
}
