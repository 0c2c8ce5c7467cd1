import { describe, expect, it } from 'vitest';
import { FARADAY } from '../../core/constants.ts';
import { compareAgeing, cycled, REFERENCE } from '../reference/ageing.ts';
import { compileDiagram, inspectDiagram, solveDiagram } from '../support/simulate.ts';

const SLOW = 120_000;
const AGEING = Object.entries(REFERENCE.cases).filter(([, { after }]) => after);

describe('ageing', () => {
  it.each(AGEING)(
    '%s loses what it does in PyBaMM, and keeps its lithium balance',
    (_name, reference) => {
      const { error, imbalance } = compareAgeing(reference, 3);
      expect(Math.abs(error)).toBeLessThan(0.02);
      expect(Math.abs(imbalance)).toBeLessThan(1e-6);
    },
    SLOW,
  );

  it.each(['spme reaction-limited', 'spme irreversible'])(
    '%s is still within 2%% after 100 cycles',
    (name) => {
      expect(Math.abs(compareAgeing(REFERENCE.cases[name], 100).error)).toBeLessThan(0.02);
    },
    SLOW,
  );

  it('grows a diffusion-limited film with the root of time, through a year on the shelf', () => {
    const diagram = cycled('spm', { sei: 'solvent-diffusion-limited' }, ['Rest for 365 days']);
    const { final } = solveDiagram(diagram, { record: { film: 'cell.ageing.sei.thickness' } });
    const expected = Math.sqrt(25e-18 + 9.585e-5 * 2.5e-22 * 2636 * 365 * 86400);
    expect(final.film / expected).toBeCloseTo(1, 4);
  });

  it.each(['spm', 'spme'])(
    "drops the voltage of the %s by the film's resistance, and turns that into heat",
    (model) => {
      const start = (resistivity) => {
        const sei = { type: 'reaction-limited', params: { exchangeCurrent: 0, resistivity } };
        const record = { voltage: 'cell.voltage', heat: 'cell.heat.reaction' };
        return solveDiagram(cycled(model, { sei }, ['Discharge at 5 A for 1 second']), { record }).final;
      };
      const [bare, covered] = [start(0), start(2e7)];
      const resistance = (2e7 * 5e-9) / (((3 * 0.75) / 5.86e-6) * 85.2e-6 * 0.1027);
      expect(bare.voltage - covered.voltage).toBeCloseTo(5 * resistance, 5);
      expect(covered.heat - bare.heat).toBeCloseTo(25 * resistance, 4);
    },
  );

  it('loses material at a rate of your own, with the lithium in it', () => {
    const negativeLoss = { type: 'current-driven', params: { rate: 7.5e-5 } };
    const record = { share: 'cell.ageing.negativeLoss.materialLost', lost: 'cell.capacityLost' };
    const { final } = solveDiagram(cycled('spm', { negativeLoss }, ['Rest for 1000 seconds']), { record });
    expect(final.share).toBeCloseTo(0.1, 6);
    expect(final.lost / (0.075 * 29866 * 85.2e-6 * 0.1027 * FARADAY)).toBeCloseTo(1, 4);
    const { stop } = solveDiagram(cycled('spm', { negativeLoss }, ['Rest for 10 hours']));
    expect(stop).toMatchObject({ kind: 'limit', reason: 'negative material used up' });
  });

  it(
    'is left out of a cell that does not ask for it',
    () => {
      const fresh = cycled('dfn', {}, ['Rest for 1 second']);
      expect([...inspectDiagram(fresh).blocks.keys()].filter((path) => path.startsWith('cell.'))).toHaveLength(13);
      expect(solveDiagram(fresh, { record: { lost: 'cell.capacityLost' } }).final.lost).toBe(0);
    },
    SLOW,
  );

  it('suggests a law whose name is misspelt', () => {
    expect(() => compileDiagram(cycled('spm', { sei: 'reaction-limted' }, ['Rest for 1 second']))).toThrow(
      /"reaction-limited"/,
    );
  });
});

describe('a double layer', () => {
  it.each(['spm', 'spme', 'dfn'])(
    'takes all the current of the %s at first, and none later',
    (model) => {
      const voltages = (doubleLayer) => {
        const diagram = cycled(model, { doubleLayer, nx: 5, nr: 5 }, ['Discharge at 1 A for 20 seconds']);
        const options = {
          record: { voltage: 'cell.voltage', layer: 'cell.negativeKinetics.potential' },
          output: { times: [0, 1e-5] },
        };
        return solveDiagram(diagram, { ...options, solver: { rtol: 1e-9, atol: 1e-9 } });
      };
      const [plain, layered] = [voltages(false), voltages(true)];
      const width = layered.channels[1].width;
      const meanAt = (row) =>
        layered.signals.layer.slice(row * width, (row + 1) * width).reduce((a, b) => a + b) / width;
      const capacitance = 0.2 * ((3 * 0.75) / 5.86e-6) * 85.2e-6 * 0.1027;
      expect(((meanAt(1) - meanAt(0)) * capacitance) / 1e-5).toBeCloseTo(1, 2);
      expect(Math.abs(layered.final.voltage - plain.final.voltage)).toBeLessThan(1e-4);
    },
    SLOW,
  );
});
