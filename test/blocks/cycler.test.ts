import { describe, expect, it } from 'vitest';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { expectClose, jumpTimes, TIGHT, valueAt } from './harness.ts';

/** A capacitor of 100 F at 4 V behind 0.1 Ohm, so that every step has a closed form. */
const onCapacitor = (steps, params = {}, diagram = {}) => ({
  blocks: {
    cycler: { type: 'cycler', params: { steps, ...params } },
    cell: {
      type: 'equations',
      params: { inputs: { i: 'A' }, states: { u: 4 }, equations: ['der(u) = -i / 100', 'v = u - 0.1 * i'] },
    },
  },
  wires: [
    ['cycler.current', 'cell.i'],
    ['cell.v', 'cycler.voltage'],
  ],
  record: {
    voltage: 'cell.v',
    ...Object.fromEntries(
      ['current', 'step', 'cycle', 'stepCharge', 'charged', 'cycleCapacity'].map((port) => [port, `cycler.${port}`]),
    ),
  },
  solver: TIGHT,
  ...diagram,
});
const run = (...args) => solveDiagram(onCapacitor(...args));

describe('the cycler', () => {
  it('ends on the last condition, with the last step still applied', () => {
    const { stop, final } = run(['Discharge at 2 A until 3 V']);
    expect(stop).toMatchObject({ kind: 'end', reason: 'steps done: voltage reached 3 V' });
    expectClose([stop.time, final.current, final.voltage, final.cycleCapacity], [40, 2, 3, 80], 1e-6);
  });

  it('holds a voltage exactly while the current decays', () => {
    const result = run(['Charge at 1 A until 4.2 V', 'Hold at 4.2 V until 50 mA', 'Rest for 1 minute']);
    expectClose(jumpTimes(result, 'step'), [10, 10 + 10 * Math.log(20)], 1e-5);
    for (const [row, step] of result.signals.step.entries())
      if (step === 2) expectClose(result.signals.voltage[row], 4.2, 1e-8);
    expect(result.stop.reason).toBe('steps done: 1 minute passed');
    expectClose(result.final.charged, 19.5, 1e-5);
  });

  it('holds a power, and a resistance', () => {
    const { final } = run(['Discharge at 5 W for 20 s']);
    expectClose(final.current * final.voltage, 5);
    expectClose(run(['Discharge at 900 mOhm for 50 s']).final.current, 4 * Math.exp(-0.5), 1e-6);
  });

  it.each([
    ['Discharge at 1 A for 10 s or until 3 V', 10],
    ['Discharge at 1 A for 1 h or until 3 V', 90],
    ['Discharge at 1 A until 3 V or 10 mAh', 36],
    ['Discharge at -1 A until 4.5 V', 40],
    ['Discharge at 1 A until 3 V or 3.5 V', 40],
    ['Hold at 4.1 V until > -0.5 A', 10 * Math.LN2],
  ])('ends %j at the first condition met', (step, time) => expectClose(run([step]).stop.time, time, 1e-5));

  it('repeats, counts each cycle, and needs no unknown for plain currents', () => {
    const diagram = onCapacitor(['Discharge at 2 A for 5 s', 'Charge at 1 A for 10 s'], { repeat: 1000 });
    const simulation = compileDiagram(diagram);
    const result = simulation.solve();
    expect(simulation.unknowns).toBe(2);
    expectClose([result.stop.time, result.final.cycle, result.final.cycleCapacity], [15_000, 1000, 10]);
    expectClose([valueAt(result, 'cycleCapacity', 5), valueAt(result, 'cycleCapacity', 15)], [0, 10]);
  });

  it('skips a step that has already ended, and says so', () => {
    const result = run(['Charge at 1 A until 3.9 V', 'Discharge at 1 A until 4.1 V', 'Rest for 5 s']);
    expect(result.stop.time).toBe(5);
    expect(result.warnings).toEqual([
      expect.stringMatching(/Step 1.*skipped/),
      expect.stringMatching(/Step 2.*skipped/),
    ]);
  });

  it('stops when every step is skipped, however many repeats are left', () => {
    const { stop } = run(['Charge at 1 A until 3.9 V', 'Discharge at 1 A until 4.1 V'], { repeat: 1e6 });
    expect(stop).toMatchObject({ kind: 'limit', time: 0, reason: expect.stringMatching(/every step/) });
  });

  it('stops at the cut-off that the current heads for, unless the step has its own', () => {
    const cutOffs = { minVoltage: 3.5, maxVoltage: 3.8 };
    const { stop } = run(['Discharge at 1 A for 1 h', 'Rest for 1 h'], cutOffs);
    expect(stop).toMatchObject({ kind: 'limit', reason: 'lower voltage cut-off' });
    expectClose(stop.time, 40, 1e-6);
    expect(run(['Charge at 1 W for 1 h'], cutOffs).stop).toMatchObject({ reason: 'upper voltage cut-off', time: 0 });
    expectClose(run(['Discharge at 1 A until 3 V'], cutOffs).stop.time, 90, 1e-6);
  });

  it('ends on the cut-off when a power is more than the cell can give', () => {
    expect(run(['Discharge at 1 kW for 1 s'], { minVoltage: 3 }).stop.reason).toBe('lower voltage cut-off');
    expect(run(['Discharge at 1 kW until 3 V']).stop).toMatchObject({ kind: 'end', time: 0 });
  });

  it('gives up on a step that never ends', () => {
    expect(run(['Rest until > 5 V']).stop).toMatchObject({ kind: 'limit', time: 3.6e6 });
  });

  it('takes C-rates from its capacity, or else from the cell', () => {
    expect(run(['Discharge at C/4 for 1 s'], { capacity: '2 Ah' }).final.current).toBe(0.5);
    expectClose(run(['Discharge at C/4 for 1 s'], {}, { cell: 'lg-m50' }).final.current, 1.25);
    expect(() => run(['Discharge at C/4 for 1 s'])).toThrow(/"cycler".*C-rate.*capacity/);
  });

  it('follows placeholders with no new compile', () => {
    const steps = ['Rest for {wait} minutes', 'Discharge at {load} mA until {floor} V'];
    const simulation = compileDiagram(onCapacitor(steps, {}, { params: { wait: '30 s', load: 1000, floor: 3 } }));
    expectClose(simulation.solve().stop.time, 120, 1e-6);
    expectClose(simulation.solve({ set: { load: 2000, wait: '1 min' } }).stop.time, 100, 1e-6);
    expect(() => run(['Rest for {2 V} s'])).toThrow(/Step 1.*in s/);
  });

  it('records at the period of a step, and otherwise once a step if asked', () => {
    const { time } = run(
      ['Rest for 30 s (10 second period)', 'Discharge at 1 A for 30 s'],
      {},
      { output: { times: [] } },
    );
    expect([...new Set(time)]).toEqual([0, 10, 20, 30, 60]);
  });

  it('reports every faulty step at once', () => {
    expect(() => run(['Rest', 'Rest for 1 s', 'Jump at 1 A for 1 s'])).toThrow(/Step 1[\s\S]*Step 3/);
  });
});
