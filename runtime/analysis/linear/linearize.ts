import { InputError, SolverError } from '../../../core/problems.ts';
import { multiplyUnits } from '../../../core/units.ts';
import type { Simulation } from '../../api.ts';
import { Tangents } from '../../model/tangents.ts';
import type { CompiledSimulation } from '../../simulation.ts';
import type { Dae } from '../../solvers/dae.ts';
import type { Complex, Linearization, LinearizeOptions, PointValue, Work } from './api.ts';
import { describe, readFrequencies, respond } from './descriptor.ts';
import { type OpenLoop, openLoop } from './open-loop.ts';
import { findOperatingPoint } from './operating-point.ts';
import { findPoles, sizeOf } from './poles.ts';
import { findRanks } from './ranks.ts';

/** The matrices are dense, and the poles cost the cube of this. */
const MOST_STATES = 2000;

function stateSpace(
  { plan, inputs }: OpenLoop,
  dae: Dae,
  outputCount: number,
): Pick<Linearization, 'A' | 'B' | 'C' | 'D'> {
  const [stateCount, inputCount, parameterCount] = [plan.states.length, plan.inputAddresses.length, plan.slots.length];
  const count = inputs.length;
  const causes = new Float64Array((inputCount + parameterCount) * count);
  for (const [j, input] of inputs.entries()) for (const cause of input.causes) causes[cause * count + j] = 1;
  const [rates, outputs] = [stateCount, outputCount].map((rows) => ({
    byState: new Float64Array(rows * stateCount),
    along: {
      count,
      states: new Float64Array(stateCount * count),
      inputs: causes,
      parameters: causes.subarray(inputCount * count),
      result: new Float64Array(rows * count),
    },
  }));
  const tangents = new Tangents(plan, dae, outputCount);
  tangents.seed(rates);
  if (!tangents.followConstraints()) {
    const { block, text } = dae.system.describeVariable(dae.linear.singularRow);
    const hint = 'If an input cuts the loop that determined it, choose another input.';
    throw new SolverError(dae.time, { block, message: `The equations do not determine ${text} here.`, hint });
  }
  tangents.writeRates(rates);
  tangents.writeOutputs(outputs);
  const rowsOf = (matrix: Float64Array, rows: number, columns: number): number[][] =>
    Array.from({ length: rows }, (_, i) => Array.from(matrix.subarray(i * columns, (i + 1) * columns), (x) => x + 0));
  return {
    A: rowsOf(rates.byState, stateCount, stateCount),
    B: rowsOf(rates.along.result, stateCount, count),
    C: rowsOf(outputs.byState, outputCount, stateCount),
    D: rowsOf(outputs.along.result, outputCount, count),
  };
}

function valuesAt({ plan, inputs, outputs }: OpenLoop, dae: Dae): Pick<Linearization, 'states' | 'inputs' | 'outputs'> {
  const { memory, at } = dae;
  const causes = [...plan.inputAddresses, ...plan.slots.map(({ index }) => at.parameters + index)];
  const values = [...dae.machine.kernel(plan.outputProgram).run()];
  const shape = plan.shapeOf(dae);
  let output = -1;
  dae.evaluate();
  return {
    states: shape.states.map(({ name, unit }, k) => ({
      name,
      unit,
      value: memory[at.y + plan.states[k]],
      rate: memory[at.f + plan.states[k]] + 0,
    })),
    inputs: inputs.map(({ name, unit, causes: [cause] }) => ({ name, unit, value: memory[causes[cause]] })),
    outputs: shape.outputs.map(({ name, unit }, k): PointValue => {
      const element = /\[\d+\]$/.exec(name)?.[0] ?? '';
      if (element === '' || element === '[0]') output++;
      return { name: outputs[output] + element, unit, value: values[k] };
    }),
  };
}

/** Whole decades, from one below the slowest pole to one above the fastest, with the peak of each resonance. */
function spanning(poles: readonly Complex[]): number[] {
  const decades = poles.filter((pole) => sizeOf(pole) > 0).map((pole) => Math.log10(sizeOf(pole) / (2 * Math.PI)));
  const [low, high] = [Math.floor(decades[0] ?? -2) - 1, Math.ceil(decades.at(-1) ?? 2) + 1];
  const peaks = poles
    .filter(({ real, imaginary }) => imaginary > Math.abs(real) && real !== 0)
    .flatMap(({ real, imaginary }) =>
      [-0.9, -0.4, 0, 0.4, 0.9].map((side) => (imaginary + side * real) / (2 * Math.PI)),
    );
  return [...new Set([...readFrequencies({ low: 10 ** low, high: 10 ** high }), ...peaks])].sort((a, b) => a - b);
}

export function* linearizing(simulation: Simulation, options: LinearizeOptions = {}): Work<Linearization> {
  const { compiled } = simulation as CompiledSimulation;
  const given = options.frequencies && readFrequencies(options.frequencies);
  const loop = openLoop(compiled, options.inputs, options.outputs);
  if (loop.plan.states.length > MOST_STATES) {
    const message = `A linear model may have ${MOST_STATES} states, and this would have ${loop.plan.states.length}.`;
    throw new InputError({ message, hint: 'Use coarser meshes. An impedance spectrum has no such limit.' });
  }
  const dae = yield* findOperatingPoint(compiled, loop, options);
  const system = describe(loop, dae);
  const point = valuesAt(loop, dae);
  const matrices = stateSpace(loop, dae, point.outputs.length);
  const poles = yield* findPoles(matrices.A);
  const ranks = yield* findRanks(system, poles);
  const frequencies = given ?? spanning(poles);
  const responses = (yield* respond(system, frequencies)).flatMap((row, i) =>
    row.map((response, j) => {
      const [input, output] = [point.inputs[j], point.outputs[i]];
      return { input: input.name, output: output.name, unit: multiplyUnits(output.unit, input.unit, -1), ...response };
    }),
  );
  return { time: dae.time, ...point, ...matrices, poles, ranks, frequencies, responses, notes: loop.notes };
}
