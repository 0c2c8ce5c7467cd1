import { describe, expect, it } from 'vitest';
import { dataFile, describeWithData } from '../../support/needs.ts';
import { compileDiagram, solveDiagram } from '../../support/simulate.ts';
import { FAST_CHARGE, idealCharge, judge } from './fast-charge.ts';

const SLOW = 300_000;

describe('the same mpc', () => {
  const mesh = { nx: 4, nr: 6 };
  it.each([
    ['cell/ecm', {}],
    ['cell/spm', { nr: 6 }],
    ['cell/spme', mesh],
    ['cell/dfn', mesh],
  ])(
    'charges a %s at full current and then at its voltage limit',
    (type, params) => {
      const model = { type, params: { soc: 0.5, ...params } };
      const limits = { current: { min: -5, max: 0 }, voltage: { max: 4 } };
      const { signals, final, warnings } = solveDiagram({
        cell: 'lg-m50',
        blocks: {
          charger: {
            type: 'mpc',
            params: { model, track: { soc: { target: 1 } }, limits, sampleTime: 10, horizon: 3 },
          },
          cell: model,
        },
        wires: [['charger.current', 'cell.current']],
        record: { current: 'charger.current', voltage: 'cell.voltage', limit: 'charger.activeLimit' },
        solver: { stop: 600 },
      });
      expect(Math.min(...signals.current)).toBeCloseTo(-5, 6);
      expect(Math.max(...signals.voltage)).toBeCloseTo(4, 3);
      expect([final.limit, warnings]).toEqual([3, []]);
    },
    SLOW,
  );
});

function expectFastAndSafe(options) {
  const { time, anode, voltage, temperature, warnings } = judge(compileDiagram(FAST_CHARGE, options));
  expect(anode).toBeGreaterThanOrEqual(0);
  expect(voltage).toBeGreaterThan(-0.005);
  expect(temperature).toBeGreaterThan(-0.5);
  expect(time / idealCharge(options).time).toBeLessThan(1.15);
  expect(warnings).toEqual([]);
}

describe('fast-charge', () => {
  const run = (ambient) => expectFastAndSafe({ set: { ambient } });
  it.each(['10 degC', '25 degC', '40 degC'])("keeps the plant's limits at %s, nearly as fast as can be", run, SLOW);
});

describeWithData('fast-charge on a BPX file', () => {
  const cell = dataFile('bpx', 'nmc_pouch_cell_BPX.json');
  it('does the same on the NMC pouch', () => expectFastAndSafe({ cell }), SLOW);

  const forSpm = dataFile('bpx', 'nmc_pouch_cell_BPX_SPM.json');
  it('does the same with a file that has no electrolyte', () => expectFastAndSafe({ cell: forSpm }), SLOW);
});
