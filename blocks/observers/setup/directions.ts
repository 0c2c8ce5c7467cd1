import { dense, didYouMean, InputError, type Model, quote } from '../../../core/index.ts';
import { type Defaults, lookUp, RELATIVE } from './defaults.ts';
import { type NamedValues, UNNAMED } from './named-values.ts';
import { namesOf, placesOf } from './signals.ts';

/** How the initial state moves with a parameter, or undefined if it does not. */
function initialSlope(model: Model, name: string): Float64Array | undefined {
  const value = model.value(name);
  if (value === undefined) return undefined;
  const size = 1e-3 * (Math.abs(value) || 1);
  const from = model.initial().states;
  const slopeOver = (change: number): Float64Array =>
    model.initial({ [name]: value + change }).states.map((state, i) => (state - from[i]) / change);
  // Either side may be past the parameter's bounds, and one that shapes the equations cannot change at all.
  for (const change of [-size, size]) {
    try {
      const slope = slopeOver(change);
      return slope.some((entry) => entry !== 0) ? slope : undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** Rows whose outer products add up to a covariance, which may be singular. */
export function covarianceRows(model: Model, matrix?: readonly (readonly number[])[]): Float64Array[] {
  if (!matrix) return [];
  const size = model.states.length;
  if (matrix.length !== size || matrix[0].length !== size) {
    throw new InputError(`The model has ${size} states, so this must be ${size} by ${size}.`);
  }
  const rest = Float64Array.from(matrix.flat());
  const roundOff = (i: number, j: number): number => 1e-10 * Math.sqrt(Math.abs(matrix[i][i] * matrix[j][j]));
  const rows: Float64Array[] = [];
  for (let k = 0; k < size; k++) {
    const variance = rest[k * size + k];
    if (variance <= roundOff(k, k)) continue;
    const row = rest.slice(k * size, (k + 1) * size).map((entry) => entry / Math.sqrt(variance));
    for (let i = 0; i < size; i++) dense.addScaled(rest, row, -row[i], size, i * size);
    rows.push(row);
  }
  if (rest.every((entry, k) => Math.abs(entry) <= 1e4 * roundOff(Math.floor(k / size), k % size))) return rows;
  throw new InputError('A covariance must be symmetric and positive semi-definite.');
}

/**
 * Turns deviations by name into directions over the model's states and estimated parameters, each one deviation long.
 * A parameter such as `soc` moves all the states together, as it does at the start, so what the model conserves stays
 * conserved. States that are named themselves vary independently.
 */
export function directionsOf(
  model: Model,
  kind: 'initialDeviation' | 'processNoise',
  given: NamedValues,
  defaults: Defaults,
  statesNeedDefaults: boolean,
): Float64Array[] {
  const variables = [...model.states, ...model.parameters];
  const count = model.states.length;
  const first = model.initial().parameters;
  const together = new Map<string, number>();
  const alone = variables.map((_, i) =>
    i < count
      ? 0
      : (lookUp(defaults[kind], variables[i].name) ?? RELATIVE[kind].parameter * (Math.abs(first[i - count]) || 1)),
  );
  const assign = (places: readonly number[], values: readonly number[] | undefined): void => {
    for (const [k, value] of (values ?? []).entries()) alone[places[k]] = value;
  };
  const setsState = (name: string): boolean =>
    placesOf(name, model.parameters).length === 0 && !!initialSlope(model, name);

  const states = [...model.states.keys()];
  if (setsState('soc')) {
    for (const [name, value] of Object.entries(statesNeedDefaults ? defaults[kind] : {})) together.set(name, value);
    const [unnamed] = given.get(UNNAMED, ['1']) ?? [];
    if (unnamed !== undefined) together.set('soc', unnamed);
  } else {
    const usual = statesNeedDefaults && !initialSlope(model, 'soc') ? RELATIVE[kind].state : 0;
    const units = model.states.map(({ unit }) => unit);
    assign(states, given.get(UNNAMED, units) ?? model.states.map(({ scale }) => usual * scale));
  }
  for (const name of given.names) {
    const places = placesOf(name, variables);
    const units = places.map((i) => variables[i].unit);
    if (setsState(name)) together.set(name, given.get(name, [undefined])?.[0] ?? 0);
    else if (places.length > 0) assign(places, given.get(name, units));
    else if (model.value(name) === undefined) {
      const message = `${quote(name)} is neither a state nor a parameter of the model.`;
      throw new InputError({ message, hint: didYouMean(name, [...together.keys(), ...namesOf(variables)]) });
    } else if (!together.has(name)) {
      const message = `${quote(name)} does not set the model's initial state.`;
      throw new InputError({ message, hint: 'To estimate it, list it under "parameters".' });
    }
  }

  const rows: Float64Array[] = [];
  const add = (slope: Float64Array | undefined, deviation: number, place?: number): void => {
    const row = new Float64Array(variables.length);
    if (slope) dense.addScaled(row, slope, deviation, count);
    if (place !== undefined) row[place] = deviation;
    if (row.some((entry) => entry !== 0)) rows.push(row);
  };
  for (const [name, deviation] of together) if (setsState(name)) add(initialSlope(model, name), deviation);
  for (const [i, deviation] of alone.entries()) {
    const movesState = i >= count && kind === 'initialDeviation';
    if (deviation > 0) add(movesState ? initialSlope(model, variables[i].name) : undefined, deviation, i);
  }
  return rows;
}
