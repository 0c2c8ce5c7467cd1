import { describe, expect, it } from 'vitest';
import { solveDiagram } from '../support/simulate.ts';

const TIGHT = { rtol: 1e-8, atol: 1e-8 };
const RECORDED = ['voltage', 'soc', 'temperature', 'heat'];

function cycle(type, params, steps, { ports = RECORDED, cycler = {}, ...options } = {}) {
  const diagram = {
    cell: 'lg-m50',
    blocks: { cycler: { type: 'cycler', params: { steps, ...cycler } }, it: { type, params } },
    wires: [
      ['cycler.current', 'it.current'],
      ['it.voltage', 'cycler.voltage'],
    ],
    record: { ...Object.fromEntries(ports.map((port) => [port, `it.${port}`])), current: 'cycler.current' },
  };
  return solveDiagram(diagram, { solver: TIGHT, output: { every: 60 }, ...options });
}

const pack = (params, steps, options = {}) =>
  cycle('pack/series-parallel', params, steps, { cycler: { minVoltage: 0, maxVoltage: 1000 }, ...options });
const rowsOf = ({ time, signals }, name) =>
  Array.from(time, (_, i, width = signals[name].length / time.length) => [
    ...signals[name].subarray(i * width, (i + 1) * width),
  ]);
const total = (values) => values.reduce((a, b) => a + b);
const range = (values) => Math.max(...values) - Math.min(...values);

/** A voltage source of 4 V behind a resistance, which nothing drains. */
const source = (resistance) => ({
  type: 'ecm',
  params: { ocv: 4, capacity: '1000 Ah', resistance, resistances: [], timeConstants: [] },
});

describe('a pack of identical cells', () => {
  it.each([
    ['ecm', {}],
    ['spme', { nx: 5, nr: 6 }],
    ['dfn', { nx: 3, nr: 4 }],
  ])('equals one %s scaled, through CC-CV and with its heat', (type, params) => {
    const steps = (s, p) => [
      `Discharge at ${5 * p} A for 20 minutes`,
      `Charge at ${4 * p} A until ${4.1 * s} V`,
      `Hold at ${4.1 * s} V until ${p} A`,
    ];
    const one = cycle(`cell/${type}`, { ...params, thermal: 'lumped' }, steps(1, 1));
    const six = pack(
      { model: { type, params }, series: 3, parallel: 2, thermal: 'lumped', conductance: 1 },
      steps(3, 2),
    );
    expect(six.stop.time).toBeCloseTo(one.stop.time, 1);
    for (const [name, factor] of Object.entries({ voltage: 3, soc: 1, temperature: 1, heat: 6, current: 2 })) {
      const gaps = one.signals[name].map((value, i) => Math.abs(six.signals[name][i] / factor - value));
      expect(Math.max(...gaps), name).toBeLessThan(1e-4);
    }
  });
});

describe('a pack of unequal cells', () => {
  const params = {
    model: { type: 'spme', params: { nx: 4, nr: 6 } },
    series: 2,
    parallel: 3,
    soc: 0.8,
    socSpread: 0.05,
  };
  const spread = {
    capacitySpread: 0.05,
    contactResistance: '5 mOhm',
    resistanceSpread: 0.5,
    busbarResistance: '2 mOhm',
  };
  const result = pack({ ...params, ...spread }, ['Discharge at 15 A for 10 minutes', 'Rest for 30 hours'], {
    ports: ['cellCurrents', 'cellSocs'],
  });
  const currents = rowsOf(result, 'cellCurrents');

  it("shares the pack's current unequally, and loses none", () => {
    expect(range(currents[0])).toBeGreaterThan(0.5);
    for (const [i, row] of currents.entries()) {
      for (const group of [row.slice(0, 3), row.slice(3)])
        expect(total(group)).toBeCloseTo(result.signals.current[i], 7);
    }
    expect(Math.abs(result.balances.lithium.relativeChange)).toBeLessThan(1e-9);
  });

  it('equalises each group at rest', () => {
    const { cellSocs, cellCurrents } = result.final;
    expect(Math.max(range(cellSocs.slice(0, 3)), range(cellSocs.slice(3)), range(cellCurrents))).toBeLessThan(1e-5);
    expect(range(cellSocs)).toBeGreaterThan(1e-3);
  });

  it('names the cell that reaches a limit', () => {
    const { stop } = pack({ ...params, parallel: 1, series: 3, socSpread: 0, soc: [0.5, 0.5, 0.2] }, [
      'Discharge at 5 A for 1 hour',
    ]);
    expect(stop).toMatchObject({ kind: 'limit', reason: expect.stringContaining('in copy 2') });
  });
});

describe("a pack's wiring", () => {
  it('divides the current as a ladder of resistors does', () => {
    // The far cell is behind 10 + 10 mOhm and the near one behind 10, so they take a third and two thirds.
    const params = {
      model: source(0.008),
      series: 2,
      parallel: 2,
      contactResistance: 0.002,
      busbarResistance: 0.01,
      linkResistance: 0.1,
    };
    const { final } = pack(params, ['Discharge at 3 A for 1 s'], { ports: ['voltage', 'cellCurrents'] });
    expect(final.cellCurrents).toEqual([2, 1, 2, 1].map((current) => expect.closeTo(current, 9)));
    expect(final.voltage).toBeCloseTo(2 * (4 - 0.02) - 0.3, 9);
  });

  it('gives a larger cell its share', () => {
    const { final } = pack(
      { model: source(0.01), series: 1, parallel: 2, capacities: [1, 3] },
      ['Discharge at 4 A for 1 s'],
      { ports: ['cellCurrents', 'heat'] },
    );
    expect([...final.cellCurrents, final.heat]).toEqual([1, 3, 0.04].map((value) => expect.closeTo(value, 9)));
  });

  it('conducts heat between neighbours', () => {
    // Only the first makes heat, 1 W. With hA = G = 0.1 W/K they settle 20/3 and 10/3 K above the ambient.
    const model = { ...source(1), each: { resistance: [1, 0] } };
    const thermal = { type: 'lumped', params: { heatCapacity: 1, heatTransferCoefficient: 0.1, coolingArea: 1 } };
    const params = { model, series: 2, parallel: 1, thermal, conductance: 0.1, temperature: 300 };
    const { final } = pack(params, ['Discharge at 1 A for 500 s'], { ports: ['cellTemperatures'] });
    expect(final.cellTemperatures).toEqual([300 + 20 / 3, 300 + 10 / 3].map((value) => expect.closeTo(value, 4)));
  });
});

describe('the balancer', () => {
  it('brings the groups within its threshold, and leaves the lowest alone', () => {
    const diagram = {
      cell: 'lg-m50',
      blocks: {
        rest: { type: 'constant', params: { value: 0 } },
        pack: { type: 'pack/series-parallel', params: { model: 'ecm', series: 3, parallel: 1, soc: [0.6, 0.5, 0.55] } },
        balancer: { type: 'balancer', params: { threshold: '10 mV', sampleTime: 60 } },
      },
      wires: [
        ['rest.out', 'pack.current'],
        ['pack.groupVoltages', 'balancer.voltages'],
        ['balancer.bleed', 'pack.bleed'],
      ],
      record: { voltages: 'pack.groupVoltages', socs: 'pack.cellSocs', bleed: 'balancer.bleed' },
    };
    const { final } = solveDiagram(diagram, { solver: { stop: '6 h' } });
    expect(range(final.voltages)).toBeLessThan(0.01);
    expect([final.socs[1], total(final.bleed)]).toEqual([expect.closeTo(0.5, 9), 0]);
  });
});
