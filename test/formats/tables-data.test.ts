import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { findColumn } from '../../core/data-table.ts';
import { readTable, readValueTable } from '../../formats/tables/index.ts';
import { dataFile, describeWithData } from '../support/needs.ts';

const read = (...path) => readTable(readFileSync(dataFile(...path)));
const valuesOf = (table, name) => findColumn(table.columns, name).values;
const linesOf = (...path) =>
  readFileSync(dataFile(...path), 'utf8')
    .trim()
    .split(/\r?\n/);

/** As the files have them: rows, seconds from first row to last, and one row's index, discharge in A and volts. */
const CYCLERS = {
  'arbin_mits.csv': [13, 301.214 - 30.0005, 12, -2.650138, 3.599601],
  'arbin_underscore.csv': [287, 1022.8913, 0, -6.600444793701172, 3.298668384552002],
  'bdf_machine_names.bdf.csv': [300, 2970.002, 3, -0.16460870361328125, 3.3106904],
  'biologic_btlab.txt': [300, 29.82400141656399, 299, 0.89990515, 3.5001762],
  'biologic_no_header.mpt': [13, 281792.502129958 - 281672.3801174285, 12, 0, 2.9814022],
  'digatron.csv': [300, 18108.219 - 0.115, 299, 2.50001, 3.61392],
  'maccor_decimal_comma.txt': [213, 212 * 60, 212, 0, 0.149],
  'maccor_short.csv': [15, 13.06, 14, -28.798, 3.716],
  'maccor_tab.070': [300, 3663.55, 2, 9.0750743877, 3.26169223],
  'maccor_unsigned_current.txt': [300, 6607.16, 149, 0.50011, 2.9163],
  'neware_flat.csv': [300, 106 * 60, 299, 0.00024871, 0.3584],
  'neware_nested.csv': [295, 51 * 60 + 1, 19, -0.47417, 4.6736],
};

describeWithData('files from real testers', () => {
  it.each(Object.entries(CYCLERS))('%s', (file, [rows, seconds, row, current, voltage]) => {
    const table = read('cyclers', file);
    expect(table.time).toHaveLength(rows);
    expect(table.time.at(-1)).toBeCloseTo(seconds, 5);
    expect(valuesOf(table, 'current')[row]).toBeCloseTo(current, 10);
    expect(valuesOf(table, 'voltage')[row]).toBeCloseTo(voltage, 10);
  });

  it('takes no unplugged sensor for a temperature', () => {
    const { columns } = read('cyclers', 'maccor_unsigned_current.txt');
    expect(columns.map(({ meaning }) => meaning)).not.toContain('temperature');
  });

  it.each([
    ['UDDS_current.csv', 'current', 1369, -4.49, 8.1],
    ['US06_current.csv', 'current', 600, -4.21, 8.1],
    ['WLTC_power.csv', 'power', 1800, -26_400, 43_200],
  ])('%s', (file, meaning, seconds, least, most) => {
    const table = read('drive-cycles', file);
    const values = valuesOf(table, meaning);
    const range = [Math.min(...values), Math.max(...values)].map((value) => Number(value.toPrecision(3)));
    expect([table.time.at(-1), ...range]).toEqual([seconds, least, most]);
  });

  it.each([
    ['UDDS_speed.csv', 11.99],
    ['US06_speed.csv', 12.89],
    ['WLTC_class3b_speed.csv', 23.27],
  ])('%s covers %s km', (file, kilometres) => {
    const metres = valuesOf(read('drive-cycles', file), 'speed').reduce((sum, speed) => sum + speed);
    expect(metres / 1000).toBeCloseTo(kilometres, 2);
  });

  it.each(['about-energy', 'lg-m50', 'enertech', 'kokam-ecker2015'])('every log in measured/%s', (folder) => {
    for (const file of readdirSync(dataFile('measured', folder)).filter((name) => !name.startsWith('ocv'))) {
      const table = read('measured', folder, file);
      const lines = linesOf('measured', folder, file).map((line) => line.split(/[,\t]/).map(Number));
      const hasHeader = Number.isNaN(lines[0][0]);
      const rows = lines.slice(Number(hasHeader)).map((cells) => (file.startsWith('pulses') ? cells.slice(1) : cells));
      const elapsed = rows.reduce((sum, [t], i) => (i > 0 && t > rows[i - 1][0] ? sum + t - rows[i - 1][0] : sum), 0);
      expect(table.time.at(-1), file).toBeCloseTo(elapsed, 6);
      // These testers log a discharge as negative.
      const expected = Float64Array.from(rows, ([, value]) => (hasHeader ? 0 - value : value));
      const found = valuesOf(table, hasHeader ? 'current' : '2');
      expect(found.length === rows.length && found.every((value, i) => value === expected[i]), file).toBe(true);
    }
  });

  it('reads an open-circuit curve, which has no time', () => {
    const table = readValueTable(readFileSync(dataFile('measured', 'lg-m50', 'ocv_25degC.csv')));
    expect([valuesOf(table, 'soc').at(-1), valuesOf(table, 'ocv')[0]]).toEqual([1, 2.87226667]);
  });
});
