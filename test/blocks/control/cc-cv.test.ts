import { expect, it } from 'vitest';
import { solveDiagram } from '../../support/simulate.ts';

it('charges a capacitor behind a resistor as the closed form says', () => {
  const cell = {
    inputs: ['current'],
    states: { charge: 0 },
    equations: ['der(charge) = -current', 'voltage = 3 + charge / 1000 - 0.1 * current'],
  };
  const charger = { current: 2, voltage: 4, cutoff: 0.1, resistance: 0.1, timeConstant: 0.01 };
  const { stop, signals, time } = solveDiagram({
    blocks: { cell: { type: 'equations', params: cell }, charger: { type: 'cc-cv', params: charger } },
    wires: [
      ['charger.current', 'cell.current'],
      ['cell.voltage', 'charger.voltage'],
    ],
    record: { current: 'charger.current', voltage: 'cell.voltage', activeLimit: 'charger.activeLimit' },
    solver: { stop: 2000, rtol: 1e-8, atol: 1e-8 },
    output: { every: 50 },
  });
  // 400 s at constant current, then a decay with the time constant RC = 100 s.
  const at = (t) => [signals.current[time.indexOf(t)], signals.activeLimit[time.indexOf(t)]];
  expect(at(350)).toEqual([expect.closeTo(-2, 6), 1]);
  expect(at(500)).toEqual([expect.closeTo(-2 / Math.E, 3), 2]);
  expect(stop).toMatchObject({ reason: 'charged', time: expect.closeTo(400 + 100 * Math.log(20), 1) });
  expect(Math.max(...signals.voltage)).toBeLessThan(4.0001);
});
