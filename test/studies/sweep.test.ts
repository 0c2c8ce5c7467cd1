import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import * as api from '../../index.ts';
import { Variants } from '../../runtime/analysis/subject.ts';
import { listCases } from '../../runtime/analysis/sweep/cases.ts';
import { sweep } from '../../runtime/analysis/sweep/sweep.ts';
import { commandPath, scratch } from '../support/command.ts';
import { openDiagram, solveDiagram } from '../support/simulate.ts';
import { ramp, sabotage } from './ramp.ts';

async function gather(events) {
  const [{ columns }, ...rest] = await lastValueFrom(events.pipe(toArray()));
  return { columns, rows: rest.map(({ row }) => row) };
}
const table = (diagram, options) => gather(sweep(openDiagram(diagram), options));
const valuesOf = (options) => {
  const { count, valuesOf: at } = listCases(options);
  return Array.from({ length: count }, (_, i) => at(i));
};

describe('cases', () => {
  it('cross lists, the first slowest', () => {
    const vary = [
      { name: 'a', values: ['x', 'y'] },
      { name: 'b', low: 1, high: 100, count: 3, scale: 'log' },
    ];
    expect(valuesOf({ vary }).map(String)).toEqual(['x,1', 'x,10', 'x,100', 'y,1', 'y,10', 'y,100']);
  });

  it('of a Latin hypercube take each slice of each range once, in unrelated orders', () => {
    const cases = valuesOf({ vary: ['a', 'b'].map((name) => ({ name, low: 0, high: 50 })), samples: 50 });
    const [a, b] = [0, 1].map((k) => cases.map((values) => Math.floor(values[k])));
    for (const slices of [a, b]) expect(slices.toSorted((x, y) => x - y)).toEqual([...Array(50).keys()]);
    expect(a).not.toEqual(b);
  });

  it.each(['latin', 'random'])('sampled as %s have the mean and the deviation, and follow the seed', (sampling) => {
    const options = { vary: [{ name: 'T', mean: '25 degC', deviation: '2 K' }], samples: 4000, sampling };
    const draws = valuesOf(options).flat();
    const moment = (power) => draws.reduce((total, x) => total + (x - 298.15) ** power, 0) / draws.length;
    expect(Math.abs(moment(1))).toBeLessThan(0.1);
    expect(Math.abs(Math.sqrt(moment(2)) - 2)).toBeLessThan(0.07);
    expect(valuesOf({ ...options, seed: 1 })[0]).not.toEqual([draws[0]]);
  });

  it.each([
    [{ vary: [] }, /Nothing is varied/],
    [{ vary: [{ name: 'rate', values: [1] }], solver: { method: 'nope' } }, /no solver "nope"/],
    [{ vary: [{ name: 'rate', low: 0, high: 1 }] }, /needs a number of samples/],
    [{ vary: [{ name: 'rate', low: 0, high: 1, count: 1e9 }] }, /at most 10000000 cases/],
    [{ vary: [{ name: 'start', low: '1 A', high: '2 A', count: 2 }] }, /parameter "start"/],
    [{ vary: [{ name: 'rat', values: [1, 2] }] }, /Did you mean "rate"/],
    [{ vary: [{ name: 'rate', values: [1] }], results: ['maxx(y)'] }, /Did you mean "max"/],
    [{ vary: [{ name: 'rate', values: [1] }], results: ['z'] }, /no signal or report "z"/],
  ])('are refused for %j', async (options, message) => {
    await expect(table(ramp, options)).rejects.toThrow(message);
  });
});

describe('a sweep', () => {
  it('measures signals at any depth, and gives a failed case a row with its reason', async () => {
    const { columns, rows } = await table(
      { ...ramp, output: { every: 0.01 } },
      {
        vary: [
          { name: 'rate', values: [3, -1] },
          { name: 'start', values: ['500 mV'] },
        ],
        results: ['y', 'first(y)', 'min(y)', 'max(m.x)', 'mean(y)', 'rms(m.x)', 'integral(y)'],
      },
    );
    expect(columns[1]).toEqual({ name: 'start', unit: 'V' });
    expect(rows[0]).toEqual([
      ...[3, 0.5, 6.5, 0.5, 0.5, 6, 3.5, Math.sqrt(12), 7, 2].map((x) => expect.closeTo(x, 3)),
      'end',
      'stop time',
    ]);
    expect(rows[1]).toEqual([-1, 0.5, ...Array(7).fill(null), 0, 'failure', expect.stringMatching(/block "m"/)]);
  });

  it('compiles once for each shape, and gives what separate runs give', async () => {
    const diagram = { ...openDiagram('diagrams/dfn-discharge.json').diagram };
    diagram.blocks = { ...diagram.blocks, cell: { type: 'cell/spm' } };
    const variants = new Variants(openDiagram(diagram));
    const compiled = [0.5, 0.9].flatMap((soc) =>
      [5, 8].map((nr) => variants.with({ 'cell.soc': soc, 'cell.nr': nr }).simulation),
    );
    expect(new Set(compiled).size).toBe(2);

    const vary = [
      { name: 'cell', values: ['lg-m50', 'marquis-2019'] },
      { name: 'cell.negative.particleRadius', values: ['4 um', '9 um'] },
    ];
    for (const [cell, radius, voltage] of (await table(diagram, { vary })).rows) {
      expect(voltage).toBeCloseTo(
        solveDiagram(diagram, { cell, set: { 'cell.negative.particleRadius': radius } }).final.voltage,
        5,
      );
    }
  });

  it('of the DFN gives the same digits on one thread and on three', async () => {
    commandPath();
    const set = { 'cell.nx': 4, 'cell.nr': 4 };
    const options = {
      set,
      vary: [{ name: 'cell.positive.diffusivity', low: 1e-16, high: 1e-13, scale: 'log' }],
      samples: 24,
    };
    const alone = await gather(sweep({ ...openDiagram('diagrams/dfn-cccv.json'), set }, options));
    expect(await gather(api.sweep('dfn-cccv', { ...options, workers: 3 }))).toEqual(alone);
    expect(new Set(alone.rows.map((row) => row.at(-3))).size).toBe(24);
  });
});

describe('cellwire sweep', () => {
  const args = ['sweep', 'd.json', '--trust', '--vary', 'rate=1:30:30', '--out', 'out.csv'];
  const expectWhole = (text) => {
    const [header, ...rows] = text.trim().split('\n');
    expect(header).toMatch(/^rate,y( \[V\])?,stop.time \[s\],stop.kind,stop.reason$/);
    expect(rows.map((row) => row.split(',').slice(0, 2).map(Number))).toEqual(
      Array.from({ length: 30 }, (_, i) => [i + 1, expect.closeTo(2 * i + 2, 6)]),
    );
  };

  it('resumes after a kill, runs only what is missing, and gives the undisturbed table', () => {
    const { cellwire, read, path, folder } = scratch(
      sabotage(
        "if (rate === 20) process.kill(process.pid, 'SIGKILL'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);",
      ),
    );
    expect(cellwire(...args, '--workers', '1').status).toBe(0);
    const undisturbed = read('out.csv');
    expectWhole(undisturbed);

    writeFileSync(path('armed'), '');
    expect(cellwire(...args, '--workers', '1').signal).toBe('SIGKILL');
    for (const name of ['armed', 'runs.log', 'out.csv']) rmSync(path(name));
    const parts = readdirSync(path('out.csv.parts')).filter((name) => /^part.*json$/.test(name));
    writeFileSync(path(`out.csv.parts/${parts[0]}`), '[[');
    expect(cellwire(...args, '--set', 'start=1').stderr).toMatch(/unfinished sweep with other options.*--restart/);

    expect(cellwire(...args, '--workers', '2').status).toBe(0);
    expect(read('out.csv')).toBe(undisturbed);
    expect(read('runs.log').trim().split('\n').length).toBe(30 - parts.length + 1);
    expect(readdirSync(folder)).not.toContain('out.csv.parts');
  });

  it('replaces a worker that dies, and fails only a case that always kills it', () => {
    const { cellwire, read } = scratch({
      armed: '',
      ...sabotage("if (rate === 7 || (rate === 20 && once('died'))) process.exit(3);"),
    });
    const { status, stderr } = cellwire(...args, '--workers', '1');
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/1 of 30 cases failed. The first: It ended its worker/),
    ]);
    expectWhole(read('out.csv').replace(/^7,,,failure/m, '7,14'));
  });

  it('keeps its rows at Ctrl-C', () => {
    const { cellwire, read, path } = scratch({
      armed: '',
      ...sabotage("if (rate === 20) { process.kill(process.pid, 'SIGINT'); for (;;); }"),
    });
    const { status, stderr } = cellwire(...args, '--workers', '1');
    expect([status, stderr]).toEqual([
      130,
      expect.stringMatching(/1\d of 30 cases are done. Run the same command again/),
    ]);
    expect(read('out.csv')).toMatch(/\n10,/);
    expect(existsSync(path('out.csv.parts'))).toBe(true);
  });

  it('keeps text from running in a spreadsheet, fails if every case does, and spares its inputs', () => {
    const { cellwire } = scratch({ 'd.json': ramp });
    const { status, stdout } = cellwire('sweep', 'd.json', '--vary', 'rate=-1,=1+1', '--workers', '1');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/\n-1,,0,failure.*\n'=1\+1,,,failure/)]);
    expect(cellwire('sweep', 'd.json', '--vary', 'rate=1', '--out', 'd.json')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/one of the input files/),
    });
  });
});
