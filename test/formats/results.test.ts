import { describe, expect, it } from 'vitest';
import { createResultWriter, formatResult, resultFormatOf } from '../../formats/results/index.ts';
import { readTable } from '../../formats/tables/index.ts';

const recordingOf = (time, signals) => ({
  time: Float64Array.from(time),
  channels: signals.map(([name, unit, values]) => ({ name, unit, width: values.length / time.length })),
  signals: Object.fromEntries(signals.map(([name, , values]) => [name, Float64Array.from(values)])),
});

const run = recordingOf(
  [0, 0.5],
  [
    ['current', 'A', [0, 5]],
    ['voltage', 'V', [4.2, 4 + 1 / 3 - 0.25]],
    ['c', 'mol/m3', [1, 2, 3, Number.NaN]],
    ['soc', '1', [1, 0.9]],
    ['temperature', 'K', [298.15, 300]],
  ],
);

describe('CSV', () => {
  it('has a column for each element, with its unit', () => {
    expect(formatResult('csv', run).split('\n')).toEqual([
      'time [s],current [A],voltage [V],c[0] [mol/m3],c[1] [mol/m3],soc,temperature [K]',
      '0,0,4.2,1,2,1,298.15',
      '0.5,5,4.083333333333333,3,,0.9,300',
      '',
    ]);
  });

  it('keeps names inert in a spreadsheet', () => {
    const channels = ['=1+1', '@x', ' -y', 'a,"b"', 'c;=d'].map((name) => ({ name, width: 1 }));
    expect(createResultWriter('csv', channels).header).toBe(`time [s],'=1+1,'@x,' -y,"a,""b""","c;=d"\n`);
  });
});

describe('JSON', () => {
  it.each([0, 1, 3])('is valid when closed after %i chunks', (chunks) => {
    const writer = createResultWriter('json', [{ name: 'a"b', unit: 'V', width: 1 }]);
    const body = Array.from({ length: chunks }, (_, i) => writer.rows({ count: 1, values: Float64Array.of(i, 1 / i) }));
    const none = writer.rows({ count: 0, values: new Float64Array(0) });
    expect(JSON.parse(writer.header + body.join('') + none + writer.end({ stop: 'interrupted' }))).toEqual({
      columns: [
        { name: 'time', unit: 's' },
        { name: 'a"b', unit: 'V' },
      ],
      rows: [
        [0, null],
        [1, 1],
        [2, 0.5],
      ].slice(0, chunks),
      summary: { stop: 'interrupted' },
    });
  });
});

describe('Battery Data Format', () => {
  it('has its labels, degrees Celsius, and a negative discharge', () => {
    expect(formatResult('bdf', run).split('\n')).toEqual([
      'Test Time / s,Voltage / V,Current / A,Surface Temperature / degC,c[0] / mol/m3,c[1] / mol/m3,soc / 1',
      '0,4.2,0,25,1,2,1',
      '0.5,4.083333333333333,-5,26.85,3,,0.9',
      '',
    ]);
  });

  it('takes the only signal in volts, and asks when there are two', () => {
    const channel = (name, unit) => ({ name, unit, width: 1 });
    const channels = [channel('u', 'V'), channel('i', 'A')];
    expect(createResultWriter('bdf', channels).header).toBe('Test Time / s,Voltage / V,Current / A\n');
    expect(() => createResultWriter('bdf', [...channels, channel('anode', 'V')])).toThrow(/under the name "voltage"/);
  });
});

it.each(['csv', 'bdf'])('reads its own %s back unchanged', (format) => {
  const { time, columns } = readTable(Buffer.from(formatResult(format, run)));
  const byLabel = Object.fromEntries(columns.map(({ meaning, label, values }) => [meaning ?? label, values]));
  expect(time).toEqual(run.time);
  expect(byLabel).toMatchObject({
    current: run.signals.current,
    voltage: run.signals.voltage,
    'c[0]': Float64Array.of(1, 3),
  });
  expect(byLabel.temperature[1]).toBeCloseTo(300, 10);
});

it('chooses a format by the name of the file', () => {
  expect(['a.csv', 'a.JSON', 'a.bdf', 'a.bdf.csv', '-'].map(resultFormatOf)).toEqual([
    'csv',
    'json',
    'bdf',
    'bdf',
    'csv',
  ]);
});
