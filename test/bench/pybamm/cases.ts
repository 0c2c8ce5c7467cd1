import { dataFile } from '../../support/needs.ts';
import { cycled } from '../timing.ts';

const solved = (simulation, solver) => simulation.solve({ solver }).signals.voltage;

export const discharge = (model, tolerance, target) => ({
  name: `${model.toUpperCase().replace('SPME', 'SPMe')}, 1C, rtol ${tolerance.toExponential()}`,
  target,
  peer: { kind: 'discharge', model, tolerance, tight: 1e-10, repeats: 100 },
  diagram: cycled(`cell/${model}`, ['Discharge at 1C until 2.5 V']),
  run: (simulation, solver) => solved(simulation, solver).subarray(0, -1),
});

const UDDS = dataFile('drive-cycles', 'UDDS_current.csv');
const SECONDS = 3600;
const CYCLE = [
  'Discharge at 1C until 2.5 V',
  'Charge at 1C until 4.2 V',
  'Hold at 4.2 V until C/20',
  'Rest for 10 minutes',
];

/** The work of each comparison, for both sides. `peer` is what side.py gets. */
export const CASES = [
  ...[1e-4, 1e-6].map((tolerance) => discharge('dfn', tolerance, 6)),
  ...['spme', 'spm'].flatMap((model) => [1e-4, 1e-6].map((tolerance) => discharge(model, tolerance, 10))),
  // With the heat of mixing, its default, PyBaMM is several times slower.
  {
    name: 'Thermal DFN, UDDS',
    target: 6,
    needs: UDDS,
    peer: {
      kind: 'drive',
      model: 'dfn',
      options: { thermal: 'lumped', 'heat of mixing': 'false' },
      file: UDDS,
      tolerance: 1e-6,
      tight: 1e-8,
      repeats: 1,
    },
    diagram: {
      format: 1,
      cell: 'lg-m50',
      blocks: {
        load: { type: 'profile', params: { file: UDDS, interpolation: 'linear', discharge: 'positive' } },
        cell: { type: 'cell/dfn', params: { thermal: 'lumped', heatOfMixing: false } },
      },
      wires: [['load.value', 'cell.current']],
      record: { voltage: 'cell.voltage' },
      output: { every: 1 },
    },
    run(simulation, solver) {
      const { time, signals } = simulation.solve({ solver });
      return signals.voltage.filter((_, i) => time[i] !== time[i + 1]);
    },
  },
  {
    name: 'DFN, stepped each second',
    target: 20,
    peer: { kind: 'stepped', model: 'dfn', seconds: SECONDS, tolerance: 1e-6, tight: 1e-8, repeats: 0 },
    diagram: {
      format: 1,
      cell: 'lg-m50',
      inputs: { current: { unit: 'A' } },
      blocks: { cell: { type: 'cell/dfn' } },
      wires: [['inputs.current', 'cell.current']],
      record: { voltage: 'cell.voltage' },
    },
    run(simulation, solver) {
      const run = simulation.start({ solver, output: { times: [] } });
      const voltages = new Float64Array(SECONDS);
      for (let second = 0; second < SECONDS; second++) {
        run.setInput('current', 2.5 + 2 * Math.sin(second / 30) + ((voltages[second - 1] ?? 4.1) - 3.7));
        run.advanceTo(second + 1);
        voltages[second] = run.read('voltage');
      }
      return voltages;
    },
  },
  {
    name: 'SPMe with SEI, 500 cycles',
    target: 6,
    peer: {
      kind: 'cycles',
      model: 'spme',
      options: { SEI: 'reaction limited' },
      steps: CYCLE,
      cycles: 500,
      tolerance: 1e-6,
      tight: 1e-8,
      repeats: 1,
    },
    diagram: cycled('cell/spme', CYCLE, { sei: 'reaction-limited' }, { repeat: 500 }),
    // The voltage after the last rest.
    run: (simulation, solver) => [simulation.solve({ solver, output: { times: [] } }).final.voltage],
  },
];
