import { describe, expect, it } from 'vitest';
import { errorsFrom, settlingTime } from '../../papers/estimates.ts';
import { largest, rms } from '../../papers/paper.ts';
import { dataFile, describeWithData } from '../../support/needs.ts';
import { inspectDiagram, openDiagram, solveDiagram } from '../../support/simulate.ts';
import { replayer } from './replay.ts';

const EXAMPLE = 'diagrams/soc-estimation.json';
const COMPARISON = 'diagrams/compare-observers.json';
const NMC = dataFile('bpx/nmc_pouch_cell_BPX.json');

/** The estimate's errors and deviations from a time on, and how often the truth lies outside two deviations. */
function from(start, { time, signals: { soc, socEstimate, socDeviation } }) {
  const rows = [...time.keys()].filter((row) => time[row] >= start);
  const errors = rows.map((row) => socEstimate[row] - soc[row]);
  const deviations = rows.map((row) => socDeviation[row]);
  const outside = errors.filter((error, k) => Math.abs(error) > 2 * deviations[k]).length / rows.length;
  return { errors, deviations, outside };
}

function expectToFindTheCharge(cell) {
  const result = solveDiagram(EXAMPLE, { cell });
  expect(result.signals.soc[0] - result.signals.socEstimate[0]).toBeCloseTo(0.2, 6);
  expect(result.stop.time).toBe(3600);
  expect(result.warnings).toEqual([]);
  expect(largest(from(600, result).errors)).toBeLessThan(0.02);
  expect(from(0, result).outside).toBeLessThan(0.05);
}

describe('the state-of-charge example', () => {
  it('is within 0.02 from 600 s on, on the LG M50', () => expectToFindTheCharge('lg-m50'));

  it.each(['cell/ecm', 'cell/spm', 'cell/spme', 'cell/dfn'])('runs with %s as plant and model', (type) => {
    const mesh = { 'cell/ecm': {}, 'cell/spm': { nr: 8 } }[type] ?? { nr: 8, nx: 4 };
    const { final, warnings } = solveDiagram({
      cell: 'lg-m50',
      blocks: {
        load: { type: 'constant', params: { value: 'cell.oneC' } },
        cell: { type, params: { soc: 0.8, ...mesh } },
        sensor: { type: 'sensor', params: { noise: '2 mV', timing: 'now' } },
        observer: { type: 'ekf', params: { model: { type, params: { soc: 0.5, ...mesh } } } },
      },
      wires: [
        ['load.out', 'cell.current'],
        ['load.out', 'observer.current'],
        ['cell.voltage', 'sensor.in'],
        ['sensor.out', 'observer.voltage'],
      ],
      record: { soc: 'cell.soc', estimate: 'observer.soc', deviation: 'observer.socDeviation' },
      solver: { stop: 300 },
    });
    expect(warnings).toEqual([]);
    expect(Math.abs(final.estimate - final.soc)).toBeLessThan(Math.min(0.01, 2 * final.deviation));
  });
});

describe.each(['ekf', 'ukf', 'cdkf', 'enkf'])('%s from the far end of the range', (type) => {
  it.each([
    [0.5, 0],
    [0.25, 1],
    [1, 0.1],
  ])('finds a resting cell at %f from %f, though its first reading is lost', (soc, guess) => {
    const spm = (start) => ({ type: 'cell/spm', params: { soc: start, nr: 4 } });
    const rest = {
      blocks: { cell: spm(soc), rest: { type: 'constant', params: { value: 0 } } },
      wires: [['rest.out', 'cell.current']],
    };
    const { voltage } = solveDiagram({
      ...rest,
      cell: 'lg-m50',
      record: { voltage: 'cell.voltage' },
      solver: { stop: 1 },
    }).final;
    const observe = replayer({ type, params: { model: spm(guess) } }, { current: 1, voltage: 1 }, ['soc'], {
      cell: 'lg-m50',
    });
    const run = observe({ current: new Array(20).fill(0), voltage: new Array(20).fill(voltage).with(0, Number.NaN) });
    expect(Math.abs(run.soc[19][0] - soc)).toBeLessThan(0.01);
  });
});

describe('the comparison of observers', () => {
  const { method } = openDiagram(COMPARISON).diagram.params;

  it('compiles with every method', () => {
    for (const name of method.options)
      expect(inspectDiagram(COMPARISON, { set: { method: name } }).problems).toEqual([]);
  });

  it('scores what is recorded', () => {
    const { time, signals, final } = solveDiagram(COMPARISON, { set: { method: 'luenberger' }, solver: { stop: 800 } });
    const result = { time, signals };
    expect(final.rmsError).toBeCloseTo(rms(errorsFrom(600, result, 'soc')), 3);
    expect(Math.abs(final.convergenceTime - settlingTime(result, 'soc', 0.02))).toBeLessThanOrEqual(1);
  });
});

describeWithData('the state of charge of other cells', () => {
  it('is within 0.02 from 600 s on, on the NMC pouch', () => expectToFindTheCharge(NMC));

  it('does the same with a file that has no electrolyte', () =>
    expectToFindTheCharge(dataFile('bpx/nmc_pouch_cell_BPX_SPM.json')));

  it("has a wide band on LFP's flat voltage, and the truth lies in it", () => {
    const options = { cell: dataFile('bpx/lfp_18650_cell_BPX.json'), solver: { stop: 1500 } };
    const { deviations, outside } = from(0, solveDiagram(EXAMPLE, options));
    expect(Math.min(...deviations)).toBeGreaterThan(0.01);
    expect(outside).toBeLessThan(0.05);
  });

  it('follows Coulomb counting on a measured drive cycle, from 0.3 off', () => {
    const file = dataFile('measured/about-energy/NMC_25degC_DriveCycle.csv');
    const play = (column) => ({ type: 'profile', params: { file, column, interpolation: 'hold' } });
    const count = { inputs: ['i'], states: { soc: 1 }, equations: ['der(soc) = -i / cell.negative.capacity'] };
    const result = solveDiagram({
      cell: NMC,
      blocks: {
        current: play('current'),
        voltage: play('voltage'),
        count: { type: 'equations', params: count },
        observer: { type: 'ekf', params: { model: { type: 'cell/spme', params: { soc: 0.7 } } } },
      },
      wires: [
        ['current.value', 'count.i'],
        ['current.value', 'observer.current'],
        ['voltage.value', 'observer.voltage'],
      ],
      record: { soc: 'count.soc', socEstimate: 'observer.soc', socDeviation: 'observer.socDeviation' },
      output: { every: 1 },
    });
    expect(result.stop.time).toBe(8393);
    expect(rms(from(600, result).errors)).toBeLessThan(0.03);
  });
});
