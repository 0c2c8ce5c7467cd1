import { cholesky, dot, solveCholesky } from '../../../core/linear-algebra/index.ts';
import { intoCube, type LeastSquares, type Search } from './search.ts';

/** How many random points are tried in place of a start that cannot be solved. */
const OTHER_STARTS = 30;
/** As shares of the largest curvature. */
const DAMPING = { first: 1e-3, least: 1e-14 };
/** The search ends once a step can gain less than this share of the cost. */
const TOLERANCE = 1e-6;
/** It also ends after so many steps in a row that each gained less than this share, as along a flat valley. */
const CRAWL = { steps: 4, gain: 1e-4 };
const SHORTEST_STEP = 1e-10;

/** The damped step. A coordinate that would leave the cube stops at its face, and the others are solved for again. */
function boundedStep({ gradient, gram }: LeastSquares, point: Float64Array, damping: number): Float64Array {
  const size = point.length;
  const step = new Float64Array(size);
  const isPressed = (i: number): boolean => point[i] === (gradient[i] > 0 ? 0 : 1);
  let free = [...point.keys()].filter((i) => !isPressed(i));
  while (free.length > 0) {
    const matrix = Float64Array.from(
      free.flatMap((i) => free.map((j) => gram[i * size + j] + (i === j ? damping : 0))),
    );
    const solution = Float64Array.from(free, (i) => -gradient[i] - dot(gram, step, size, i * size));
    if (!cholesky(matrix, free.length)) return boundedStep({ gradient, gram, cost: 0 }, point, 10 * damping);
    solveCholesky(matrix, solution, free.length);
    const reach = free.map((i, k) =>
      solution[k] === 0 ? Infinity : ((solution[k] > 0 ? 1 : 0) - point[i]) / solution[k],
    );
    const first = reach.indexOf(Math.min(...reach));
    if (!(reach[first] < 1)) {
      for (const [k, i] of free.entries()) step[i] = solution[k];
      break;
    }
    step[free[first]] = (solution[first] > 0 ? 1 : 0) - point[free[first]];
    free = free.toSpliced(first, 1);
  }
  return step;
}

const promisedGain = ({ gradient, gram }: LeastSquares, step: Float64Array): number =>
  step.reduce((gain, move, i) => gain - move * (2 * gradient[i] + dot(gram, step, step.length, i * step.length)), 0);

/**
 * Levenberg-Marquardt within bounds, with Nielsen's (1999) control of the damping. The damping is the same along each
 * axis of the cube, so a parameter with little effect stays near its start until the others have settled.
 */
export const levenbergMarquardt: Search = function* (objective, start, { iterations = 100 }, random) {
  let point = start;
  let here = objective.linearise(point);
  for (let tries = 0; here.cost === Infinity && tries < OTHER_STARTS; tries++) {
    yield { best: { point, cost: here.cost }, iteration: 0 };
    point = start.map(() => random.uniform());
    here = objective.linearise(point);
  }
  yield { best: { point, cost: here.cost }, iteration: 0 };

  let damping = DAMPING.first;
  let [rejections, crawls] = [0, 0];
  for (let iteration = 1; here.cost < Infinity && crawls < CRAWL.steps; iteration++) {
    const curvature = Math.max(...point.map((_, i) => here.gram[i * point.length + i]));
    if (!(curvature > 0)) break;
    const step = boundedStep(here, point, damping * curvature);
    const promised = promisedGain(here, step);
    const isSlight = (gain: number): boolean => Math.abs(gain) <= TOLERANCE * here.cost;
    if (step.every((move) => Math.abs(move) < SHORTEST_STEP) && (rejections > 0 || damping === DAMPING.least)) break;
    if (
      isSlight(promised) &&
      (rejections > 0 || isSlight(promisedGain(here, boundedStep(here, point, DAMPING.least * curvature))))
    )
      break;
    if (iteration > iterations) return false;

    const trial = point.map((x, i) => intoCube(x + step[i]));
    const there = objective.linearise(trial);
    const gain = here.cost - there.cost;
    if (gain > 0) {
      damping = Math.max(DAMPING.least, damping * Math.max(0.1, 1 - (2 * Math.max(gain / promised, 0) - 1) ** 3));
      crawls = gain < CRAWL.gain * here.cost ? crawls + 1 : 0;
      [point, here, rejections] = [trial, there, 0];
    } else damping *= 4 * 2 ** rejections++;
    yield { best: { point, cost: here.cost }, iteration };
  }
  return true;
};
