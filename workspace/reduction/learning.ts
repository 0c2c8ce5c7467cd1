// A block's dynamics by dynamic mode decomposition with control, and its outputs by least squares on the modes.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { type Field, isKept, learnModel, MOST_RADIUS } from '../../blocks/observers/models/learned.ts';
import { spectralRadius } from '../../blocks/observers/models/mode-decomposition.ts';
import { runTrial, type Trial } from '../../blocks/observers/models/trials.ts';
import * as dense from '../../core/linear-algebra/index.ts';
import type { Model } from '../../core/model.ts';
import { InputError } from '../../core/problems.ts';
import type { ReducedPart } from './api.ts';
import { type LinearSystem, startOf } from './linear-system.ts';

/** Fields that move together, as two electrodes' lithium does, leave directions that no trial tells apart. */
const NOISE_FLOOR = 1e-4;

export const isUnstable = ({ spectralRadius = 0 }: ReducedPart): boolean => spectralRadius > MOST_RADIUS;

/** The rows that best give `targets` from `terms`, each of which has a row for each sample. */
function regress(terms: number[][], targets: number[][]): number[][] {
  const matrix = new Matrix(terms);
  const sizes = terms[0].map((_, j) => matrix.getColumnVector(j).norm() || 1);
  const svd = new SingularValueDecomposition(matrix.divRowVector(sizes), { autoTranspose: true });
  const inverses = svd.diagonal.map((value) => (value > NOISE_FLOOR * svd.diagonal[0] ? 1 / value : 0));
  const along = new Matrix(targets).transpose().mmul(svd.leftSingularVectors).mulRowVector(inverses);
  return along.mmul(svd.rightSingularVectors.transpose()).divRowVector(sizes).to2DArray();
}

export function learnSystem(
  model: Model,
  fields: readonly Field[],
  trials: readonly Trial[],
  sampleTime: number,
): { system: LinearSystem; parts: ReducedPart[] } {
  const { steps, inputSizes } = learnModel(model, fields, trials, sampleTime);
  const order = steps.reduce((total, { dynamics }) => total + dynamics.order, 0);
  if (order === 0) throw new InputError({ message: 'No state moved in the trials.', hint: 'Drive the inputs harder.' });
  const [A, B]: number[][][] = [[], []];
  for (const { dynamics } of steps) {
    const [first, width] = [A.length, inputSizes.length + 1];
    for (let k = 0; k < dynamics.order; k++) {
      const row = new Float64Array(order);
      dense.copy(row, dynamics.transition, dynamics.order, first, k * dynamics.order);
      A.push([...row]);
      B.push([...inputSizes, 1].map((size, i) => dynamics.byInput[k * width + i] / size));
    }
  }

  const modesOf = (change: Float64Array): number[] =>
    steps.flatMap(({ field, dynamics }) => {
      const scaled = Float64Array.from(field.places, (place) => change[place] / model.states[place].scale);
      return Array.from({ length: dynamics.order }, (_, k) =>
        dense.dot(dynamics.basis, scaled, scaled.length, k * scaled.length),
      );
    });
  const parts = steps.map(({ field, dynamics }) => ({
    name: field.name,
    order: dynamics.order,
    spectralRadius: spectralRadius(dynamics),
  }));

  // The outputs are fitted to the modes as they run on their own, so that the fit does not lean on what they get wrong.
  const runsFree = !parts.some(isUnstable);
  const [origin, point, outputs] = [model.initial().states, model.initial(), new Float64Array(model.outputs.length)];
  const step = A.map((row, i) => Float64Array.from([...row, ...B[i]]));
  const [terms, targets]: number[][][] = [[], []];
  for (const trial of trials) {
    let modes: number[] | undefined;
    for (const { before, inputs, age } of runTrial(model, trial, sampleTime)) {
      const now = Float64Array.of(...(modes ?? modesOf(before.map((value, i) => value - origin[i]))), ...inputs, 1);
      if (runsFree) modes = step.map((row) => dense.dot(row, now, now.length));
      point.states.set(before);
      if (!isKept(age) || !model.output(point, inputs, outputs)) continue;
      terms.push([...now]);
      targets.push([...outputs]);
    }
  }
  const start = startOf(model);
  const readout = regress(terms, targets);
  return { system: { sampleTime, A, B, readout, start: start && { ...start, slope: modesOf(start.slope) } }, parts };
}
