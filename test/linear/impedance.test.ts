import { describe, expect, it } from 'vitest';
import { impedance, linearize } from '../../runtime/analysis/linear/index.ts';
import { cycled, MODELS } from '../reference/cells.ts';
import { spectra as PYBAMM } from '../reference/pybamm-impedance.json';
import { scratch } from '../support/command.ts';
import { compileDiagram } from '../support/simulate.ts';

const CIRCUIT = {
  soc: 0.5,
  capacity: '2 Ah',
  ocv: '3 + soc^2',
  resistance: 0.01,
  resistances: [0.02, 0.03],
  timeConstants: [0.01, 20],
};

/** A resistor, two RC pairs, and the slope of the open-circuit voltage as a capacitor. */
function closedForm(frequencies, soc = 0.5) {
  const parts = frequencies.map((frequency) => {
    const w = 2 * Math.PI * frequency;
    const [a, b] = CIRCUIT.resistances.map((r, k) => r / (1 + (w * CIRCUIT.timeConstants[k]) ** 2));
    return [0.01 + a + b, -w * (0.01 * a + 20 * b) - (2 * soc) / (7200 * w)];
  });
  return { real: parts.map(([part]) => part), imaginary: parts.map(([, part]) => part) };
}

/** The largest distance between two spectra, over the size of the second. */
const deviation = (ours, { real, imaginary }) =>
  Math.max(
    ...real.map(
      (part, i) => Math.hypot(ours.real[i] - part, ours.imaginary[i] - imaginary[i]) / Math.hypot(part, imaginary[i]),
    ),
  );

describe('impedance', () => {
  const circuit = {
    ...cycled('ecm', ['Discharge at 1 A for 30 minutes'], CIRCUIT),
    record: { voltage: 'cell.voltage' },
  };

  it('of the ECM is its closed form, at rest and in mid-run', () => {
    const simulation = compileDiagram(circuit);
    const rest = impedance(simulation);
    expect(rest).toMatchObject({ current: 0, voltage: 3.25, frequencies: { length: 61, 0: 1e-3, 30: 1, 60: 1e3 } });
    expect(deviation(rest, closedForm(rest.frequencies))).toBeLessThan(1e-12);
    expect(deviation(impedance(simulation, { soc: 0.9 }), closedForm(rest.frequencies, 0.9))).toBeLessThan(1e-12);
    const loaded = impedance(simulation, { at: 'end' });
    expect(loaded.current).toBe(1);
    expect(deviation(loaded, closedForm(rest.frequencies, 0.25))).toBeLessThan(1e-6);
  });

  it.each(['lg-m50', 'marquis-2019'])("of the DFN is within 2% of PyBaMM's from 1 mHz to 1 kHz, on %s", (cell) => {
    const simulation = compileDiagram('diagrams/impedance.json', { cell });
    for (const { soc, temperature, ...theirs } of PYBAMM.filter((each) => each.cell === cell)) {
      const frequencies = { low: 1e-3, high: 1e3, count: theirs.real.length };
      expect(
        deviation(impedance(simulation, { soc, frequencies, set: { ambient: temperature } }), theirs),
      ).toBeLessThan(0.02);
    }
  });

  it.each(MODELS)('of the %s gives the voltage under a small sine of current', (model) => {
    const simulation = compileDiagram({
      ...cycled(model, [], { soc: 0.6, nx: 4, nr: 5 }),
      blocks: {
        wave: { type: 'equations', params: { equations: ['i = 0.002 * cos(t / 10)'] } },
        cell: { type: `cell/${model}`, params: { soc: 0.6, nx: 4, nr: 5 } },
      },
      wires: [['wave.i', 'cell.current']],
      record: { voltage: 'cell.voltage' },
    });
    const { real, imaginary } = impedance(simulation, { frequencies: [0.05 / Math.PI] });
    // Differences over half a period leave out what remains of the slow start.
    const times = [400, 405, 410, 415].map((each) => each * Math.PI);
    const [a, b, c, d] = simulation
      .solve({ output: { times }, solver: { stop: times[3], rtol: 1e-9, atol: 1e-9 } })
      .signals.voltage.slice(-4);
    const timed = { real: [(c - a) / 0.004], imaginary: [(b - d) / 0.004] };
    expect(deviation({ real, imaginary }, timed)).toBeLessThan(1e-3);
  });

  it('takes a diagram that is a cell itself, and says when a particle moves only in steps', () => {
    const spectrumOf = (diagram) =>
      impedance(compileDiagram(diagram, { cell: 'lg-m50' }), { soc: 0.5, frequencies: [0.01] });
    const resting = (params) => cycled('spm', ['Rest for 1 second'], params);
    expect(deviation(spectrumOf('diagrams/library/cell/spm.json'), spectrumOf(resting({})))).toBeLessThan(1e-12);
    expect(spectrumOf(resting({ particle: 'crank-nicolson' })).notes[0]).toContain('left out: cell.negativeParticle');
  });

  it('needs to be told which of several cells is meant, and takes only a current and a voltage', () => {
    const { blocks, wires } = circuit;
    const other = { type: 'cell/ecm', params: { ...CIRCUIT, resistance: 1.01 } };
    const simulation = compileDiagram({
      ...circuit,
      blocks: { ...blocks, other },
      wires: [...wires, ['cycler.current', 'other.current']],
    });
    expect(() => impedance(simulation)).toThrow('several cells: "cell", "other"');
    expect(impedance(simulation, { input: 'other.current', frequencies: ['1 MHz'] }).real[0]).toBeCloseTo(1.01, 6);
    expect(() => impedance(simulation, { output: 'cell.soc' })).toThrow('not a single voltage');
    expect(() => impedance(simulation, { input: 'cell.current', frequencies: [0] })).toThrow('above 0 Hz');
    expect(linearize(simulation).inputs).toMatchObject([{ name: 'cycler.current' }]);
  });

  it('comes from the command line, as does the linear model', () => {
    const { cellwire, read } = scratch({ 'a.json': circuit });
    const { stdout } = cellwire(
      'impedance',
      'a.json',
      '--frequencies',
      '1mHz:1Hz:4',
      '--soc',
      '0.2,0.9',
      '--out',
      '-',
      '--plot',
      'z.svg',
    );
    const [header, ...rows] = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(header).toEqual([
      'frequency [Hz]',
      'real [Ohm]',
      'imaginary [Ohm]',
      'magnitude [Ohm]',
      'phase [deg]',
      'soc',
    ]);
    const column = (k) => rows.slice(4).map((row) => Number(row[k]));
    expect(deviation({ real: column(1), imaginary: column(2) }, closedForm([1e-3, 1e-2, 0.1, 1], 0.9))).toBeLessThan(
      1e-12,
    );
    expect(read('z.svg')).toContain('−Im Z [mΩ]');

    const summary = cellwire(
      'linearize',
      'a.json',
      '--input',
      'cell.current=0',
      '--steady',
      '--output',
      'voltage',
      '--out',
      'm.json',
    );
    expect(summary.stdout).toMatch(/voltage +3.25 V[\s\S]*-0.05 +time constant 20 s/);
    expect(JSON.parse(read('m.json')).D).toEqual([[-0.01]]);
    const late = cellwire('linearize', 'a.json', '--at', '2h');
    expect([late.status, late.stderr]).toEqual([2, expect.stringContaining('The run ends at 1800 s')]);
  });
});
