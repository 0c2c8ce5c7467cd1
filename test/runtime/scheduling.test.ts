import { describe, expect, it } from 'vitest';
import { defineBlock, param } from '../../core/index.ts';
import { METHODS } from '../../runtime/index.ts';
import { solveDiagram } from '../support/simulate.ts';
import { equations } from './equations.ts';

/** A block type that adds 1 to its input, and logs each call. */
const logging = (log) =>
  defineBlock({
    type: 'logger',
    family: 'custom',
    doc: 'Logs.',
    params: { period: param.number({ default: 1 }), offset: param.number({ default: 0 }) },
    ports: () => ({ inputs: { in: { optional: true } }, outputs: { out: {} } }),
    sampled: ({ params, path }) => ({
      ...params,
      output({ t, inputs, outputs }) {
        outputs.out[0] = (inputs.in[0] ?? 0) + 1;
        log.push({ path, t, call: 'output' });
      },
      update: ({ t }) => void log.push({ path, t, call: 'update' }),
    }),
  });

const logger = (period, offset = 0) => ({ type: 'logger', params: { period, offset } });

describe('sample times', () => {
  it('do not drift, and meet where they should', () => {
    const log = [];
    const blocks = { fast: logger(0.1), slow: logger(0.3, 0.2) };
    solveDiagram({ blocks, solver: { stop: 3000 }, output: { every: 1000 } }, { blocks: [logging(log)] });
    const [fast, slow] = ['fast', 'slow'].map((name) =>
      log.filter(({ path, call }) => path === name && call === 'output').map(({ t }) => t),
    );
    expect([fast.length, slow.length, fast.at(-1)]).toEqual([30_001, 10_000, 3000]);
    expect(slow).toEqual(fast.filter((_, k) => k % 3 === 2));
  });

  it('run outputs in the order of the wires, then the updates', () => {
    const log = [];
    const blocks = { c: logger(1), b: logger(2), a: logger(0.5) };
    const wires = [
      ['a.out', 'b.in'],
      ['b.out', 'c.in'],
    ];
    const { signals } = solveDiagram(
      { blocks, wires, record: { c: 'c.out' }, solver: { stop: 2 } },
      { blocks: [logging(log)] },
    );
    expect(signals.c[0]).toBe(3);
    const calls = log.filter(({ t }) => t === 2).map(({ path, call }) => (call === 'output' ? path : call));
    expect(calls).toEqual(['a', 'b', 'c', 'update', 'update', 'update']);
  });

  it('cannot form a loop with no delay in it', () => {
    const wires = [
      ['a.out', 'b.in'],
      ['b.out', 'a.in'],
    ];
    const loop = { blocks: { a: logger(1), b: logger(1) }, wires, solver: { stop: 1 } };
    expect(() => solveDiagram(loop, { blocks: [logging([])] })).toThrow(/loop.*unit-delay/s);
  });
});

describe.each(Object.keys(METHODS))('%s', (method) => {
  const solver = { method, rtol: 0.1, atol: 0.1, step: METHODS[method].hasFixedStep ? 10 : undefined };

  it('does not step over a microsecond pulse', () => {
    const blocks = {
      pulse: { type: 'pulse', params: { amplitude: 1e6, period: 33, duty: 1e-6 / 33, delay: 7.7 } },
      area: { type: 'integrator' },
    };
    const diagram = { blocks, wires: [['pulse.out', 'area.in']], record: { area: 'area.out' } };
    expect(solveDiagram(diagram, { solver: { ...solver, stop: 100 } }).final.area).toBeCloseTo(3, 6);
  });

  it('resets a state, and stops on a condition', () => {
    const events = [
      { when: 'x >= 29.999999', set: { x: 0, laps: 'laps + 1' } },
      { whenever: 'laps >= 3', stop: 'three laps' },
    ];
    const { stop } = solveDiagram(
      equations({ states: { x: 0 }, memory: { laps: 0 }, equations: ['der(x) = 1'], events }),
      { solver },
    );
    expect(stop).toMatchObject({ reason: 'three laps', time: expect.closeTo(90, 4) });
  });
});

describe('chattering', () => {
  it.each(['bdf', 'rosenbrock', 'dormand-prince'])('is named, with its block and time, by %s', (method) => {
    const sliding = equations({ states: { x: 1 }, equations: ['der(x) = if(x > 0, -1, 1)'] });
    expect(() => solveDiagram(sliding, { solver: { method, stop: 2 } })).toThrow(/\b1 s.*\bit\b.*chatters/s);
  });
});
