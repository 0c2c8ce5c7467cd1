import { describe, expect, it } from 'vitest';
import { cycled } from '../reference/ageing.ts';
import { solveDiagram } from '../support/simulate.ts';

const SLOW = 120_000;
const DISCHARGE = ['Discharge at 10 A for 10 minutes'];

describe('the parts of the heat', () => {
  const record = Object.fromEntries(['reaction', 'ohmic', 'contact'].map((part) => [part, `cell.heat.${part}`]));
  const set = { 'cell.contactResistance': 0.01 };

  it("are the SPM's overpotentials and its contact resistance, and nothing ohmic", () => {
    const overpotentials = {
      negative: 'cell.negativeKinetics.overpotential',
      positive: 'cell.positiveKinetics.overpotential',
    };
    const { final } = solveDiagram(cycled('spm', {}, DISCHARGE), { set, record: { ...record, ...overpotentials } });
    expect(final.reaction).toBeCloseTo(10 * (final.negative - final.positive), 9);
    expect(final.contact).toBeCloseTo(1, 12);
    expect(final.ohmic).toBeCloseTo(0, 9);
  });

  it(
    "have the DFN's ohmic heat where its profile puts it",
    () => {
      const diagram = cycled('dfn', { thermal: 'layered', nx: 10, nr: 5 }, DISCHARGE);
      const { final } = solveDiagram(diagram, { set, record: { ...record, profile: 'cell.heatProfile.ohmic' } });
      const thicknesses = [85.2e-6, 12e-6, 75.6e-6];
      const inside = final.profile.reduce(
        (sum, density, i) => sum + (density * 0.1027 * thicknesses[Math.floor(i / 10)]) / 10,
        0,
      );
      const atCollectors = (100 / 0.1027 / 20) * (85.2e-6 / 215 + 75.6e-6 / 0.18);
      expect(inside + atCollectors).toBeCloseTo(final.ohmic, 5);
    },
    SLOW,
  );
});

describe('temperature through the thickness', () => {
  it('is a parabola under even heat', () => {
    const thicknesses = { negativeThickness: 0.01, separatorThickness: 0.01, positiveThickness: 0.01, area: 1 };
    const params = {
      ...thicknesses,
      nx: 21,
      initial: 300,
      ambient: 300,
      heatCapacity: 1e3,
      conductivity: 2,
      heatTransferCoefficient: 50,
    };
    const blocks = { heat: { type: 'constant', params: { value: 300 } }, slab: { type: 'thermal/layered', params } };
    const diagram = { blocks, wires: [['heat.out', 'slab.heat']], record: { profile: 'slab.profile' } };
    const { final } = solveDiagram(diagram, { solver: { stop: 100 } });
    expect(final.profile[31]).toBeCloseTo(300 + 150 / 50 + (1e4 * 0.015 ** 2) / (2 * 2), 3);
  });

  it.each(['spme', 'dfn'])(
    'has the mean of the lumped %s, by default',
    (model) => {
      const [lumped, layered] = ['lumped', 'layered'].map(
        (thermal) =>
          solveDiagram(cycled(model, { thermal, nx: 5, nr: 5 }, DISCHARGE), { record: { T: 'cell.temperature' } }).final
            .T,
      );
      expect(lumped).toBeGreaterThan(310);
      expect(layered).toBeCloseTo(lumped, 2);
    },
    SLOW,
  );
});
