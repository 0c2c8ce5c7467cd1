import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch } from '../support/command.ts';

const EXPORT = [
  'Channel\t7',
  'Step\tTest Time\tI/mA\tU/mV\tState\tT (°C)\tNote',
  '1\t0d 01:00:00\t0\t3700\tR\t25,1\t=1+1',
  '2\t0d 01:00:30\t899,9\t3650\tD\t25,2\t',
  '3\t0d 01:01:00\t100\t3710\tC\t25,3\t',
].join('\r\n');

it('writes an export as Battery Data Format, and says how it read the sign', () => {
  const { cellwire, read } = scratch({ 'a.txt': Buffer.from(EXPORT, 'latin1') });
  const { status, stdout, stderr } = cellwire('import', 'a.txt', '--out', 'a.bdf.csv', '--plot', 'a.svg');
  expect(status).toBe(0);
  expect(read('a.bdf.csv').split('\n')).toEqual([
    'Test Time / s,Voltage / V,Current / A,Step ID,Surface Temperature / degC',
    '0,3.7,0,1,25.1',
    '30,3.65,-0.8999,2,25.2',
    '60,3.71,0.1,3,25.3',
    '',
  ]);
  expect(stderr).toMatch(/"I\/mA" has no sign; it takes one from column "State"/);
  expect(stdout).toMatch(/3 rows/);
  expect(read('a.svg')).toContain('voltage [V]');
  expect(cellwire('import', 'a.bdf.csv', '--out', '-').stdout).toBe(read('a.bdf.csv'));
});

it('asks by flag for what is open, and writes nothing until then', () => {
  const { cellwire, path } = scratch({ 'a.csv': '0,0,3.7\n1,200,3.7' });
  const run = (...flags) => cellwire('import', 'a.csv', ...flags);
  const columns = ['--current-column', '2', '--voltage-column', '3', '--units', 'current=mA'];
  expect(run('--out', 'b.csv')).toMatchObject({ status: 2, stderr: expect.stringMatching(/--current-column/) });
  expect(run('--out', 'b.csv', ...columns)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/a\.csv.*Set --discharge/),
  });
  expect(existsSync(path('b.csv'))).toBe(false);
  expect(run('--out', '-', ...columns, '--discharge', 'positive', '--time-unit', 'min').stdout).toContain(
    '\n60,3.7,-0.2\n',
  );
});

it('does not write over its input', () => {
  const { cellwire, read } = scratch({ 'a.csv': EXPORT });
  expect(cellwire('import', 'a.csv', '--out', './a.csv').status).toBe(2);
  expect(read('a.csv')).toBe(EXPORT);
});
