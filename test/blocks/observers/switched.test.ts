import { describe, expect, it } from 'vitest';
import { compileDiagram, solveDiagram } from '../../support/simulate.ts';

const particle = { type: 'finite-volume', params: { spacing: 'equal-volume', surface: 'outer-shell' } };
const spm = (soc, more = {}) => ({ type: 'cell/spm', params: { soc, particle, nr: 12, ...more } });

function charging(params, sensor = {}) {
  return {
    cell: 'lg-m50',
    blocks: {
      current: { type: 'constant', params: { value: -5 } },
      cell: spm(0.3),
      voltmeter: { type: 'sensor', params: sensor },
      observer: { type: 'switched-ukf', params },
    },
    wires: [
      ['current.out', 'cell.current'],
      ['current.out', 'observer.current'],
      ['cell.voltage', 'voltmeter.in'],
      ['voltmeter.out', 'observer.voltage'],
    ],
    record: Object.fromEntries([
      ...['voltage', 'soc', 'anodePotential'].flatMap((name) => [
        [name, `cell.${name}`],
        [`${name}Estimate`, `observer.${name}`],
      ]),
      ['electrode', 'observer.electrode'],
    ]),
    solver: { stop: 120 },
    output: { every: 1 },
  };
}

describe('switched-ukf', () => {
  it.each([
    [0.27, 'corrected', 1],
    [0.27, 'predicted', 1],
    [0.33, 'corrected', 2],
  ])(
    'follows the voltage from a state of charge of %d (%s), and leaves its anode low and its lithium alone',
    (soc, timing, electrode) => {
      const { final, signals } = solveDiagram(charging({ model: spm(soc), timing }));
      expect(signals.electrode[1]).toBe(electrode);
      const blind = solveDiagram(charging({ model: spm(soc) }, { dropout: 1 })).final;
      expect(Math.abs((final.voltageEstimate - final.voltage) / (blind.voltageEstimate - blind.voltage))).toBeLessThan(
        1 / 3,
      );
      expect(final.anodePotentialEstimate).toBeLessThan(final.anodePotential);
      expect(final.socEstimate - final.soc).toBeCloseTo(soc - 0.3, 8);
    },
  );

  it('runs open loop while the readings are lost', () => {
    const { final } = solveDiagram(charging({ model: spm(0.3) }, { dropout: 1 }));
    expect(final.electrode).toBe(0);
    expect(final.voltageEstimate).toBeCloseTo(final.voltage, 4);
  });

  it('goes on from a saved state as if it had not stopped', () => {
    const diagram = charging({ model: spm(0.27) });
    const run = compileDiagram(diagram).start();
    run.advanceTo(50.5);
    const from = JSON.parse(JSON.stringify(run.snapshot()));
    expect(solveDiagram(diagram, { from }).final.anodePotentialEstimate).toBeCloseTo(
      solveDiagram(diagram).final.anodePotentialEstimate,
      5,
    );
  });

  it.each([
    [{ model: spm(0.3, { particle: 'pade' }) }, /"negativeParticle" is not made of two or more shells/],
    [{ model: spm(0.3, { nr: 1 }) }, /not made of two or more shells/],
    [{ model: 'cell/ecm' }, /negativeParticle/],
  ])('refuses a model with no shells', (params, message) => {
    const diagram = { ...charging(params), record: {} };
    expect(() => solveDiagram(diagram)).toThrow(message);
  });
});
