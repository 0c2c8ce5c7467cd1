import { dot } from '../../../core/linear-algebra/index.ts';
import { InputError, SolverError } from '../../../core/problems.ts';
import type { LeastSquares, Objective } from '../search/search.ts';
import type { Values } from '../subject.ts';
import type { Experiment, Prediction } from './experiment.ts';
import type { Series } from './measurements.ts';
import { fromShare, stretchAt, toShare } from './parameters.ts';
import type { Variable } from './variables.ts';

/** Of a range. It must be wide enough to stand clear of the solver's own error. */
const DIFFERENCE_STEP = 1e-4;

/** What the searches of one fit share. */
export interface Ledger {
  /** The best so far. */
  readonly values: Map<Variable, number>;
  /** For each series that is fitted, what its squared errors are multiplied by. */
  readonly weights: ReadonlyMap<Series, number>;
  evaluations: number;
  failures: number;
  firstFailure?: SolverError | InputError;
}

/** One series' errors, and their derivatives by some coordinates of the cube. */
export interface Residuals {
  readonly series: Series;
  readonly errors: Float64Array;
  readonly coordinates: readonly number[];
  readonly slopes: readonly Float64Array[];
}

/** Adds `weight` times J'J to `gram`, which is `size` by `size`. */
export function addGram(gram: Float64Array, size: number, { coordinates, slopes }: Residuals, weight: number): void {
  for (const [a, i] of coordinates.entries()) {
    for (const [b, j] of coordinates.entries())
      gram[i * size + j] += weight * dot(slopes[a], slopes[b], slopes[a].length);
  }
}

export const valuesFor = (experiment: Experiment, values: ReadonlyMap<Variable, number>): Values =>
  Object.fromEntries(
    [...values].flatMap(([{ range, experiments }, value]) =>
      experiments.includes(experiment) ? [[range.handle, value]] : [],
    ),
  );

/** The weighted errors of some series, as a function of some variables, whose ranges make the unit cube. */
export class Misfit implements Objective {
  private readonly experiments: readonly Experiment[];

  constructor(
    private readonly ledger: Ledger,
    readonly variables: readonly Variable[],
    private readonly series: ReadonlySet<Series>,
  ) {
    const reached = new Set(variables.flatMap(({ experiments }) => experiments));
    this.experiments = [...reached].filter((experiment) => experiment.series.some((each) => series.has(each)));
  }

  get point(): Float64Array {
    return Float64Array.from(this.variables, (variable) =>
      toShare(variable.range, this.ledger.values.get(variable) as number),
    );
  }

  /** Makes this the best point so far. */
  adopt(point: Float64Array): void {
    for (const [variable, value] of this.valuesAt(point)) this.ledger.values.set(variable, value);
  }

  cost(point: Float64Array): number {
    return this.evaluate(point, false).cost;
  }

  linearise(point: Float64Array): LeastSquares {
    return this.evaluate(point, true);
  }

  /** Throws where the diagram cannot be solved. */
  *residuals(point: Float64Array, needsSlopes: boolean): Generator<Residuals> {
    for (const experiment of this.experiments) {
      const coordinates = [...point.keys()].filter(
        (i) => needsSlopes && this.variables[i].experiments.includes(experiment),
      );
      const { values, slopes } = this.predict(experiment, point, coordinates);
      for (const [k, series] of experiment.series.entries()) {
        if (!this.series.has(series)) continue;
        yield {
          series,
          coordinates,
          slopes: slopes[k],
          errors: values[k].map((value, row) => value - series.measured[row]),
        };
      }
    }
  }

  private evaluate(point: Float64Array, needsSlopes: boolean): LeastSquares {
    const { ledger } = this;
    const size = needsSlopes ? point.length : 0;
    const [gradient, gram] = [new Float64Array(size), new Float64Array(size * size)];
    let [cost, count] = [0, 0];
    ledger.evaluations++;
    try {
      for (const residuals of this.residuals(point, needsSlopes)) {
        const { series, errors, coordinates, slopes } = residuals;
        const weight = ledger.weights.get(series) as number;
        cost += weight * dot(errors, errors, errors.length);
        for (const [a, i] of coordinates.entries()) gradient[i] += weight * dot(slopes[a], errors, errors.length);
        addGram(gram, size, residuals, weight);
        count++;
      }
    } catch (error) {
      if (!(error instanceof SolverError || error instanceof InputError)) throw error;
      ledger.failures++;
      ledger.firstFailure ??= error;
      return { cost: Infinity, gradient, gram };
    }
    if (!gram.every(Number.isFinite)) cost = Infinity;
    return { cost: cost / count, gradient: gradient.map((x) => x / count), gram: gram.map((x) => x / count) };
  }

  private valuesAt(point: Float64Array): Map<Variable, number> {
    const moved = this.variables.map((variable, i) => [variable, fromShare(variable.range, point[i])] as const);
    return new Map([...this.ledger.values, ...moved]);
  }

  private predict(experiment: Experiment, point: Float64Array, coordinates: readonly number[]): Prediction {
    const ranges = coordinates.map((i) => this.variables[i].range);
    const set = valuesFor(experiment, this.valuesAt(point));
    if (experiment.hasExactSlopes) {
      const { values, slopes, earlyStop } = experiment.predict(
        set,
        ranges.map(({ handle }) => handle),
      );
      const stretches = ranges.map((range) => stretchAt(range, set[range.handle] as number));
      const stretched = slopes.map((list) => list.map((slope, a) => slope.map((x) => x * stretches[a])));
      // Sensitivities do not say how the values at an early stop move with its time.
      if (!earlyStop || coordinates.length === 0) return { values, slopes: stretched };
    }
    const { values } = experiment.predict(set);
    const differences = coordinates.map((i, a) => {
      const step = point[i] > 0.5 ? -DIFFERENCE_STEP : DIFFERENCE_STEP;
      const moved = experiment.predict({ ...set, [ranges[a].handle]: fromShare(ranges[a], point[i] + step) });
      return moved.values.map((list, k) => list.map((value, row) => (value - values[k][row]) / step));
    });
    return { values, slopes: values.map((_, k) => differences.map((list) => list[k])) };
  }
}
