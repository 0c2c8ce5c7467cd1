import { describe, expect, it } from 'vitest';
import { FARADAY, GAS_CONSTANT } from '../../core/constants.ts';
import { cycled, driven, largest, PARTICLES } from '../reference/cells.ts';
import { solveDiagram } from '../support/simulate.ts';
import { finalOf, withConstants } from '../support/single-block.ts';

// R²/D is 1000 s, and the flux N makes N R / D equal to 0.02.
const SPHERE = { radius: 1e-5, surfaceAreaDensity: 1e5, maxConcentration: 3e4, diffusivity: 1e-13, soc: 1 };
const SLOPE = 0.02;
const reaction = 2e-10 * FARADAY * 1e5 * 3e4;
const ELASTIC = { youngsModulus: '15 GPa', poissonsRatio: 0.3, partialMolarVolume: 3.1e-6 };

/** The mean less the surface, over N R / D, some time after the flux begins. */
function lagOf({ type, params }, time, more = {}, inputs = {}) {
  const final = finalOf(type, { ...SPHERE, ...params, ...more }, { reaction, ...inputs }, ['surface', 'average'], time);
  return (final.average - final.surface) / SLOPE;
}

/** The same from the series solution, with the roots of tan x = x to ten digits. */
const ROOTS = [4.4934094579, 7.7252518369, 10.9041216594, 14.0661939128, 17.2207552719, 20.3713029593, 23.5194524987];
const exactLag = (time) =>
  ROOTS.reduce((lag, root) => lag - (2 * Math.exp((-root * root * time) / 1000)) / root ** 2, 0.2);

const VARIANTS = Object.entries(PARTICLES);

describe.each(VARIANTS)('the %s particle', (name, variant) => {
  it('follows the series solution after a step in the flux', () => {
    // Five grouped modes are off by up to 4.4% of the steady lag (Smith 2006, Table 5.1).
    const allowed =
      { 'residue-grouped': 0.044 * 0.2, parabola: 0.04, quartic: 0.004, chebyshev: 1e-6, eigenfunction: 1e-5 }[name] ??
      0.002;
    expect(Math.abs(lagOf(variant, 50) - exactLag(50))).toBeLessThan(allowed);
  });

  it('settles to the parabola, its stresses and its heat of mixing', () => {
    const params = { ...SPHERE, ...variant.params, ocp: '4 - x', thickness: 1e-4, area: 1 };
    const diagram = withConstants(variant.type, params, { reaction }, ['heat']);
    diagram.blocks.stress = { type: 'particle-stress', params: { ...ELASTIC, maxConcentration: 3e4 } };
    diagram.wires.push(...['shells', 'radii', 'surface'].map((port) => [`block.${port}`, `stress.${port}`]));
    for (const port of ['radial', 'hydrostatic', 'surfaceTangential']) diagram.record[port] = `stress.${port}`;
    const { final } = solveDiagram(diagram, { solver: { stop: 1000, rtol: 1e-8, atol: 1e-8 } });

    // On discharge the surface is in tension by Ω E c N R / 15 D (1 - ν), and the centre in as much compression.
    const peak = (3.1e-6 * 15e9 * 3e4 * SLOPE) / (15 * 0.7);
    expect(final.surfaceTangential / peak).toBeCloseTo(1, 1);
    expect(Math.abs(final.radial[0] / peak + 1)).toBeLessThan(name === 'equal-volume' ? 0.15 : 0.05);
    expect(final.radial.at(-1)).toBe(0);
    expect(final.hydrostatic.at(-1) / final.surfaceTangential).toBeCloseTo(2 / 3, 9);
    expect(final.heat / (reaction * 1e-4 * SLOPE * 0.2)).toBeCloseTo(1, 1);
  });

  it('fits the DFN, through a cycle with a hold, and keeps its lithium', () => {
    const steps = ['Discharge at 1C for 5 minutes', 'Charge at 1C until 4.1 V', 'Hold at 4.1 V for 1 minute'];
    const { stop, final, balances } = solveDiagram(cycled('dfn', steps, { nx: 3, nr: 8, soc: 0.8, particle: variant }));
    expect(stop.kind).toBe('end');
    expect(final.voltage).toBeCloseTo(4.1, 5);
    expect(Math.abs(balances.lithium.relativeChange)).toBeLessThan(1e-9);
  });

  it("serves as an observer's model", () => {
    const diagram = driven('spm', { soc: 0.8, particle: PARTICLES.chebyshev });
    const model = { type: 'cell/spm', params: { soc: 0.6, nr: 10, particle: variant } };
    diagram.blocks.observer = { type: 'ekf', params: { model, sampleTime: 10, timing: 'corrected' } };
    diagram.wires.push(['load.out', 'observer.current'], ['cell.voltage', 'observer.voltage']);
    diagram.record.estimate = 'observer.soc';
    const { final } = solveDiagram(diagram, { set: { rate: 0.5 }, solver: { stop: 2000 } });
    expect(Math.abs(final.estimate - final.soc)).toBeLessThan(0.02);
  });
});

// One of each kind of scheme: the others share its code.
describe.each(['chebyshev', 'crank-nicolson', 'quartic'])('the diffusivity of the %s particle', (name) => {
  const variant = PARTICLES[name];

  it('depends on temperature, as a formula or by Arrhenius', () => {
    const factor = Math.exp((3e4 / GAS_CONSTANT) * (1 / 298.15 - 1 / 320));
    const expected = lagOf(variant, 20, { diffusivity: 1e-13 * factor });
    expect(lagOf(variant, 20, { activationEnergy: 3e4 }, { temperature: 320 })).toBeCloseTo(expected, 5);
    expect(lagOf(variant, 20, { diffusivity: `1e-13 * ${factor} * T / 320` }, { temperature: 320 })).toBeCloseTo(
      expected,
      5,
    );
  });

  it('rises under stress, by 1 + θ c', () => {
    const theta = (2 * 3.1e-6 ** 2 * 15e9) / (9 * GAS_CONSTANT * 298.15 * 0.7);
    const stoichiometry = 29866 / 33133 - 3 * SLOPE * 0.5;
    const ratio = lagOf(variant, 500) / lagOf(variant, 500, { stress: true, ...ELASTIC });
    expect(ratio / (1 + theta * 3e4 * stoichiometry)).toBeCloseTo(1, 2);
  });
});

describe('the particles', () => {
  it.each(['uniform', 'graded', 'finite-difference'])('%s converges at second order', (name) => {
    const [coarse, fine] = [20, 40].map((nr) => lagOf(PARTICLES[name], 50, { nr }) - exactLag(50));
    expect(Math.abs(Math.log2(coarse / fine) - 2)).toBeLessThan(0.15);
  });

  it('crank-nicolson converges to finite differences at second order in its step', () => {
    const limit = lagOf(PARTICLES['finite-difference'], 64, { nr: 5 });
    const [coarse, fine] = [4, 2].map(
      (sampleTime) => lagOf(PARTICLES['crank-nicolson'], 64, { nr: 5, sampleTime }) - limit,
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
  });

  it('chebyshev and pade converge to round-off', () => {
    expect(lagOf(PARTICLES.chebyshev, 50, { nr: 40 })).toBeCloseTo(exactLag(50), 6);
    expect(lagOf(PARTICLES.pade, 50, { order: 30 })).toBeCloseTo(exactLag(50), 6);
  });

  it('pade of order 3 has the poles of its published transfer function', () => {
    // (3 + 4 u / 11 + u² / 165) / (u (1 + 3 u / 55 + u² / 3465)), less the mean's 3 / u.
    const poles = [-1, 1].map((sign) => (189 + sign * Math.sqrt(189 ** 2 - 4 * 3465)) / 2);
    const decay = (p, q) => ((693 - 18 * p) / (p * (q - p))) * Math.exp(-p * 0.01);
    expect(lagOf(PARTICLES.pade, 10, { order: 3 })).toBeCloseTo(
      0.2 - decay(...poles) - decay(...poles.toReversed()),
      6,
    );
  });

  it('a quartic with no feedthrough rises to 6/35 with the time constant R²/30D', () => {
    expect(lagOf(PARTICLES.quartic, 20, { feedthrough: false })).toBeCloseTo((6 / 35) * (1 - Math.exp(-0.6)), 6);
  });

  it.each(['eigenfunction', 'pade', 'quartic'])(
    '%s gives a profile that is still flat at the centre early on',
    (name) => {
      const shellsOf = ({ type, params }) =>
        finalOf(type, { ...SPHERE, ...params, nr: 10 }, { reaction }, ['shells'], 30).shells;
      const reference = finalOf('particle/finite-volume', { ...SPHERE, nr: 100 }, { reaction }, ['shells'], 30).shells;
      const volume = (i) => (i + 1) ** 3 - i ** 3;
      const errors = shellsOf(PARTICLES[name]).map((value, k) => {
        const amount = reference.slice(10 * k, 10 * k + 10).reduce((total, x, i) => total + x * volume(10 * k + i), 0);
        return (value - amount / (1000 * volume(k))) / SLOPE;
      });
      expect(largest([...errors])).toBeLessThan({ eigenfunction: 1e-4, pade: 0.02, quartic: 0.05 }[name]);
    },
  );

  it('say which elastic value a cell lacks', () => {
    const particle = { type: 'pade', params: { stress: true, youngsModulus: 1e10, partialMolarVolume: 3e-6 } };
    expect(() => solveDiagram(driven('spm', { particle }, 'ecker-2015'))).toThrow(/poissonsRatio.*the cell has none/s);
  });
});
