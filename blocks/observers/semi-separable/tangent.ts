import { InputError, type Model, type ModelEquations, type ModelPoint } from '../../../core/index.ts';
import type { Process } from '../process.ts';
import { Algebra } from './algebra.ts';
import { Chain, cutIntoSlices, type Entry, orderVariables } from './chain.ts';
import { apply, type SemiSeparable, zeros } from './matrix.ts';
import { columnsOf, scratch } from './tile.ts';

/** With more signals than this between two slices, a model is no chain, and the dense filter is faster. */
const MOST_SIGNALS = 100;

/** `source` is its place among the derivatives of the model's equations, or -1 on a diagonal that has none. */
type Derivative = Entry & { readonly source: number };

/**
 * A process's derivatives as semi-separable matrices. The variables are the process's columns and then the model's
 * unknowns, which link the slices and are eliminated along the chain. Results are over the columns alone, in the order
 * of `columns`, and each column is measured in its scale.
 */
export class Tangent {
  /** The columns that each slice has. */
  readonly slices: readonly (readonly number[])[];
  readonly columns: readonly number[];
  readonly scales: Float64Array;
  readonly algebra: Algebra;
  /** From one sample to the next, as of the last `findTransition`. */
  readonly transition: SemiSeparable;
  /** For each of the model's outputs, as of the last `findGradients`. */
  readonly gradients: readonly Float64Array[];
  /** The variable that each column of the model's equations is, or -1. */
  private readonly variableOf: Int32Array;
  /** Each variable's place along the chain. */
  private readonly placeOf: Int32Array;
  private readonly derivatives: readonly Derivative[];
  private readonly chain: Chain;
  private readonly inverse: SemiSeparable;
  private readonly work: readonly Float64Array[];
  private readonly errors: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly process: Process,
  ) {
    const equations = model.linearise(model.initial(), process.now.inputs);
    if (!equations)
      throw new InputError({ param: 'model', message: 'The model has no solution in its initial state.' });
    const { size } = process;
    const count = size + equations.stateOf.length - model.states.length;
    this.variableOf = this.numberVariables(equations);
    this.derivatives = this.listDerivatives(equations);
    const slices = cutIntoSlices(orderVariables(count, this.derivatives)).map((slice) => slice.sort((a, b) => a - b));
    this.chain = new Chain(slices, this.derivatives);
    if (this.chain.matrix.some(({ lower, upper }) => Math.max(lower.give.rows, upper.give.rows) > MOST_SIGNALS)) {
      const hint = 'Use an "ekf", or on a ladder set "direct" to false.';
      throw new InputError({ param: 'model', message: "The model's variables do not form a chain.", hint });
    }
    this.slices = slices.map((slice) => slice.filter((variable) => variable < size));
    this.columns = this.slices.flat();
    this.placeOf = new Int32Array(count);
    for (const [place, variable] of slices.flat().entries()) this.placeOf[variable] = place;
    const spread = (i: number): number => Math.hypot(...process.initialSpread.map((row) => row[i]));
    this.scales = Float64Array.from(
      { length: count },
      (_, i) => model.states[i]?.scale ?? ((i < size && spread(i)) || 1),
    );
    this.algebra = new Algebra(slices.length);
    [this.inverse, this.transition] = [0, 1].map(() => zeros(slices.map(() => 0)));
    this.gradients = model.outputs.map(() => new Float64Array(size));
    this.work = [0, 1, 2].map(() => new Float64Array(count));
    this.errors = new Float64Array(process.readings);
  }

  /** Tustin's rule, as `2 (I - A h/2)^-1 - I`. Disturbances hold over the sample, and then fade. */
  findTransition(point: ModelPoint): boolean {
    const { algebra, inverse, process, transition } = this;
    if (!this.factor(point, process.assumed.sampleTime / 2)) return false;
    algebra.multiply(inverse, algebra.backward, algebra.forward);
    for (let i = 0; i < inverse.length; i++) {
      const { diagonal, lower, upper } = inverse[i];
      const columns = this.slices[i];
      const size = columns.length;
      const slice = transition[i];
      slice.diagonal.clear(size, size).add(diagonal, 2).addIdentity(-1);
      slice.lower.set(columnsOf(lower.give, 0, size), lower.pass, scratch(lower.take.rows, size).add(lower.take, 2));
      slice.upper.set(scratch(upper.give.rows, size).add(upper.give, 2), upper.pass, columnsOf(upper.take, 0, size));
      for (let k = 0; k < size; k++) {
        // A disturbance depends on nothing, so its diagonal is all that its row has.
        const place = columns[k] - process.firstDisturbance;
        if (place >= 0) slice.diagonal.values[k * size + k] *= process.disturbances[place].memory;
      }
    }
    return true;
  }

  findGradients(point: ModelPoint): boolean {
    const { algebra, process, variableOf, placeOf, scales, columns, errors } = this;
    const equations = this.factor(point, 0);
    if (!equations) return false;
    const { starts, columns: sources, values } = equations.outputs;
    const row = this.work[0];
    for (let j = 0; j < this.gradients.length; j++) {
      row.fill(0);
      for (let k = starts[j]; k < starts[j + 1]; k++) {
        const variable = variableOf[sources[k]];
        if (variable >= 0) row[placeOf[variable]] = values[k] * scales[variable];
      }
      for (let column = process.firstDisturbance; j < process.readings && column < process.size; column++) {
        const unit = this.work[2];
        unit[column] = scales[column];
        process.addModelError(unit, 0, errors.fill(0), 0);
        unit[column] = 0;
        row[placeOf[column]] += errors[j];
      }
      apply(this.work[1], algebra.backward, row, true);
      apply(row, algebra.forward, this.work[1], true);
      for (let k = 0; k < columns.length; k++) this.gradients[j][k] = row[placeOf[columns[k]]];
    }
    return true;
  }

  /** Factorises `M - duration J` in the rows of the states, and `-J` in those of the unknowns. */
  private factor(point: ModelPoint, duration: number): ModelEquations | undefined {
    const { process, scales, derivatives, chain } = this;
    const equations = this.model.linearise(point, process.now.inputs);
    for (let k = 0; equations && k < derivatives.length; k++) {
      const { row, column, source } = derivatives[k];
      const isUnknown = row >= process.size;
      const slope = source < 0 ? 0 : (equations.rows.values[source] * scales[column]) / scales[row];
      chain.set(k, isUnknown ? -slope : Number(row === column) - duration * slope);
    }
    return equations && this.algebra.factor(chain.matrix) ? equations : undefined;
  }

  /** An input counts only through the disturbance that adds to it. */
  private numberVariables({ stateOf }: ModelEquations): Int32Array {
    const { model, process } = this;
    let next = process.size;
    const disturbing = (input: number): number => {
      const place = process.disturbances.findIndex((other) => other.input === input && other.reading === undefined);
      return place < 0 ? -1 : process.firstDisturbance + place;
    };
    return Int32Array.from([
      ...Array.from(stateOf, (state) => (state < 0 ? next++ : state)),
      ...model.inputs.map((_, input) => disturbing(input)),
      ...model.parameters.map((_, k) => model.states.length + k),
    ]);
  }

  private listDerivatives({ rows: { starts, columns }, stateOf }: ModelEquations): Derivative[] {
    const { variableOf } = this;
    const list: Derivative[] = [];
    for (let i = 0; i < stateOf.length; i++) {
      for (let source = starts[i]; source < starts[i + 1]; source++) {
        const column = variableOf[columns[source]];
        if (column >= 0) list.push({ row: variableOf[i], column, source });
      }
    }
    const withDiagonal = new Set(list.flatMap(({ row, column }) => (row === column ? [row] : [])));
    for (let i = 0; i < this.process.size; i++) if (!withDiagonal.has(i)) list.push({ row: i, column: i, source: -1 });
    return list;
  }
}
