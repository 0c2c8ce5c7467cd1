import { firstValueFrom, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { compileDiagram } from '../support/simulate.ts';
import { equations } from './equations.ts';

const lag = compileDiagram({
  params: { tau: 2 },
  inputs: { u: { default: 0 } },
  blocks: {
    it: {
      type: 'equations',
      params: { inputs: ['u'], states: { x: 0 }, equations: ['der(x) = (u - x) / tau', 'y = x + u'] },
    },
  },
  wires: [['inputs.u', 'it.u']],
  record: { x: 'it.x' },
  solver: { rtol: 1e-9, atol: 1e-9 },
});

describe('a stepped run', () => {
  it('follows its inputs and parameters', () => {
    const run = lag.start();
    run.setInput('u', 1);
    expect(run.read('it.y')).toBe(1);
    run.advanceTo(1);
    run.setInput('u', 0);
    run.setParameter('tau', 4);
    run.advanceTo(3);
    expect([run.time, run.read('x')]).toEqual([3, expect.closeTo((1 - Math.exp(-0.5)) * Math.exp(-0.5), 8)]);
  });

  it('goes back to a snapshot, and leaves other runs alone', () => {
    const [run, other] = [lag.start(), lag.start()];
    run.setInput('u', 1);
    run.advanceTo(1);
    const saved = run.snapshot();
    run.setInput('u', -5);
    run.advanceTo(2);
    other.advanceTo(2);
    run.restore(saved);
    run.advanceTo(2);
    expect([run.read('x'), other.read('x')]).toEqual([expect.closeTo(1 - Math.exp(-1), 8), 0]);
  });

  it('leaves an optional input unwired, and says why it cannot be set', () => {
    const run = compileDiagram({
      inputs: { limit: { optional: true } },
      blocks: { one: { type: 'constant', params: { value: 3 } }, clip: { type: 'saturation', params: { max: 2 } } },
      wires: [
        ['one.out', 'clip.in'],
        ['inputs.limit', 'clip.max'],
      ],
    }).start();
    expect(run.read('clip.out')).toBe(2);
    expect(() => run.setInput('limit', 1)).toThrow(/needs a default/);
  });

  it.each([
    [(run) => run.setInput('v', 1), /no input "v"/],
    [(run) => run.read('it.z'), /no signal "it.z"/],
    [(run) => run.advanceTo(-1), /cannot go back/],
    [(run) => run.restore({ format: 2, time: 0 }), /newer/],
    [(run) => run.restore({ ...run.snapshot(), values: {} }), /does not fit/],
  ])('refuses misuse %#', (misuse, message) => expect(() => misuse(lag.start())).toThrow(message));
});

describe.each([
  ['dfn-cccv', 2500],
  ['battery-management', 100.25],
])('%s, resumed from a state saved as JSON', (name, time) => {
  it('matches the run that was not interrupted', () => {
    const simulation = compileDiagram(`diagrams/${name}.json`);
    const solver = { rtol: 1e-8, atol: 1e-8 };
    const first = simulation.start({ solver });
    first.advanceTo(time);
    const from = JSON.parse(JSON.stringify(first.snapshot()));
    const [whole, resumed] = [simulation.solve({ solver }), simulation.solve({ solver, from })];
    expect(resumed.time[0]).toBe(time);
    expect(resumed.stop).toEqual({ ...whole.stop, time: expect.closeTo(whole.stop.time, 2) });
    for (const [signal, value] of Object.entries(whole.final))
      expect(resumed.final[signal], signal).toBeCloseTo(value, 5);
  });
});

describe('a streamed run', () => {
  const wave = compileDiagram(equations({ states: { x: 0 }, equations: ['der(x) = cos(t)'] }));

  it('gives the rows of a whole one, and then its summary', async () => {
    const options = { solver: { stop: 100 }, output: { every: 0.001 } };
    const events = await lastValueFrom(wave.run(options).pipe(toArray()));
    const chunks = events.filter(({ type }) => type === 'rows');
    expect(chunks.length).toBeGreaterThan(1);
    const streamed = chunks.flatMap(({ rows }) => [...rows.values].filter((_, i) => i % 2 === 1));
    expect(streamed.join()).toBe(wave.solve(options).signals.x.join());
    expect(events.at(-1).type).toBe('done');
  });

  it('stops when its subscriber leaves', async () => {
    let run = { time: 0 };
    await firstValueFrom(wave.run({ solver: { stop: 1e8 }, onStart: (started) => (run = started) }));
    await new Promise(setImmediate);
    const { time } = run;
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect(run.time).toBe(time);
    expect(time).toBeLessThan(1e8);
  });
});
