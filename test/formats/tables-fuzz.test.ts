import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findColumn } from '../../core/data-table.ts';
import { InputError } from '../../core/problems.ts';
import { readTable } from '../../formats/tables/index.ts';

const one = fc.constantFrom;
const twoDigits = (value) => String(value).padStart(2, '0');
const clock = (t) => `${Math.floor(t / 3600)}:${twoDigits(Math.floor(t / 60) % 60)}:${twoDigits(t % 60)}`;

const styles = fc.record({
  marks: one([',', '.'], [';', '.'], [';', ','], ['\t', '.'], ['\t', ','], [', ', '.'], ['|', '.']),
  encode: one(
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(text, 'latin1'),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  ),
  lineEnd: one('\n', '\r\n', '\r'),
  above: one([], [['Cell 7, "new']], [['Channel', '12'], ['Started', '2024-03-04 10:00:00'], []], [['# 25 °C']]),
  below: one([], [[], []], [['End of test']], [['Rows', '12']]),
  heading: one(
    (n, u) => `${n} [${u}]`,
    (n, u) => `${n}(${u})`,
    (n, u) => `${n}/${u}`,
    (n, u) => `${n}_${u}`,
    undefined,
  ),
  casing: one(
    (text) => text,
    (text) => text.toUpperCase(),
    (text) => text.toLowerCase(),
  ),
  time: one(['s', (t) => t], ['ms', (t) => 1000 * t], ['min', (t) => t / 60], ['h:m:s', clock]),
  current: one(['A', 1], ['mA', 1000]),
  sign: one(1, -1),
  start: one(0, 90_000),
  order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
  isQuoted: fc.boolean(),
  hasTrailingSeparator: fc.boolean(),
});

/** Rows of a resistor in series with a source, which begin with a rest and a step. */
const logs = fc
  .array(fc.tuple(fc.integer({ min: 0, max: 900 }), fc.integer({ min: -40, max: 40 })), { maxLength: 20 })
  .map((steps) => {
    let t = 0;
    return [[0, 0], [1, 20], ...steps].map(([span, eighths]) => {
      t += span;
      return { t, i: eighths / 8, v: 3.75 - eighths / 256 };
    });
  });

function write(log, style) {
  const [separator, decimal] = style.marks;
  const number = (value) => String(value).replace('.', decimal);
  const names = ['Time', 'Current', 'Voltage', 'Temperature'];
  const units = [style.time[0], style.current[0], 'V', '°C'];
  const named = (name, k) => (units[k] === 'h:m:s' ? name : style.heading(name, units[k]));
  const header = style.heading ? [names.map(named)] : [names, units];
  const rows = log.map(({ t, i, v }) =>
    [style.time[1](t + style.start), style.sign * style.current[1] * i, v, 25.5].map(number),
  );
  const table = [...header.map((cells) => cells.map(style.casing)), ...rows]
    .map((cells) => style.order.map((k) => (style.isQuoted ? `"${cells[k]}"` : cells[k])))
    .map((cells) => (style.hasTrailingSeparator ? [...cells, ''] : cells));
  return style.encode(
    [...style.above, ...table, ...style.below].map((cells) => cells.join(separator)).join(style.lineEnd),
  );
}

it('reads the same log however it is written', () => {
  const property = fc.property(logs, styles, (log, style) => {
    const { time, columns } = readTable(write(log, style));
    const found = [time, ...['current', 'voltage', 'temperature'].map((name) => findColumn(columns, name).values)];
    const errors = log.flatMap(({ t, i, v }, row) =>
      [t, i, v, 298.65].map((value, k) => Math.abs(found[k][row] - value)),
    );
    expect(time).toHaveLength(log.length);
    expect(Math.max(...errors)).toBeLessThan(1e-8);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});

it('gives a sound table or an input error for a damaged file', () => {
  const scraps = one(
    '',
    '"',
    '\n',
    ',',
    ';',
    '\t',
    ' ',
    '-',
    ':',
    '.',
    '#',
    '(',
    '1e999',
    '\0',
    'time',
    '99:99',
    '1/2/03',
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(30), scraps), { minLength: 1, maxLength: 8 });
  const property = fc.property(logs, styles, edits, (log, style, changes) => {
    let text = write(log, { ...style, encode: (whole) => whole });
    for (const [place, length, scrap] of changes) {
      const at = place % (text.length + 1);
      text = text.slice(0, at) + scrap + text.slice(at + (length > 15 ? 0 : length));
    }
    let table: ReturnType<typeof readTable>;
    try {
      table = readTable(Buffer.from(text));
    } catch (error) {
      if (error instanceof InputError) return;
      throw error;
    }
    expect(table.time[0]).toBe(0);
    expect(table.time.every((t, row) => Number.isFinite(t) && !(t < table.time[row - 1]))).toBe(true);
    for (const { values } of table.columns) expect(values).toHaveLength(table.time.length);
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});
