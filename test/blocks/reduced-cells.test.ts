import { describe, expect, it } from 'vitest';
import { groupedModes } from '../../blocks/reduced/grouping.ts';
import { FARADAY, GAS_CONSTANT } from '../../core/constants.ts';
import { driven, largest } from '../reference/cells.ts';
import { compileDiagram, inspectDiagram, solveDiagram } from '../support/simulate.ts';

const times = [1, 30, 300, 900, 1500];
const discharge = (model, params, options = {}) =>
  solveDiagram(driven(model, { nr: 8, ...params }), {
    set: { rate: 1.5 },
    output: { times },
    solver: { stop: 1500 },
    ...options,
  });
const gap = (a, b, name) => largest(Array.from(a.signals[name], (value, i) => value - b.signals[name][i]));
const portsOf = (model) => inspectDiagram(driven(model)).blocks.get('cell');

describe.each(['eam', 'ladder', 'scheduled'])('cell/%s', (model) => {
  it('has the ports that every cell has', () => {
    const { inputs, outputs } = portsOf(model);
    expect(Object.keys(inputs)).toEqual(expect.arrayContaining(['current', 'ambient']));
    const shared = [
      'voltage',
      'soc',
      'temperature',
      'heat',
      'anodePotential',
      'openCircuitVoltage',
      'negativeSurface',
      'positiveSurface',
    ];
    expect(Object.keys(outputs)).toEqual(expect.arrayContaining(shared));
  });

  it("follows a cell's hysteresis", () => {
    const branches = { 'cell.negativeOcp.lithiationOcp': 0.1, 'cell.negativeOcp.delithiationOcp': 0.13 };
    const [plain, branched] = [{ 'cell.negative.ocp': 0.1 }, branches].map(
      (set) => solveDiagram(driven(model, { nr: 4 }), { set, solver: { stop: 10 } }).final.voltage,
    );
    expect(plain - branched).toBeCloseTo(0.03, 5);
  });

  it('ends every hard start on a named limit, with its lithium', () => {
    const simulation = compileDiagram(driven(model, { nr: 6, thermal: 'lumped' }, 'marquis-2019'));
    for (const [soc, rate] of [
      [1, 1],
      [1, 10],
      [0.5, -10],
      [0, -1],
      [0, 1],
      [1, -1],
    ]) {
      const { stop, balances } = simulation.solve({ set: { rate, 'cell.soc': soc }, solver: { stop: 7200 } });
      expect(stop.kind, `soc ${soc}, ${rate}C`).toBe('limit');
      expect(Math.abs(balances.lithium.relativeChange)).toBeLessThan(1e-8);
    }
  }, 120_000);
});

describe('cell/ladder', () => {
  const mesh = { nx: 4 };
  const dfn = discharge('dfn', mesh);

  it.each([true, false])('is the DFN with exact kinetics, direct %s', (direct) => {
    const ladder = discharge('ladder', { ...mesh, kinetics: 'exact', direct });
    for (const name of ['voltage', 'anodePotential']) expect(gap(ladder, dfn, name)).toBeLessThan(2e-5);
  });

  it('stays near it with no unknowns', () => {
    const ladder = discharge('ladder', mesh);
    expect(ladder.stats.unknowns).toBe(2 * 4 * 8 + 12);
    expect(gap(ladder, dfn, 'voltage')).toBeLessThan(0.004);
  });

  it("adds a film's resistance in series where there is one slice", () => {
    const [bare, filmed] = [0, 0.01].map((negativeFilm) =>
      discharge('ladder', { nx: 1, nxSeparator: 2, negativeFilm }),
    );
    const surface = ((3 * 0.75) / 5.86e-6) * 85.2e-6 * 0.1027;
    expect(bare.final.voltage - filmed.final.voltage).toBeCloseTo((7.5 * 0.01) / surface, 6);
    expect(filmed.final.anodePotential).toBeCloseTo(bare.final.anodePotential, 6);
  });

  it('holds its reactions between solves', () => {
    const options = { record: { reaction: 'cell.negativeLadder.reaction' }, output: { times: [2.5, 3.5, 4.5] } };
    const { time, signals } = discharge('ladder', { nx: 2, holdTime: 2 }, options);
    const [early, same, next] = [2.5, 3.5, 4.5].map((t) => signals.reaction[2 * time.indexOf(t)]);
    expect(same).toBe(early);
    expect(next).not.toBe(early);
  });
});

describe('cell/eam and cell/scheduled', () => {
  // The LG M50 of Chen et al. (2020): 0.9487 S/m at rest, and each region's thickness over its transport efficiency.
  const paths = [85.2e-6 / 0.25 ** 1.5 / 2, 12e-6 / 0.47 ** 1.5, 75.6e-6 / 0.335 ** 1.5 / 2];
  const drop = (weights) => (7.5 / 0.1027 / 0.9487) * paths.reduce((total, path, i) => total + path * weights[i], 0);
  const spm = discharge('spm', {});

  it.each([
    ['eam', { nx: 3 }],
    ['scheduled', { particle: 'finite-volume' }],
  ])("is the SPM less the electrolyte's drop: %s", (model, params) => {
    expect(spm.final.voltage - discharge(model, params).final.voltage).toBeCloseTo(drop([1, 1, 1]), 4);
  });

  it('adds the diffusion potential between the collectors, with an electrolyte that diffuses', () => {
    const record = { voltage: 'cell.voltage', salt: 'cell.electrolyteConcentration' };
    const { final } = discharge(
      'eam',
      { electrolyte: 'finite-volume' },
      { record, set: { rate: 1.5, 'cell.electrolyte.conductivity': 0.9487 } },
    );
    const diffusion =
      ((2 * GAS_CONSTANT * 298.15) / FARADAY) * (1 - 0.2594) * Math.log(final.salt[0] / final.salt.at(-1));
    expect(spm.final.voltage - final.voltage).toBeCloseTo(drop([1, 1, 1]) + diffusion, 4);
  });

  it('reads its tables at the present temperature and rate', () => {
    const table = (values) => ({ x: [288.15, 308.15], y: [1, 2], z: [values.slice(0, 2), values.slice(2)] });
    const tables = {
      negativeDiffusivity: table([1e-14, 1e-14, 1e-14, 3e-14]),
      separatorPorosity: table([0.1, 0.2, 0.3, 0.34]),
    };
    const scheduled = discharge('scheduled', { particle: 'finite-volume', ...tables });
    const plain = discharge('spm', {}, { set: { rate: 1.5, 'cell.negative.diffusivity': 1.5e-14 } });
    expect(plain.final.voltage - scheduled.final.voltage).toBeCloseTo(drop([1, 2 ** 1.5, 1]), 4);
  });
});

describe('residue grouping of a sphere', () => {
  it('has the poles that follow from the bins of Smith (2006)', () => {
    const { rates } = groupedModes(5, (4 * Math.PI * 10) / 2e-4);
    for (const [k, pole] of [0.00603, 0.0534, 0.498, 4.64, 41.8].entries())
      expect((2e-4 * rates[k]) / pole).toBeCloseTo(1, 2);
  });

  it('leaves no bin empty, however narrow they are', () => {
    expect(groupedModes(3, 20).rates.map(Math.sqrt)).toEqual(
      [4.4934, 7.7253, 10.9041].map((root) => expect.closeTo(root, 4)),
    );
  });
});

describe('scheduled-gain', () => {
  const diagram = (params) => ({
    blocks: {
      clock: { type: 'clock' },
      pair: { type: 'constant', params: { value: [1, 10] } },
      gain: { type: 'scheduled-gain', params },
    },
    wires: [
      ['clock.out', 'gain.schedule'],
      ['pair.out', 'gain.in'],
    ],
    record: { out: 'gain.out' },
    output: { times: [2, 3, 9] },
  });

  it('interpolates between its points, and holds beyond them', () => {
    const { signals } = solveDiagram(diagram({ points: [1, 3, 4], gains: [[[1, 0]], [[3, 1]], [[0, 2]]] }));
    expect([...signals.out]).toEqual([1, 7, 13, 20]);
  });

  it.each([
    [{ points: [1, 1] }, /rising numbers/],
    [{ points: 'none' }, /rising numbers/],
    [{ gains: [[[1, 2]], [[1]]] }, /2 matrices/],
    [{ gains: [null, 3] }, /2 matrices/],
  ])('refuses %j', (params, message) => {
    expect(() => compileDiagram(diagram(params))).toThrow(message);
  });
});
