import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { expectClose, jumpTimes, valueAt } from '../blocks/harness.ts';
import { dataFile, describeWithData } from '../support/needs.ts';
import { solveDiagram } from '../support/simulate.ts';

describeWithData('fixed-step Euler against the Modelica reference FMUs', () => {
  function compare(file, params, step) {
    const [header, ...lines] = readFileSync(dataFile('ivp', file), 'utf8').trim().split('\n');
    const names = header.trim().split(',').slice(1);
    const rows = lines.map((line) => line.split(',').map(Number));
    const result = solveDiagram({
      blocks: { model: { type: 'equations', params } },
      record: Object.fromEntries(names.map((name) => [name, `model.${name}`])),
      solver: { method: 'euler', step, stop: rows.at(-1)[0] },
      output: { every: rows[1][0] },
    });
    const found = rows.map(([time]) => names.map((name) => valueAt(result, name, time)));
    expectClose(
      found,
      rows.map((row) => row.slice(1)),
      1e-12,
    );
  }

  it('reproduces Dahlquist', () => compare('Dahlquist_out.csv', { states: { x: 1 }, equations: 'der(x) = -x' }, 0.1));

  it('reproduces the bouncing ball', () => {
    const bounce = { h: 0, v: '-0.7 * v < 0.1 ? 0 : -0.7 * v', g: '-0.7 * v < 0.1 ? 0 : g' };
    const params = {
      states: { h: 1, v: 0 },
      memory: { g: 9.81 },
      equations: ['der(h) = v', 'der(v) = -g'],
      events: [{ when: 'h <= 0 and v < 0', set: bounce }],
    };
    compare('BouncingBall_out.csv', params, 0.001);
  });
});

describe('a bouncing ball', () => {
  const impacts = [Math.sqrt(2 / 9.81)];
  for (let speed = Math.sqrt(2 * 9.81); speed > 0.1; speed *= 0.7) impacts.push(impacts.at(-1) + (1.4 * speed) / 9.81);

  it.each(['auto', 'bdf', 'rosenbrock', 'dormand-prince'])('lands within 1e-8 s every time, by %s', (method) => {
    const result = solveDiagram('diagrams/bouncing-ball.json', { solver: { method, rtol: 1e-10, atol: 1e-12 } });
    expectClose([...jumpTimes(result, 'velocity'), result.stop.time], impacts, 1e-8);
    expect(result.stop.reason).toBe('the ball is at rest');
  });
});

describe('a bouncing ball on default tolerances', () => {
  it.each(['rosenbrock', 'dormand-prince'])('first lands within 1e-8 s, by %s', (method) => {
    const [first] = jumpTimes(solveDiagram('diagrams/bouncing-ball.json', { solver: { method } }), 'velocity');
    expectClose(first, Math.sqrt(2 / 9.81), 1e-8);
  });
});

describe('an SPMe under 200 pulses of 2C', () => {
  it('is within 1 mV of a tight run on default settings', () => {
    const diagram = {
      cell: 'lg-m50',
      blocks: {
        cycler: { type: 'cycler', params: { steps: ['Discharge at 2C for 5 s', 'Rest for 5 s'], repeat: 200 } },
        cell: { type: 'cell/spme' },
      },
      wires: [
        ['cycler.current', 'cell.current'],
        ['cell.voltage', 'cycler.voltage'],
      ],
      record: { voltage: 'cell.voltage' },
      output: { every: 1 },
    };
    const usual = solveDiagram(diagram);
    const tight = solveDiagram(diagram, { solver: { method: 'bdf', rtol: 1e-9, atol: 1e-9 } });
    expect(usual.stop).toMatchObject({ kind: 'end', time: 2000 });
    expect(usual.time).toEqual(tight.time);
    expectClose([...usual.signals.voltage], [...tight.signals.voltage], 1e-3);
  });
});
