// Draws a linear system with offsets as a subsystem, with a port for each of a model's inputs and outputs.

import { namesOf, placesOf } from '../../blocks/observers/setup/signals.ts';
import { portName } from '../../blocks/shared/ports.ts';
import type { Diagram, Json } from '../../core/diagram.ts';
import type { Model, ModelVariable } from '../../core/model.ts';
import { InputError } from '../../core/problems.ts';
import { Drawing } from './drawing.ts';

type Matrix = readonly (readonly number[])[];

/** Inputs come with a last element of 1, which carries the offsets. */
export interface LinearSystem {
  /** Undefined in continuous time. */
  readonly sampleTime?: number;
  readonly A: Matrix;
  readonly B: Matrix;
  /** For each output, a row over the states and then the inputs. */
  readonly readout: Matrix;
  /** Where the model has a `soc`: its value, and how the first states change with it. They are 0 at that value. */
  readonly start?: { readonly soc: number; readonly slope: readonly number[] };
}

/** A learned step has an eigenvalue of 1 that must stay so over many steps, so nearly all digits are kept. */
const tidy = (matrix: Matrix): Json => matrix.map((row) => row.map((value) => Number(value.toPrecision(13))));

export function drawLinearSystem(system: LinearSystem, model: Model, name: string, description: string): Diagram {
  const { sampleTime, start } = system;
  const portsOf = (variables: readonly ModelVariable[]) =>
    namesOf(variables).map((signal) => {
      const places = placesOf(signal, variables);
      return { port: portName(signal), places, unit: variables[places[0]].unit };
    });
  const [inputs, outputs] = [portsOf(model.inputs), portsOf(model.outputs)];
  const drawing = new Drawing();
  drawing.add('one', 'constant', { value: 1 });
  const parts = [...inputs.map(({ port }) => `inputs.${port}`), 'one.out'];
  const gather = (block: string, sources: readonly string[]): void => {
    const names = sources.map((_, i) => `in${i + 1}`);
    drawing.add(
      block,
      'mux',
      { inputs: sources.length },
      Object.fromEntries(names.map((port, i) => [port, sources[i]])),
    );
  };
  gather('drive', parts);
  const initial = start?.slope.map((slope) => (slope === 0 ? 0 : `${slope} * (soc - ${start.soc})`)) ?? 0;
  drawing.add(
    'modes',
    sampleTime === undefined ? 'state-space' : 'discrete-state-space',
    { A: tidy(system.A), B: tidy(system.B), initial, ...(sampleTime !== undefined && { sampleTime }) },
    { in: 'drive.out' },
  );
  gather('terms', ['modes.state', 'drive.out']);
  for (const { port, places, unit } of outputs) {
    const gain = tidy(places.map((place) => system.readout[place]));
    drawing.add(`${port}Gain`, 'matrix-gain', { gain, ...(unit && { unit }) }, { in: 'terms.out' });
    drawing.feed('outputs', { [port]: `${port}Gain.out` });
  }
  const declared = (ports: typeof inputs) =>
    Object.fromEntries(ports.map(({ port, unit }) => [port, unit ? { unit } : {}]));
  return drawing.finish({
    name,
    description,
    ...(start && { params: { soc: { unit: '1', default: start.soc, doc: 'The state of charge at the start.' } } }),
    inputs: declared(inputs),
    outputs: declared(outputs),
  });
}

/** How a model's first states change with its `soc`, if it has one. */
export function startOf(model: Model): { soc: number; slope: Float64Array } | undefined {
  const soc = model.value('soc');
  if (soc === undefined) return undefined;
  const change = soc > 0.5 ? -0.1 : 0.1;
  const from = model.initial().states;
  return { soc, slope: model.initial({ soc: soc + change }).states.map((value, i) => (value - from[i]) / change) };
}

/** A model's tangent in its initial state, with no input. */
export function tangentOf(model: Model): LinearSystem {
  const [states, inputs] = [model.states.length, new Float64Array(model.inputs.length)];
  const rowsOf = (count: number, evaluate: Model['rates']): number[][] => {
    const [values, byState, byInput] = [1, states, inputs.length].map((width) => new Float64Array(count * width));
    if (!evaluate.call(model, model.initial(), inputs, values, { byState, byInput })) {
      throw new InputError('The model has no solution at that state of charge.');
    }
    return Array.from(values, (value, i) => [
      ...byState.subarray(i * states, (i + 1) * states),
      ...byInput.subarray(i * inputs.length, (i + 1) * inputs.length),
      value,
    ]);
  };
  const [rates, start] = [rowsOf(states, model.rates), startOf(model)];
  return {
    A: rates.map((row) => row.slice(0, states)),
    B: rates.map((row) => row.slice(states)),
    readout: rowsOf(model.outputs.length, model.output),
    start: start && { soc: start.soc, slope: Array.from(start.slope, (slope) => Number(slope.toPrecision(12))) },
  };
}
