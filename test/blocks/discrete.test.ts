import { describe, expect, it } from 'vitest';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { around, expectClose, sample } from './harness.ts';

const times = [0.5, 1.5, 2.5, 3.5];
const turn = { type: 'step', params: { time: 2.5, initial: 1, final: -1 } };

describe('discrete blocks', () => {
  it.each([
    ['hold', { sampleTime: 2, offset: 1, initial: 9 }, { in: 't' }, [9, 1, 1, 3]],
    ['unit-delay', { initial: 9 }, { in: 't' }, [9, 0, 1, 2]],
    [
      'unit-delay',
      { samples: 2, initial: [8, 9] },
      { in: '[t, -t]' },
      [
        [8, 9],
        [8, 9],
        [0, 0],
        [1, -1],
      ],
    ],
    ['discrete-filter', { numerator: [1], denominator: [2, -1] }, { in: 1 }, [0.5, 0.75, 0.875, 0.9375]],
    ['discrete-filter', { numerator: [0, 1, 1] }, { in: 't' }, [0, 0, 1, 3]],
    ['discrete-filter', { numerator: [1, 2], denominator: [1, -0.5, 0.5], start: 'steady' }, { in: 2 }, [6, 6, 6, 6]],
    [
      'discrete-state-space',
      {
        A: [
          [1, 1],
          [1, 0],
        ],
        B: [0, 0],
        C: [1, 0],
        D: 10,
        initial: 1,
      },
      { in: 1 },
      [11, 12, 13, 15],
    ],
    ['discrete-integrator', { max: 2.5 }, { in: 't' }, [0, 0, 1, 2.5]],
    ['discrete-integrator', { method: 'trapezoidal' }, { in: 't' }, [0, 0.5, 2, 4.5]],
    ['discrete-integrator', { method: 'backward-euler' }, { in: 1, reset: 'noEvent(abs(t - 2) < 0.1)' }, [0, 1, 0, 1]],
    ['discrete-rate-limit', { rising: 0.5, falling: 3, initial: -0.25 }, { in: turn }, [0.25, 0.75, 1, -1]],
    ['discrete-pid', { kp: 2, ki: 1, kd: 2, filterTime: 1 }, { in: 't' }, [0, 3, 6.5, 10.75]],
    ['discrete-pid', { ki: 1, max: 1.5, antiWindup: 'none' }, { in: turn }, [1, 1.5, 1.5, 1.5]],
    ['discrete-pid', { ki: 1, max: 1.5, antiWindup: 'clamping' }, { in: turn }, [1, 1.5, 1.5, 0]],
    ['discrete-pid', { ki: 1, max: 1.5 }, { in: turn }, [1, 1.5, 1.5, 0.5]],
    ['sensor', { bias: 0.3, gain: 2, resolution: 0.25, max: 5 }, { in: 't' }, [0.25, 2.25, 4.25, 5]],
    ['sensor', { delay: 1.2 }, { in: 't + 5' }, [5, 5, 5, 6]],
  ])('%s %j', (type, params, sources, expected) => expectClose(sample(around(type, params, sources), times), expected));

  const inLoop = (block) => ({
    blocks: { it: block, next: { type: 'function', params: { expression: 'in + 1' } } },
    wires: [
      ['it.out', 'next.in'],
      ['next.out', 'it.in'],
    ],
    record: { out: 'it.out' },
  });

  it.each([
    ['unit-delay', {}, [0, 1, 2, 3]],
    ['discrete-filter', { numerator: [0, 1] }, [0, 1, 2, 3]],
    ['discrete-state-space', {}, [0, 1, 2, 3]],
    ['sensor', {}, [1, 2, 3, 4]],
  ])('%s breaks a loop', (type, params, expected) => expectClose(sample(inLoop({ type, params }), times), expected));

  it('settles a switch that stands between two holds, within one hit', () => {
    const diagram = {
      blocks: {
        clock: { type: 'clock' },
        first: { type: 'hold' },
        late: { type: 'compare', params: { threshold: 1.5 } },
        second: { type: 'hold' },
      },
      wires: [
        ['clock.out', 'first.in'],
        ['first.out', 'late.in'],
        ['late.out', 'second.in'],
      ],
      record: { out: 'second.out' },
    };
    expect(sample(diagram, times)).toEqual([0, 0, 1, 1]);
  });
});

describe('the sensor', () => {
  const readings = (params, count) =>
    sample(
      around('sensor', params, { in: 't' }),
      Array.from({ length: count }, (_, k) => k + 0.5),
    );

  it('reads before or after a jump at the same instant', () => {
    const at = (timing) => sample(around('sensor', { timing }, { in: { type: 'step' } }), [1.5]);
    expect([at('before'), at('now')]).toEqual([[0], [1]]);
  });

  it('adds noise of the stated size', () => {
    const errors = readings({ noise: 0.1 }, 2000).map((value, k) => value - k);
    expectClose(Math.hypot(...errors) / Math.sqrt(2000), 0.1, 0.007);
  });

  it('loses readings as NaN, or holds the last', () => {
    const [lost, held] = [readings({ dropout: 0.2 }, 1000), readings({ dropout: 0.2, whenLost: 'hold' }, 1000)];
    expectClose(lost.filter(Number.isNaN).length, 200, 50);
    expect(held).toEqual(lost.map((value, k) => (Number.isNaN(value) ? (held[k - 1] ?? 0) : value)));
  });

  it('does not upset a PID controller with a lost reading', () => {
    const diagram = around('sensor', { dropout: 0.5 }, { in: 1 });
    diagram.blocks.pid = { type: 'discrete-pid', params: { kp: 3, kd: 1 } };
    diagram.wires.push(['it.out', 'pid.in']);
    expect(solveDiagram(diagram, { solver: { stop: 50 }, record: { out: 'pid.out' } }).final.out).toBe(3);
  });

  it('goes on from a saved state as if it had never stopped, as does a transport delay', () => {
    const diagram = around('transport-delay', { delay: 2.3 }, { in: { type: 'noise' } }, []);
    diagram.blocks.sensor = { type: 'sensor', params: { noise: 1, delay: 2 } };
    diagram.wires.push(['it.out', 'sensor.in']);
    const simulation = compileDiagram({ ...diagram, record: { out: 'sensor.out' }, solver: { stop: 9.5 } });
    const run = simulation.start();
    run.advanceTo(5.5);
    const from = JSON.parse(JSON.stringify(run.snapshot()));
    expect(simulation.solve({ from }).final.out).toBe(simulation.solve().final.out);
  });
});
