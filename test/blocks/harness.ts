import { expect } from 'vitest';
import { solveDiagram } from '../support/simulate.ts';

export const TIGHT = { rtol: 1e-9, atol: 1e-11 };

/** A source given as an expression in time. */
export const signal = (expression, unit = undefined) => ({
  type: 'function',
  params: { expression, inputs: [], ...(unit && { unit }) },
});

/** One block, named `it`, with a source on each listed input: an expression in `t`, or a block. */
export function around(type, params, sources = {}, outputs = ['out']) {
  const ports = Object.keys(sources);
  const blockOf = (source) => (typeof source === 'object' ? source : signal(source));
  return {
    blocks: {
      it: { type, params },
      ...Object.fromEntries(ports.map((port) => [`${port}Source`, blockOf(sources[port])])),
    },
    wires: ports.map((port) => [`${port}Source.out`, `it.${port}`]),
    record: Object.fromEntries(outputs.map((port) => [port, `it.${port}`])),
  };
}

/** The value at a recorded time; after the jump, if there is one. */
export function valueAt(result, name, time) {
  const row = result.time.findLastIndex((t) => Math.abs(t - time) < 1e-9);
  if (row < 0) throw new Error(`No row at t = ${time}`);
  const width = result.signals[name].length / result.time.length;
  return width === 1 ? result.signals[name][row] : [...result.signals[name].subarray(row * width, (row + 1) * width)];
}

export function sample(diagram, times, solver = {}, name = 'out') {
  const result = solveDiagram(diagram, { solver: { ...TIGHT, stop: times.at(-1), ...solver }, output: { times } });
  return times.map((time) => valueAt(result, name, time));
}

export function expectClose(actual, expected, tolerance = 1e-7) {
  const [found, wanted] = [[actual].flat(2), [expected].flat(2)];
  const snapped = found.map((value, i) => (Math.abs(value - wanted[i]) <= tolerance ? wanted[i] : value));
  expect(snapped).toEqual(wanted);
}

export const expectCurve = (diagram, times, exact, tolerance = 1e-7, solver = {}) =>
  expectClose(sample(diagram, times, solver), times.map(exact), tolerance);

/** The times at which a recorded signal jumps. */
export const jumpTimes = ({ time, signals }, name) =>
  [...time].filter((t, i) => i > 0 && t === time[i - 1] && Math.abs(signals[name][i] - signals[name][i - 1]) > 1e-6);

/** The integral of a block's output, at a tolerance so loose that only events can make it right. */
export function looseIntegral(diagram, stop, method = 'auto') {
  const integrated = {
    blocks: { ...diagram.blocks, area: { type: 'integrator' } },
    wires: [...diagram.wires, ['it.out', 'area.in']],
    record: { area: 'area.out' },
  };
  return solveDiagram(integrated, { solver: { stop, method, rtol: 1e-2, atol: 1e-4 } }).final.area;
}
