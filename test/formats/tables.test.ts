import { describe, expect, it } from 'vitest';
import { findColumn } from '../../core/data-table.ts';
import { readTable, readValueTable, TABLE_LIMITS } from '../../formats/tables/index.ts';

const read = (text, options?) => readTable(Buffer.from(text), options);
const rounded = (values) => [...values].map((value) => Number(value.toPrecision(9)) + 0);
const valuesOf = (table, name) => rounded(findColumn(table.columns, name).values);
const timesOf = (text, options?) => rounded(read(text, options).time);

/** One test, as many testers would write it: a rest, 1.5 A out for two rows, then 0.5 A in. */
const TIME = [0, 36, 72, 108];
const CURRENT = [0, 1.5, 1.5, -0.5];
const VOLTAGE = [3.7, 3.65, 3.64, 3.71];
const rowsOf = (row) => TIME.map((t, k) => row({ t, i: CURRENT[k], v: VOLTAGE[k], k })).join('\n');
const clock = (t) => new Date(1000 * t).toISOString().slice(11, 19);
const comma = (value) => String(value).replace('.', ',');
const plain = ({ t, i, v }) => `${t},${0 - i},${v}`;

const DIALECTS = {
  'a header in comments, and hours': `~Resultfile\n~Start of Test: 01.02.2024 10:00:00\n~\n~Time[h]\tDataSet\tt-Set[h]\tLine\tCommand\tU[V]\tI[A]\tT1[°C]\n\
${rowsOf(({ t, i, v, k }) => `${comma(t / 3600)}\t${k}\t0\t3\t${['Pause', 'Discharge', 'Discharge', 'Charge'][k]}\t${comma(v)}\t${comma(0 - i)}\t25,1`)}`,
  'sections before the data': `[Summary]\nChannel: 3\nMass (g): 1\n[End Summary]\n[Protocol]\n[1: Open circuit,1,2]\n[Data]\n\
Date and Time,Cycle Number,Step Number,Run Time (h),Step Time (h),Current (A),Potential (V)\n\
${rowsOf(({ t, i, v }) => `1/2/2024 9:${clock(t).slice(3)} AM,1,1,${t / 3600},0,${0 - i},${v}`)}`,
  'indented rows under a row of units': `EXPLAIN\nTAG\tPWR800\nCURVE\tTABLE\t4\n\tPt\tT\tVf\tIm\tOver\n\t#\ts\tV vs. Ref.\tA\tbits\n\
${rowsOf(({ t, i, v, k }) => `\t${k}\t${t}\t${v}\t${0 - i}\t.....`)}`,
  'units for some columns only': `Time Stamp,Step,Status,Prog Time,Voltage,Current,Temperature,\n,,,,[V],[mA],[C],\n\
${rowsOf(({ t, i, v }) => `10/25/2018 ${clock(t)},4,TABLE,${clock(t + 7200)}.000,${v},${-1000 * i},24,`)}`,
  'time last, and readings at the load': `Voltage_measured,Current_measured,Temperature_measured,Current_load,Voltage_load,Time\n\
${rowsOf(({ t, i, v }) => `${v},${0 - i},24,2,3,${t}`)}`,
  'days before the clock, and unsigned milliamperes': `Record\tTest Time\tCurrent/mA\tVoltage/V\tState\n\
${rowsOf(({ t, i, v, k }) => `${k}\t1.${clock(t)}\t${Math.abs(1000 * i)}\t${v}\t${['R', 'D_CC', 'D_CC', 'C_CC'][k]}`)}`,
  'a colon before milliseconds': `Record ID,Time(h:min:s.ms),Voltage(mV),Current(mA)\n\
${rowsOf(({ t, i, v, k }) => `${k},${clock(t)}:000,${Math.round(1000 * v)},${-1000 * i}`)}`,
  'an unnamed index': `,Time [s],Current [A],Voltage [V]\n${rowsOf(({ t, i, v, k }) => `${k},${t},${i},${v}`)}`,
  'a set point beside the mean current': `mode\ttime/s\tcontrol/mA\tEwe/V\t<I>/mA\tI Range\n${rowsOf(({ t, i, v }) => `1\t${t}\t7\t${v}\t${-1000 * i}\t40`)}`,
  'cells as formulas': `"Exclude","Total Time","Current, A","Voltage, V","Mode"\n\
${rowsOf(({ t, i, v, k }) => `No,="${clock(t)}.0",${Math.abs(i)},${v},${['REST', 'DCHG', 'DCHG', 'CHRG'][k]}`)}`,
  'German, with thousands marks': `Zeit in ms;Strom in mA;Spannung in V\n\
${rowsOf(({ t, i, v }) => `${(1000 * t).toLocaleString('de')};${(-1000 * i).toLocaleString('de')};${comma(v)}`)}`,
  'Chinese, with full-width brackets': `时间（s）,电流（A）,电压（V）\n${rowsOf(plain)}`,
  'quoted thousands': `time_ms,current_mA,voltage_V\n\
${rowsOf(({ t, i, v }) => `"${(1000 * t).toLocaleString('en')}","${(-1000 * i).toLocaleString('en')}",${v}`)}`,
  'aligned with spaces': `Test 4\n\n  Time (s)   Current (A)   Cell voltage (V)\n${rowsOf(({ t, i, v }) => `  ${t}      ${0 - i}     ${v}`)}`,
  'spaces and decimal commas': `t/s I/A U/V\n${rowsOf(({ t, i, v }) => `${t},0 ${comma((0 - i).toFixed(1))} ${comma(v)}`)}`,
  capitals: `TIME (MS),CURRENT (MA),VOLTAGE (V)\n${rowsOf(({ t, i, v }) => `${1000 * t},${-1000 * i},${v}`)}`,
  'letters over units': `t,I,V\nmin,A,V\n${rowsOf(({ t, i, v }) => `${t / 60},${0 - i},${v}`)}`,
  'a line break in each heading': `"Time\n(s)","Current\n(mA)","Voltage\n(V)"\n${rowsOf(({ t, i, v }) => `${t},${-1000 * i},${v}`)}`,
  'names that need their groups': `Step,Test,Cell,Cell\nTime,Time,Current,Voltage\n${rowsOf(({ t, i, v }) => `0,${t},${0 - i},${v}`)}`,
  'units beside the numbers':
    'time,current,voltage\n0 s,0 A,3.7 V\n36 s,−1.5 A,3650 mV\n1.2 min,(1500) mA,3.64 V\n108 s,500 mA,3.71 V',
  'a column each for charge and discharge': `time,charge current [A],discharge current [A],voltage\n\
${rowsOf(({ t, i, v }) => `${t},${Math.max(0, -i)},${Math.max(0, i)},${v}`)}`,
  'a table of steps above, and totals below': `Step,Duration,Limit\n1,10,4.2\n2,20,2.5\n\ntime,current,voltage\n\
${rowsOf(plain)}\n\nTotal,0.03,3.67\nEnd of test`,
  'a header that comes again':
    'time,current,voltage\n0,0,3.7\n36,-1.5,3.65\nExported again\ntime,current,voltage\n72,-1.5,3.64\n108,0.5,3.71',
  'the newest row first': `time,current,voltage\n${rowsOf(plain).split('\n').reverse().join('\n')}`,
  'Unix milliseconds': `timestamp,current,voltage\n${rowsOf(({ t, i, v }) => `${1.7e12 + 1000 * t},${0 - i},${v}`)}`,
  'a date beside a time of day': `Date,Time,Amps,Volts\n${rowsOf(({ t, i, v }) => `${t < 60 ? '05' : '06'}/03/2024,${clock(t - 60)},${0 - i},${v}`)}`,
  'a time of day alone, through midnight': `Time,Amps,Volts\n${rowsOf(({ t, i, v }) => `${clock(t - 60)},${0 - i},${v}`)}`,
  'zones, through a change of clocks':
    'date,current,voltage\n2024-10-27T02:59:00+02:00,0,3.7\n2024-10-27T02:59:36+02:00,-1.5,3.65\n' +
    '2024-10-27T02:00:12+01:00,-1.5,3.64\n2024-10-27T01:00:48Z,0.5,3.71',
  'step time alone':
    'Step,Step Time (s),Current (A),Voltage (V)\n1,0,0,3.7\n2,36,-1.5,3.65\n2,72,-1.5,3.64\n3,36,0.5,3.71',
  'minutes and seconds, as a spreadsheet leaves them': `Time,Amps,Volts\n${rowsOf(({ t, i, v }) => `${clock(t + 3550).slice(3)}.0,${0 - i},${v}`)}`,
  'steps nested over unsigned records':
    'Step,Type,Time\n,Record,Total Time,Current(A),Voltage(V)\n1,Rest,0:00:01\n,1,0:00:00,0,3.7\n2,CC ' +
    'DChg,0:01:12\n,2,0:00:36,1.5,3.65\n,3,0:01:12,1.5,3.64\n3,CC Chg,0:00:36\n,4,0:01:48,0.5,3.71',
  'a Markdown table': `| time [s] | current [A] | voltage [V] |\n|---|---|---|\n${rowsOf(({ t, i, v }) => `| ${t} | ${0 - i} | ${v} |`)}`,
};

describe('one test in many dialects', () => {
  it.each(Object.entries(DIALECTS))('%s', (_, text) => {
    const table = read(text);
    expect(rounded(table.time)).toEqual(TIME);
    expect(valuesOf(table, 'current')).toEqual(CURRENT);
    expect(valuesOf(table, 'voltage')).toEqual(VOLTAGE);
  });
});

describe('units', () => {
  it.each([
    ['Target Speed, mph', 'm/s', 4.4704],
    ['speed_kmh', 'm/s', 2.77777778],
    ['Power [kW]', 'W', 10_000],
    ['T (C)', 'K', 283.15],
    ['Temp/°F', 'K', 260.927778],
    ['I (µA)', 'A', 1e-5],
    ['currentmA', 'A', 0.01],
    ['I [mA] mean', 'A', 0.01],
    ['current_mA_1', 'A', 0.01],
    ['Current (mA) (measured)', 'A', 0.01],
    ['current_A_per_m2', 'A/m2', 10],
    ['Amp-hr', 'C', 36_000],
    ['Cycle C', undefined, 10],
    ['C-rate', undefined, 10],
    ['concentration[2]', undefined, 10],
  ])('%s', (heading, unit, value) => {
    const [column] = read(`time\t${heading}\n0\t10\n1\t10`).columns;
    expect([column.unit, rounded(column.values)[0]]).toEqual([unit, value]);
  });

  it('asks for a unit of current that it does not know, and takes the answer', () => {
    const text = 'time,current [counts]\n0,100\n1,200';
    expect(() => read(text)).toThrow(/"counts".*option "units"/);
    expect(valuesOf(read(text, { units: { current: 'mA' } }), 'current')).toEqual([0.1, 0.2]);
  });

  it('doubts a bare current beside a voltage in millivolts', () => {
    expect(() => read('time,current,voltage\n0,0,3700\n1,-500,3650')).toThrow(/"current" has no unit/);
  });

  it('takes the columns of a file with no header by number', () => {
    const table = read(rowsOf(plain), { currentColumn: '2', voltageColumn: '3', timeUnit: 'min' });
    expect([table.time[1], valuesOf(table, 'current')]).toEqual([2160, CURRENT]);
  });

  it('asks what a comma means when nothing shows it', () => {
    const text = 'time\tx\n0\t1,250\n1\t2,500';
    expect(() => read(text)).toThrow(/line 2.*"1,250".*option "decimal"/);
    expect(valuesOf(read(text, { decimal: 'comma' }), 'x')).toEqual([1.25, 2.5]);
    expect(valuesOf(read(text, { decimal: 'point' }), 'x')).toEqual([1250, 2500]);
  });

  it('reads a table that has no time', () => {
    const { columns } = readValueTable(Buffer.from('soc_percent;ocv_mV\n0;3000\n50;3700,5'));
    expect(columns.map(({ values }) => rounded(values))).toEqual([
      [0, 0.5],
      [3, 3.7005],
    ]);
  });
});

describe('time', () => {
  it('starts at the first row, and keeps repeated stamps', () => {
    const table = read('time,x\n281672.38,1\n281672.48,2\n281672.48,3');
    expect([[...table.time], table.start]).toEqual([[0, 0.1, 0.1], 281672.38]);
  });

  it.each([
    ['a stray row', '0,1\n10,1\n20,1\n5,1\n30,1', 5],
    ['two rows swapped', '0,1\n2,1\n1,1\n3,1', 4],
    ['a last row out of place', '0,1\n10,1\n5,1', 4],
    ['an overlap', '0,1\n1,1\n2,1\n3,1\n4,1\n3,1\n4,1\n5,1', 7],
  ])('names the line of %s', (_, rows, line) => {
    expect(() => read(`time,x\n${rows}`)).toThrow(new RegExp(`line ${line}: Time goes back`));
  });

  it('finds its unit from the count of charge', () => {
    expect(timesOf('Time,Amps,Amp-hr\n0,2,0\n3,2,0.1\n6,2,0.2')).toEqual([0, 180, 360]);
  });

  it('refuses a column that changes its form part-way', () => {
    const rows = Array.from({ length: 36 }, (_, h) => `${h < 24 ? h : `1900-01-01 ${h - 24}`}:00:00,1`);
    expect(() => read(`time,x\n${rows.join('\n')}`)).toThrow(/line 26: "1900-01-01 0:00:00" and 11 more/);
  });

  it('asks about 01:30', () => {
    const text = 'time,x\n00:00,1\n01:30,2';
    expect(() => read(text)).toThrow(/h:min or min:s/);
    expect([timesOf(text, { timeUnit: 'h' })[1], timesOf(text, { timeUnit: 'min' })[1]]).toEqual([5400, 90]);
  });

  it('asks about dates that read both ways', () => {
    const text = 'date,x\n01/02/2024,1\n01/03/2024,2';
    expect(() => read(text)).toThrow(/option "dateOrder"/);
    expect(timesOf(text, { dateOrder: 'day-first' })[1]).toBe(29 * 86_400);
    expect(timesOf(text, { dateOrder: 'month-first' })[1]).toBe(86_400);
  });

  it('takes no state of charge for a time', () => {
    expect(() => read('soc,ocv\n0,3\n1,4.2')).toThrow(/No column is a time/);
  });
});

describe('the sign of current', () => {
  it('follows a slow fall in voltage', () => {
    const table = read('time,current,voltage\n0,-2,4.1\n600,-2,4.0\n1200,-2,3.9');
    expect(valuesOf(table, 'current')).toEqual([2, 2, 2]);
    expect(table.notes.join()).toMatch(/Discharge is negative.*voltage/);
  });

  it('is asked for when the voltage does not respond', () => {
    const text = 'time,current,voltage\n0,0,3.7\n1,2,3.7\n2,2,3.7';
    expect(() => read(text)).toThrow(/option "discharge"/);
    expect(valuesOf(read(text, { discharge: 'negative' }), 'current')).toEqual([0, -2, -2]);
  });

  it('is not read from noise', () => {
    const rows = Array.from({ length: 30 }, (_, k) => `${k},${k < 9 ? 0 : 1},${3.7 + 0.002 * Math.sin(k * k)}`);
    expect(() => read(`time,current,voltage\n${rows.join('\n')}`)).toThrow(/option "discharge"/);
  });

  it('is not made up for a current that has none', () => {
    expect(() => read('time,current,voltage\n0,1,4.2\n1,1,3.6\n2,1,3.0\n3,1,3.5\n4,1,3.9')).toThrow(/keeps one sign/);
    expect(() => read('time,current,voltage\n0,0,3.7\n1,1,3.6\n2,1,3.4\n3,0,3.5\n4,1,3.6')).toThrow(/keeps one sign/);
  });

  it('comes from Battery Data Format, with a doubt where the voltage disagrees', () => {
    const table = read('Test Time / s,Voltage / V,Current / A\n0,3.7,0\n1,3.6,2');
    expect(valuesOf(table, 'current')).toEqual([0, -2]);
    expect(table.notes.join()).toMatch(/Battery Data Format.*suggests otherwise/);
  });

  it('is as written when there is no voltage, and says so', () => {
    const table = read('time,current\n0,-1\n1,-1');
    expect(valuesOf(table, 'current')).toEqual([-1, -1]);
    expect(table.notes.join()).toMatch(/assumed.*charges the cell/);
  });

  it('is given to an unsigned power too', () => {
    const table = read('time,current,voltage,power\n0,-1,3.6,3.6\n1,1,3.8,3.8');
    expect(valuesOf(table, 'power')).toEqual([3.6, -3.8]);
  });
});

describe('damage', () => {
  it('leaves a gap for a missing value, and says where', () => {
    const table = read('time,current\n0,n/a\n1,2\n2,\n3,4');
    expect(valuesOf(table, 'current')).toEqual([Number.NaN, 2, Number.NaN, 4]);
    expect(table.notes.join()).toMatch(/no number in 2 lines, from line 2/);
  });

  it('refuses a typing error', () => {
    expect(() => read('time,current\n0,1\n1,1O\n2,3')).toThrow(/line 3: "1O" in column "current"/);
  });

  it('passes over a last row that is cut off, and a row that has slipped', () => {
    const table = read('time,a,b\n0,1,2\n1,1,5,2\n2,1,2\n3,1,2\n4,1');
    expect([...table.time]).toEqual([0, 2, 3]);
    expect(table.notes[0]).toMatch(/2 lines, from line 3/);
  });

  it('refuses names that have slipped past a column of row numbers, but not values after the last name', () => {
    expect(() => read('time\tx\n1\t0\t5\n2\t10\t6')).toThrow(/Give each column one name/);
    expect(timesOf('time,x\n0,1.5,7\n10,2.5,7')).toEqual([0, 10]);
  });

  it('refuses decimal commas between commas', () => {
    expect(() => read('time,current\n0,1,5\n1,2,5')).toThrow(/2 names.*3 fields.*decimal commas/);
    expect(() => read('time,current\n0,1,5\n1,2\n2,2\n3,1,5\n4,0')).toThrow(/decimal commas/);
  });

  it.each([
    ['PK\x03\x04rest', /spreadsheet.*CSV/],
    ['\xd0\xcf\x11\xe0\xa1', /Excel workbook/],
    ['MATLAB 5.0 MAT-file', /MATLAB/],
    [`BIO-LOGIC MODULAR FILE\x1a${'\x01\x02\x03\x7f'.repeat(50)}`, /binary/],
    ['{"time": [0, 1]}', /JSON/],
    [' \n', /empty/],
    ['time,current\n', /no rows of numbers/],
  ])('says what %j is', (text, message) => {
    expect(() => readTable(Buffer.from(text, 'latin1'))).toThrow(message);
  });

  it('refuses what is past its limits', () => {
    expect(() => readTable(new Uint8Array(TABLE_LIMITS.bytes + 1))).toThrow(/limit of .* bytes/);
    expect(() => read(`0,1${'\n'.repeat(TABLE_LIMITS.lines)}`)).toThrow(/limit of 5,000,000 lines/);
    expect(() => read(`0,1\n${'1'.repeat(TABLE_LIMITS.lineLength + 1)}`)).toThrow(/line 2.*characters/);
    expect(() => read('1,'.repeat(TABLE_LIMITS.columns + 1))).toThrow(/limit of 2,000 columns/);
  });
});
