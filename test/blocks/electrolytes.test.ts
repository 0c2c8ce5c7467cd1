import { describe, expect, it } from 'vitest';
import { FARADAY } from '../../core/constants.ts';
import { cycled, ELECTROLYTES, largest } from '../reference/cells.ts';
import { solveDiagram } from '../support/simulate.ts';
import { finalOf } from '../support/single-block.ts';

const DENSITY = 20;
const INPUTS = { negativeReaction: DENSITY / 85.2e-6, positiveReaction: -DENSITY / 75.6e-6 };
const FLUX = ((1 - 0.2594) * DENSITY) / FARADAY;

const run = (name, params, time, inputs = INPUTS) =>
  finalOf(ELECTROLYTES[name], { diffusivity: 3e-10, nx: 40, ...params }, inputs, ['collectors', 'concentration'], time);

/** A cell of three like regions, each 100 um thick, whose solution is a cosine series. */
const EVEN = Object.fromEntries(
  ['negative', 'separator', 'positive'].flatMap((region) => [
    [`${region}Thickness`, 1e-4],
    [`${region}Porosity`, 0.5],
    [`${region}TransportEfficiency`, 0.25],
  ]),
);
const EVEN_INPUTS = { negativeReaction: DENSITY / 1e-4, positiveReaction: -DENSITY / 1e-4 };

function exactCollector(time) {
  const terms = Array.from({ length: 2000 }, (_, k) => {
    const n = (2 * k + 1) * Math.PI;
    const rate = 0.5 * 3e-10 * (n / 3e-4) ** 2;
    return ((4 * Math.sin(n / 3)) / n / rate) * (1 - Math.exp(-rate * time));
  });
  return 1000 + (FLUX / (0.5 * 1e-4)) * terms.reduce((a, b) => a + b);
}

describe.each(Object.keys(ELECTROLYTES))('electrolyte/%s', (name) => {
  it('settles to the steady profile of an even reaction, with the salt that it began with', () => {
    const { collectors, concentration } = run(name, {}, 3000);
    const path = 85.2e-6 / (2 * 0.25 ** 1.5) + 12e-6 / 0.47 ** 1.5 + 75.6e-6 / (2 * 0.335 ** 1.5);
    expect((collectors[0] - collectors[1]) / ((FLUX * path) / 3e-10)).toBeCloseTo(1, name === 'finite-volume' ? 2 : 6);
    const pores = [85.2 * 0.25, 12 * 0.47, 75.6 * 0.335];
    expect(concentration.reduce((total, c, i) => total + pores[Math.floor(i / 40)] * (c - 1000), 0)).toBeCloseTo(0, 2);
  });

  it('rises as the series solution does', () => {
    const allowed = { 'finite-volume': 0.05, collocation: 0.01 }[name] ?? 8;
    const { collectors } = run(
      name,
      { ...EVEN, ...(name === 'collocation' && { separatorDegree: 6 }) },
      60,
      EVEN_INPUTS,
    );
    expect(Math.abs(collectors[0] - exactCollector(60))).toBeLessThan(allowed);
  });

  it.each(['spme', 'dfn'])('fits cell/%s', (model) => {
    const steps = ['Discharge at 0.5C for 10 minutes', 'Rest for 30 minutes'];
    const { final, balances } = solveDiagram(cycled(model, steps, { nx: 4, nr: 4, electrolyte: name }));
    expect(final.voltage).toBeCloseTo(final.openCircuitVoltage, 2);
    expect(Math.abs(balances.lithium.relativeChange)).toBeLessThan(1e-8);
  });
});

describe('the electrolytes', () => {
  it('collocation agrees with finite volumes under an uneven reaction and a varying diffusivity', () => {
    const ramp = (mean) => Array.from({ length: 40 }, (_, i) => (mean * (i + 0.5)) / 20);
    const inputs = {
      negativeReaction: ramp(2 * INPUTS.negativeReaction),
      positiveReaction: ramp(2 * INPUTS.positiveReaction),
    };
    const params = { diffusivity: 'cell.electrolyte.diffusivity(c)' };
    const meshed = run('finite-volume', params, 100, inputs).concentration;
    const spectral = run('collocation', { ...params, degree: 10 }, 100, inputs).concentration;
    expect(meshed[0]).toBeGreaterThan(1400);
    expect(largest([...meshed.map((c, i) => c - spectral[i])])).toBeLessThan(0.5);
  });

  it('first-order takes a time constant', () => {
    const [early, late] = [7, 700].map((time) => run('first-order', { timeConstant: 7 }, time).collectors[0] - 1000);
    expect(early / late).toBeCloseTo(1 - 1 / Math.E, 6);
  });
});
