import { once } from 'node:events';
import { existsSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_CELLS } from '../../workspace/cells.ts';
import { scratch } from '../support/command.ts';

const system = (params, rest) => ({ blocks: { a: { type: 'equations', params } }, record: { x: 'a.x' }, ...rest });
const decay = system(
  { states: { x: { initial: 1, unit: 'V' } }, equations: ['der(x) = -rate * x'] },
  { params: { rate: 0.5 }, solver: { stop: 2, rtol: 1e-8, atol: 1e-10 }, output: { every: 1 } },
);
const endless = system(
  { states: { x: 1, v: 0 }, equations: ['der(x) = v', 'der(v) = -x'] },
  { solver: { stop: 1e8 }, output: { every: 1 } },
);

const rowsOf = (csv) =>
  csv
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(',').map(Number));

describe('cellwire run', () => {
  it('shows three errors of one cause, so that they bury no other', () => {
    const blocks = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`g${i}`, { type: 'gian' }]));
    const diagram = { blocks: { ...blocks, last: { type: 'constnat' } } };
    const { status, stderr } = scratch({ 'd.json': diagram }).cellwire('run', 'd.json');
    expect(status).toBe(2);
    expect(stderr.trim().split('\n').slice(2)).toEqual([
      expect.stringMatching(/"g2".*Did you mean "gain"/),
      expect.stringMatching(/"last".*Did you mean "constant"/),
      'These are 4 of 61 errors.',
    ]);
  });

  it('streams CSV to standard output, and nothing else', () => {
    const { status, stdout, stderr } = scratch({ 'd.json': decay }).cellwire('run', 'd.json', '--out', '-');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^time \[s\],x \[V\]\r?\n/);
    expect(rowsOf(stdout)).toEqual([0, 1, 2].map((t) => [t, expect.closeTo(Math.exp(-t / 2), 6)]));
    expect(stderr).toContain('Finished at 2 s');
  });

  it('prints the JSON summary, with values set, times with units and repeats', () => {
    const args = ['--json', '--set', 'rate=0.01', '--stop', '1min', '--repeat', '3', '--record', 'again=a.x'];
    const summary = JSON.parse(scratch({ 'd.json': decay }).cellwire('run', 'd.json', ...args).stdout);
    const [number, x] = [expect.any(Number), expect.closeTo(Math.exp(-0.6), 6)];
    expect(summary).toMatchObject({
      stop: { reason: expect.any(String), time: 60 },
      final: { x, again: x },
      stats: { unknowns: 1, steps: number, compileMs: number, solveMs: number, method: expect.any(String) },
    });
  });

  it('takes a fixed-step method', () => {
    const { stdout } = scratch({ 'd.json': decay }).cellwire(
      'run',
      'd',
      '--solver',
      'euler',
      '--step',
      '0.5',
      '--json',
    );
    expect(JSON.parse(stdout).final.x).toBeCloseTo(0.75 ** 4, 12);
  });

  it('runs a bundled battery on a cell file, with a plot, Battery Data Format and the lithium balance', () => {
    const { cellwire, read } = scratch({ 'cells/mine.json': BUILT_IN_CELLS.get('lg-m50') });
    const args = ['--cell', 'cells/mine.json', '--plot', 'p.svg', '--out', 'r.bdf.csv', '--set', 'cell.nx=5'];
    const { status, stdout } = cellwire('run', 'diagrams/dfn-discharge.json', ...args);
    expect(status).toBe(0);
    expect(Math.abs(Number(/lithium balance .* change (\S+)/.exec(stdout)[1]))).toBeLessThan(1e-6);
    expect(read('p.svg')).toContain('Cell: mine');
    expect(read('r.bdf.csv')).toContain('Voltage / V');
  });

  it("reads a file that --set names from the working folder, and the diagram's own from beside it", () => {
    const diagram = {
      blocks: { p: { type: 'profile', params: { file: 'a.csv' } } },
      record: { x: 'p.value' },
      solver: { stop: 1 },
    };
    const table = (value) => `time [s],voltage [V]\n0,${value}\n5,${value}\n`;
    const { cellwire } = scratch({ 'in/d.json': diagram, 'in/a.csv': table(3), 'a.csv': table(4) });
    const finalOf = (...args) => JSON.parse(cellwire('run', 'in/d.json', '--json', ...args).stdout).final.x;
    expect([finalOf(), finalOf('--set', 'p.file=a.csv')]).toEqual([3, 4]);
  });

  it('resumes from a saved state', () => {
    const { cellwire } = scratch({ 'd.json': decay });
    cellwire('run', 'd.json', '--stop', '1', '--save-state', 's.json');
    const { stdout } = cellwire('run', 'd.json', '--resume', 's.json', '--set', 'rate=2', '--out', '-');
    expect(rowsOf(stdout)).toEqual([
      [1, expect.closeTo(Math.exp(-0.5), 6)],
      [2, expect.closeTo(Math.exp(-2.5), 6)],
    ]);
  });

  it('keeps the rows when the solver fails, and exits with 1', () => {
    const diagram = system(
      { states: { x: 1 }, equations: ['der(x) = x^2'] },
      { solver: { stop: 2 }, output: { every: 0.25 } },
    );
    const { cellwire, read } = scratch({ 'd.json': diagram });
    const { status, stderr } = cellwire('run', 'd.json', '--out', 'r.json');
    expect(status).toBe(1);
    expect(stderr).toMatch(/^error: At t = (0\.99|1)/);
    const { rows, summary } = JSON.parse(read('r.json'));
    expect(rows[2]).toEqual([0.5, expect.closeTo(2, 3)]);
    expect(summary.stop.kind).toBe('failure');
  });

  it('leaves valid files at Ctrl-C, even when it comes twice', async () => {
    const { start, path, read } = scratch({ 'd.json': endless });
    const child = start('run', 'd.json', '--out', 'r.json', '--save-state', 's.json', '--plot', 'p.svg');
    while (!existsSync(path('r.json')) && child.exitCode === null) await sleep(10);
    child.kill('SIGINT');
    child.kill('SIGINT');
    expect((await once(child, 'exit'))[0]).toBe(130);
    const { rows, summary } = JSON.parse(read('r.json'));
    expect(summary.stop).toMatchObject({ kind: 'interrupted', time: JSON.parse(read('s.json')).time });
    expect(summary.stop.time - rows.at(-1)[0]).toBeLessThanOrEqual(1);
    expect(read('p.svg').trim()).toMatch(/<\/svg>$/);
  });

  it('stops quietly when the reader of a pipe leaves', async () => {
    const child = scratch({ 'd.json': endless }).start('run', 'd.json', '--out', '-');
    const errors = child.stderr.toArray();
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect((await once(child, 'exit'))[0]).toBe(0);
    expect((await errors).join('')).not.toMatch(/error|EPIPE/i);
  });

  it('never writes over an input, even through a link, nor over a result when it refuses to run', () => {
    const { cellwire, path, read } = scratch({ 'd.json': decay, 'r.csv': 'earlier' });
    symlinkSync(path('d.json'), path('link.json'));
    expect(cellwire('run', 'd.json', '--out', 'link.json').stderr).toBe(
      'error: Cannot write link.json: it is one of the input files.\n',
    );
    expect(cellwire('run', 'd.json', '--out', 'r.csv', '--solver', 'eular').stderr).toContain('Did you mean "euler"?');
    expect([JSON.parse(read('d.json')), read('r.csv')]).toEqual([decay, 'earlier']);
  });

  it.each([
    ['run dfn-dischrge', 'Did you mean "dfn-discharge"?'],
    ['run .', 'it is a folder'],
    ['run d.json --set rate', '--set takes NAME=VALUE'],
    ['run d.json --set rat=1', 'Did you mean "rate"?'],
    ['run d.json --rtol 1,5', '--rtol takes a number'],
    ['run d.json --stop 5V', 'V'],
    ['run d.json --solver rk5', 'error: parameter "solver.method": There is no solver'],
    ['run d.json --repeat 0', '--repeat takes a whole number'],
    ['run d.json --json --out -', 'standard output'],
    ['run d.json --out gone/r.csv', 'there is no such folder'],
    ['run d.json --out r --plot r', 'another output goes there'],
    ['run d.json --resume d.json', 'not a saved state'],
    ['run dfn-discharge --cell gone.json', 'Cannot read gone.json'],
    ['run d.json --plt p.svg', 'Did you mean --plot?'],
    ['rn d.json', 'Did you mean run?'],
  ])('refuses "%s" with status 2 and no stack trace', (line, message) => {
    const { status, stdout, stderr } = scratch({ 'd.json': decay }).cellwire(...line.split(' '));
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect([status, stdout]).toEqual([2, '']);
  });
});
