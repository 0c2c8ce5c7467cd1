import {
  InputError,
  type InputPort,
  type ModelRequest,
  type ModelShape,
  type OutputPort,
  type Ports,
  quote,
  type Tick,
} from '../../../core/index.ts';
import { portName } from '../../shared/ports.ts';
import type { SignalParams } from './params.ts';

/** A named scalar or vector, within one of the lists of a model's shape. */
export interface Span {
  readonly name: string;
  readonly port: string;
  readonly start: number;
  readonly units: readonly (string | undefined)[];
}

/** Which of a model's signals an observer reads and writes. Its outputs start with the measured ones, then the conserved. */
export interface Signals {
  readonly request: ModelRequest;
  readonly shape: ModelShape;
  readonly inputs: readonly Span[];
  readonly measured: readonly Span[];
  readonly conserved: readonly Span[];
  readonly estimated: readonly Span[];
  readonly parameters: readonly Span[];
}

const withoutIndex = (name: string): string => name.replace(/\[\d+\]$/, '');
const distinct = (names: readonly string[]): string[] => [...new Set(names)];

/** The places of a variable, of a vector's elements, or of all the variables inside a block. */
export function placesOf(name: string, variables: readonly { readonly name: string }[]): number[] {
  const matches = (other: string): boolean =>
    other === name || withoutIndex(other) === name || other.startsWith(`${name}.`);
  return variables.flatMap((variable, i) => (matches(variable.name) ? [i] : []));
}

export const namesOf = (variables: readonly { readonly name: string }[]): string[] =>
  distinct(variables.map(({ name }) => withoutIndex(name)));

function spansOf(names: readonly string[], variables: ModelShape['outputs']): Span[] {
  return names.map((name) => {
    const isPart = (variable: { name: string }): boolean => [variable.name, withoutIndex(variable.name)].includes(name);
    const units = variables.filter(isPart).map(({ unit }) => unit);
    return { name, port: portName(name), start: variables.findIndex(isPart), units };
  });
}

function defaultMeasured(outputs: readonly string[]): string[] {
  if (outputs.includes('voltage')) return ['voltage'];
  if (outputs.length === 1) return [...outputs];
  throw new InputError({
    param: 'measured',
    message: "Say which of the model's signals are measured.",
    hint: `Its outputs are: ${outputs.join(', ')}.`,
  });
}

export function resolveSignals(params: SignalParams): Signals {
  const outputs = namesOf(params.model.ports().outputs);
  const measured = distinct(params.measured ?? defaultMeasured(outputs));
  if (measured.length === 0) throw new InputError({ param: 'measured', message: 'Name at least one signal.' });
  const conserved = distinct(params.conserved).filter((name) => !measured.includes(name));
  const parameters = distinct(params.parameters);
  const scalarsOf = (names: readonly string[]): string[] =>
    params.model
      .shape({ inputs: params.inputs, outputs: names })
      .outputs.flatMap(({ name }) => (names.includes(name) ? [name] : []));
  const estimated = distinct(params.estimated ?? scalarsOf(outputs).filter((name) => !parameters.includes(name)));
  const request = {
    inputs: params.inputs,
    outputs: distinct([...measured, ...conserved, ...estimated]),
    parameters,
    maxStep: params.maxStep,
  };
  const shape = params.model.shape(request);
  if (shape.states.length + parameters.length === 0) {
    throw new InputError({ param: 'model', message: 'The model has no state, and no parameter is to be estimated.' });
  }
  return {
    request,
    shape,
    inputs: spansOf(namesOf(shape.inputs), shape.inputs),
    measured: spansOf(measured, shape.outputs),
    conserved: spansOf(conserved, shape.outputs),
    estimated: spansOf(estimated, shape.outputs),
    parameters: spansOf(parameters, shape.parameters),
  };
}

export function collectPorts<Port>(entries: readonly (readonly [name: string, port: Port])[]): Record<string, Port> {
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i);
  if (!twice) return Object.fromEntries(entries);
  throw new InputError({
    message: `Two of the observer's ports would be named ${quote(twice[0])}.`,
    hint: 'Leave one out of "measured", "estimated" or "parameters", or rename it in the model.',
  });
}

const sharedUnit = (variables: readonly { readonly unit?: string }[]): string | undefined =>
  variables.every(({ unit }) => unit === variables[0].unit) ? variables[0]?.unit : undefined;

export function inputPorts({ inputs, measured }: Signals, timing: SignalParams['timing']): Record<string, InputPort> {
  const read = timing === 'predicted' ? 'update' : 'now';
  const input = ({ port, units }: Span, doc: string): [string, InputPort] => [
    port,
    { doc, unit: units[0], width: units.length, read },
  ];
  return collectPorts([
    ...inputs.map((span) => input(span, `The plant's \`${span.name}\`, taken to hold until the next sample.`)),
    ...measured.map((span) => input(span, `The measured \`${span.name}\`. A reading that is NaN is skipped.`)),
  ]);
}

export function observerPorts(params: SignalParams, more: Readonly<Record<string, OutputPort>> = {}): Required<Ports> {
  const signals = resolveSignals(params);
  const { shape, measured, estimated, parameters } = signals;
  const measuredCount = measured.flatMap(({ units }) => units).length;
  const estimate = ({ name, port, units }: Span): [string, OutputPort][] => [
    [port, { doc: `The estimate of \`${name}\`.`, unit: units[0], width: units.length }],
    [`${port}Deviation`, { doc: 'Its standard deviation.', unit: units[0], width: units.length }],
  ];
  const perReading = { unit: sharedUnit(shape.outputs.slice(0, measuredCount)), width: measuredCount };
  const perState = { width: shape.states.length };
  const state: [string, OutputPort][] = [
    ['state', { doc: "The model's whole state, for a controller on the same model.", ...perState }],
    ['stateDeviation', { doc: 'Its standard deviations.', ...perState }],
  ];
  return {
    inputs: inputPorts(signals, params.timing),
    outputs: collectPorts<OutputPort>([
      ...[...estimated, ...parameters].flatMap(estimate),
      ...(shape.states.length > 0 ? state : []),
      ['innovation', { doc: 'Each latest reading less its prediction; 0 if it was missing.', ...perReading }],
      ['innovationDeviation', { doc: 'The standard deviation that the observer expected of it.', ...perReading }],
      ['modelError', { doc: "The part of each measured signal that is put down to the model's error.", ...perReading }],
      ['measurementNoise', { doc: "Each reading's noise, as given or as adapted.", ...perReading }],
      ...Object.entries(more),
    ]),
  };
}

/** Copies the finite values of some ports into `target`. False if there were none. */
export function readPorts(tick: Tick, spans: readonly Span[], target: Float64Array): boolean {
  let found = false;
  for (const { port, start } of spans) {
    const values = tick.inputs[port];
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) continue;
      target[start + i] = values[i];
      found = true;
    }
  }
  return found;
}
