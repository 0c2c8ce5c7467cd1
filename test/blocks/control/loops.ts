import { solveDiagram } from '../../support/simulate.ts';

const equations = (params) => ({ type: 'equations', params });

/** `x' = v`, `v' = u`, which a step of second order gets exactly. */
export const cart = (x = 1, v = 0) =>
  equations({ inputs: ['u'], states: { x, v }, equations: ['der(x) = v', 'der(v) = u'] });

/** `v` is the rate of the angle `x`, which is 0 hanging down. */
export const pendulum = (x = 0, v = 0) =>
  equations({ inputs: ['u'], states: { x, v }, equations: ['der(x) = v', 'der(v) = u - 9.81 * sin(x) - 0.1 * v'] });

/** A store `x` that `u` fills, with an output `y` that `u` moves at once. */
export const tank = (output = 'y = x + 0.5 * u', x = 0) =>
  equations({ inputs: ['u'], states: { x }, equations: ['der(x) = u', output] });

/** A controller that is given the plant's true state. Its model is the plant, unless its params name another. */
export function loop(type, plant, params, { blocks = {}, wires = [] } = {}) {
  const states = Object.keys(plant.params.states);
  const inputs = plant.params.inputs.filter((name) => !params.disturbances?.includes(name));
  const signals = (block, names) => names.map((name) => [name, `${block}.${name}`]);
  const assigned = plant.params.equations.flatMap((text) => /^([a-z]\w*) =/.exec(text)?.[1] ?? []);
  return {
    blocks: {
      plant,
      controller: { type, params: { model: plant, ...params } },
      state: { type: 'mux', params: { inputs: states.length } },
      ...blocks,
    },
    wires: [
      ...inputs.map((name) => [`controller.${name}`, `plant.${name}`]),
      ...states.map((name, i) => [`plant.${name}`, `state.in${i + 1}`]),
      ['state.out', 'controller.state'],
      ...wires,
    ],
    record: Object.fromEntries([
      ...signals('plant', [...states, ...assigned]),
      ...signals('controller', [...inputs, 'status', 'activeLimit']),
    ]),
    solver: { rtol: 1e-10, atol: 1e-10 },
  };
}

/** Each signal just after each sample, with `before` for the values just before it. */
export function runSamples(diagram, count, period = 1) {
  const { time, signals, warnings } = solveDiagram(diagram, { solver: { stop: count * period }, output: {} });
  const rowsBy = (find) =>
    Array.from({ length: count }, (_, k) => time[find]((t) => Math.abs(t - k * period) < 1e-9 * period));
  const pick = (rows) =>
    Object.fromEntries(Object.entries(signals).map(([name, values]) => [name, rows.map((row) => values[row])]));
  return { ...pick(rowsBy('findLastIndex')), before: pick(rowsBy('findIndex')), warnings };
}

export const largestDifference = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

/** The first gain of the cart's finite-horizon regulator, by Riccati's recursion from the `final` weights. */
export function cartGain({ step, horizon, q, r, final = q }) {
  const b = [step ** 2 / 2, step];
  let [pxx, pxv, pvv] = [final[0], 0, final[1]];
  let gain = [0, 0];
  for (let k = 0; k < horizon; k++) {
    const pb = [pxx * b[0] + pxv * b[1], pxv * b[0] + pvv * b[1]];
    const cross = [pb[0], step * pb[0] + pb[1]];
    gain = cross.map((value) => value / (r + b[0] * pb[0] + b[1] * pb[1]));
    [pxx, pxv, pvv] = [
      q[0] + pxx - cross[0] * gain[0],
      step * pxx + pxv - cross[0] * gain[1],
      q[1] + step ** 2 * pxx + 2 * step * pxv + pvv - cross[1] * gain[1],
    ];
  }
  return gain;
}
