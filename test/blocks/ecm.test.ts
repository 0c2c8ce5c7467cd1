import { describe, expect, it } from 'vitest';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { around, expectClose, sample, TIGHT } from './harness.ts';

const { exp } = Math;
const plain = { capacity: '1 Ah', ocv: '3 + soc', resistance: 0.05, resistances: [] };
const cell = (params, current = 2) =>
  around('cell/ecm', { ...plain, ...params }, { current }, ['voltage', 'soc', 'heat', 'temperature']);
const voltageAt = (params, time, current = 2) => sample(cell(params, current), [time], {}, 'voltage');
const rested = (t) => 4 - (2 * t) / 3600;

describe('cell/ecm with no cell', () => {
  it('relaxes through each RC pair', () => {
    const exact = rested(30) - 0.1 - 0.02 * (1 - exp(-3)) - 0.06 * (1 - exp(-0.3));
    expectClose(voltageAt({ resistances: [0.01, '30 mOhm'], timeConstants: [10, 100] }, 30), exact);
    expectClose(voltageAt({ resistances: [0.01, 0.03], capacitances: [1000, '100 / 0.03'] }, 30), exact);
  });

  it('reads tables in state of charge and temperature', () => {
    const grid = {
      x: [0, 1],
      y: [273.15, 313.15],
      z: [
        [0.4, 0.2],
        [0.2, 0.1],
      ],
    };
    const params = { soc: 0.5, temperature: '20 degC', ocv: { x: [1, 0], y: [4, 3] }, resistance: grid };
    expectClose(voltageAt(params, 1e-6), 3.5 - 2 * 0.225);
    const flat = { x: [0, 1], y: [0.02, 0.02] };
    expectClose(voltageAt({ resistances: [flat, 0.01], timeConstants: [1, 1] }, 50), rested(50) - 0.16);
  });

  it('builds up hysteresis with the charge that passes', () => {
    expectClose(voltageAt({ hysteresis: '20 mV', hysteresisRate: 18 }, 100), rested(100) - 0.1 - 0.02 * (1 - exp(-1)));
  });

  it('stores only part of a charging current', () => {
    expectClose(sample(cell({ soc: 0, efficiency: 0.9 }, -2), [900], {}, 'soc'), 0.45);
  });

  it('warms up by its losses', () => {
    const thermal = { type: 'lumped', params: { heatCapacity: 10, heatTransferCoefficient: 10, coolingArea: 0.01 } };
    expectClose(sample(cell({ thermal }), [100], {}, 'temperature'), 298.15 + 2 * (1 - exp(-1)), 1e-5);
    expectClose(sample(cell({ entropicCoefficient: 1e-4 }), [1], {}, 'heat'), 0.2 - 2 * 298.15e-4);
  });

  it('stops when it is empty', () => {
    expect(solveDiagram(cell({}), { solver: { stop: 1e4 } }).stop).toMatchObject({
      kind: 'limit',
      reason: 'cell empty',
    });
  });

  it('says what is missing or mismatched', () => {
    expect(() => compileDiagram(around('cell/ecm', {}, { current: 1 }, []))).toThrow(/capacity/);
    expect(() => compileDiagram(cell({ resistances: [1, 2, 3] }))).toThrow(/2 values, but "resistances" has 3/);
  });
});

describe('cell/ecm with a cell', () => {
  const discharge = (type, rate) =>
    solveDiagram({
      cell: 'lg-m50',
      blocks: {
        cycler: { type: 'cycler', params: { steps: `Discharge at ${rate}C for ${0.5 / rate} hours` } },
        cell: { type, params: { soc: 0.9 } },
      },
      wires: [
        ['cycler.current', 'cell.current'],
        ['cell.voltage', 'cycler.voltage'],
      ],
      record: { voltage: 'cell.voltage', soc: 'cell.soc' },
    }).final;

  it.each([
    [0.01, 0.002],
    [1, 0.05],
  ])('takes the place of the SPMe at %dC', (rate, tolerance) => {
    const [circuit, physical] = [discharge('cell/ecm', rate), discharge('cell/spme', rate)];
    expectClose(circuit.soc, physical.soc, 1e-5);
    expectClose(circuit.voltage, physical.voltage, tolerance);
  });
});

describe('a vehicle', () => {
  const car = {
    mass: 1000,
    dragCoefficient: 0.3,
    frontalArea: 2,
    rollingResistance: 0.01,
    efficiency: 0.8,
    auxiliaryPower: 100,
  };
  const drive = (params, sources, stop) =>
    solveDiagram(around('road-load', params, sources, ['power', 'energy', 'distance']), { solver: { ...TIGHT, stop } })
      .final;

  it('cruises up a hill', () => {
    const angle = Math.atan(0.05);
    const force = 9806.65 * (0.01 * Math.cos(angle) + Math.sin(angle)) + 0.36 * 400;
    const { power, distance } = drive(car, { speed: 20, grade: 0.05 }, 10);
    expectClose([power, distance], [100 + (force * 20) / 0.8, 200], 1e-6);
  });

  it('pays for its kinetic energy, and gets a part back', () => {
    const lossless = {
      ...car,
      dragCoefficient: 0,
      rollingResistance: 0,
      auxiliaryPower: 0,
      regeneration: 0.5,
      maxRegeneration: 1e6,
    };
    const { energy } = drive(lossless, { speed: 't < 1 ? 0 : t < 20 ? 10 : 0' }, 40);
    expectClose(energy, 50_000 * (1 / 0.8 - 0.5 * 0.8), 0.1);
  });

  it('draws a power from a cell, until the cut-off', () => {
    const diagram = around('power-load', { cells: 10, minVoltage: 3.2 }, { power: 75 }, ['current']);
    diagram.blocks.cell = { type: 'cell/ecm', params: plain };
    diagram.wires.push(['it.current', 'cell.current'], ['cell.voltage', 'it.voltage']);
    const { signals, final, stop } = solveDiagram(diagram, { solver: { ...TIGHT, stop: 1e4 } });
    expectClose([signals.current[0], final.current], [(4 - Math.sqrt(16 - 0.2 * 7.5)) / 0.1, 7.5 / 3.2], 1e-6);
    expect(stop.reason).toBe('lower voltage cut-off');
  });
});
