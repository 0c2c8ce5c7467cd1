import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import pybamm from '../reference/pybamm-drive-cycle.json';
import { dataFile, describeWithData } from '../support/needs.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';

const counted = (params) => ({
  blocks: { profile: { type: 'profile', params }, charge: { type: 'integrator' } },
  wires: [['profile.value', 'charge.in']],
  record: { value: 'profile.value', charge: 'charge.out' },
});
const play = (params, options?) => solveDiagram(counted(params), options);
const valuesAt = (params, times, options?) => {
  const run = compileDiagram(counted(params), options).start();
  return times.map((time) => {
    run.advanceTo(time);
    return Number(run.read('value').toPrecision(12));
  });
};

/** Uneven rows, with spikes of a millisecond between long rests, and jumps. */
function roughTable(count) {
  const [times, values] = [[0], [1]];
  for (let row = 1; row < count; row++) {
    times.push(times[row - 1] + [1, 0.001, 40, 0, 0.3][row % 5]);
    values.push(Math.round(100 * Math.sin(row * row)) / 20 + 1);
  }
  return { times, values };
}

const area = ({ times, values }, interpolation) =>
  times
    .slice(1)
    .reduce(
      (sum, time, i) =>
        sum + (time - times[i]) * (interpolation === 'hold' ? values[i] : (values[i] + values[i + 1]) / 2),
      0,
    );

describe('profile', () => {
  const table = { times: [0, 10, 10, 20], values: [0, 4, -2, 2] };

  it('joins or holds its rows, and jumps where a time comes twice', () => {
    expect(valuesAt(table, [5, 9, 11, 15])).toEqual([2, 3.6, -1.6, 0]);
    expect(valuesAt({ ...table, interpolation: 'hold', scale: 3 }, [5, 15])).toEqual([0, -6]);
  });

  it('ends the run after its last lap, unless it holds', () => {
    expect(play({ ...table, repeat: 3 }).stop).toMatchObject({ kind: 'end', time: 60, block: 'profile' });
    const held = play({ ...table, repeat: 3, end: 'hold' }, { solver: { stop: 100 } });
    expect(held.final.value).toBe(2);
    expect(held.final.charge).toBeCloseTo(3 * 20 + 40 * 2, 3);
  });

  it('repeats for ever', () => {
    const run = compileDiagram(counted({ ...table, repeat: true })).start({ solver: { stop: 5000 } });
    run.advanceTo(2005);
    expect(run.read('value')).toBeCloseTo(2, 10);
  });

  it('has no event for a row that changes nothing', () => {
    const times = Array.from({ length: 1000 }, (_, i) => i);
    expect(
      play({ times, values: times.map((t) => Number(t >= 500)), interpolation: 'hold' }).stats.events,
    ).toBeLessThan(4);
    expect(play({ times, values: times }).stats.events).toBeLessThan(3);
  });

  it.each(['hold', 'linear'])('moves exactly the charge of a rough table at rtol 1e-3: %s', (interpolation) => {
    const rough = roughTable(400);
    const { final } = play({ ...rough, interpolation }, { solver: { rtol: 1e-3 } });
    expect(final.charge / area(rough, interpolation)).toBeCloseTo(1, 9);
  });

  it.each([
    ['hold', 500],
    ['linear', 550],
  ])('moves exactly the charge of three rows at rtol 1e-3: %s', (interpolation, charge) => {
    const { final } = play({ times: [0, 100, 200], values: [0, 5, 1], interpolation }, { solver: { rtol: 1e-3 } });
    expect(final.charge).toBeCloseTo(charge, 7);
  });

  it.each(['hold', 'linear'])('takes exactly that charge from a cell: %s', (interpolation) => {
    const rough = roughTable(100);
    const diagram = {
      cell: 'lg-m50',
      blocks: {
        profile: { type: 'profile', params: { ...rough, interpolation } },
        cell: { type: 'cell/spme', params: { soc: 0.8 } },
      },
      wires: [['profile.value', 'cell.current']],
      record: { soc: 'cell.soc' },
    };
    const drop = (params) => {
      const blocks = { ...diagram.blocks, profile: { type: 'profile', params } };
      return 0.8 - solveDiagram({ ...diagram, blocks }, { solver: { rtol: 1e-3 } }).final.soc;
    };
    const steady = { times: [0, 1000], values: [1, 1] };
    expect((1000 * drop({ ...rough, interpolation })) / drop(steady) / area(rough, interpolation)).toBeCloseTo(1, 6);
  });

  it('plays 50,000 rows, at a steady cost for each', () => {
    const [few, many] = [5000, 50_000].map((count) => {
      const times = Array.from({ length: count }, (_, i) => i / 10);
      const values = times.map((_, i) => 1 + Math.sin(i * i));
      const files = { 'long.csv': `time [s],current [A]\n${times.map((t, i) => `${t},${values[i]}`).join('\n')}` };
      const { final, stats } = play({ file: 'long.csv' }, { files, output: { every: 1000 }, solver: { rtol: 1e-3 } });
      expect(final.charge / area({ times, values }, 'linear')).toBeCloseTo(1, 9);
      expect(stats.events).toBeGreaterThanOrEqual(count - 2);
      return stats.steps;
    });
    expect(many / few).toBeLessThan(10.5);
  });

  it("reads a file's units and sign, and says how", () => {
    const files = { 'log.txt': 'Time/min;I/mA;U/V\n5;0;3,7\n6;-500;3,6\n7;;3,6\n8;-1500;3,5' };
    const { channels, notes } = compileDiagram(counted({ file: 'log.txt' }), { files });
    expect(channels[0].unit).toBe('A');
    expect(notes.join()).toMatch(/Discharge is negative/);
    expect(valuesAt({ file: 'log.txt' }, [30, 120], { files })).toEqual([0.25, 1]);
    expect(valuesAt({ file: 'log.txt', column: 'voltage' }, [30], { files })).toEqual([3.65]);
    expect(valuesAt({ file: 'log.txt', discharge: 'positive', timeUnit: 'h' }, [1800], { files })).toEqual([-0.25]);
  });

  it.each([
    [{}, /needs either a "file"/],
    [{ times: [0, 1], values: [1] }, /2 times but 1 values/],
    [{ times: [0, 2, 1], values: [1, 2, 3] }, /1 s comes after 2 s/],
    [{ times: [0], values: [1] }, /lasts no time/],
    [{ file: 'two.csv' }, /Name the column.*"alpha", "beta"/],
    [{ file: 'two.csv', column: 'alhpa' }, /Did you mean "alpha"/],
  ])('refuses %j', (params, message) => {
    expect(() => play(params, { files: { 'two.csv': 'time,alpha,beta\n0,1,2\n1,1,2' } })).toThrow(message);
  });

  it('drives the shipped example to its end', () => {
    const { stop, final } = solveDiagram('diagrams/drive-cycle.json');
    expect(stop).toMatchObject({ kind: 'end', time: 3600 });
    expect(final.temperature).toBeGreaterThan(300);
  });
});

describeWithData('a measured drive cycle', () => {
  it("takes the DFN within 2 mV RMS of PyBaMM's", () => {
    const diagram = {
      cell: dataFile('bpx', 'nmc_pouch_cell_BPX_v1.json'),
      blocks: {
        profile: { type: 'profile', params: { file: 'cycle.csv', interpolation: 'linear' } },
        cell: { type: 'cell/dfn', params: { soc: 1, nx: 20, nr: 20 } },
      },
      wires: [['profile.value', 'cell.current']],
      record: { voltage: 'cell.voltage' },
    };
    const files = { 'cycle.csv': readFileSync(dataFile('measured', 'about-energy', 'NMC_25degC_DriveCycle.csv')) };
    const { time, signals, stop } = solveDiagram(diagram, { files, output: { every: pybamm.every } });
    const squares = pybamm.voltage.map(
      (voltage, i) => (signals.voltage[time.indexOf(i * pybamm.every)] - voltage) ** 2,
    );
    expect(stop).toMatchObject({ kind: 'end', time: 8393 });
    expect(Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length)).toBeLessThan(0.002);
  }, 120_000);
});
