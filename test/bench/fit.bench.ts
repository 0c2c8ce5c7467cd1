// The same fit in Cellwire and in PyBOP: four DFN parameters, each a factor of 3 off, from a pulse test with 2 mV of
// noise. Each side fits its own model's curve under the same noise. Ours runs to its end, from a cold start; PyBOP's is
// stopped as soon as it comes within 2% of the noise.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { createRandom } from '../../core/random.ts';
import { fit } from '../../dist/index.js';
import { root } from '../support/needs.ts';
import { findPythonIn } from '../support/python.ts';

const time = Array.from({ length: 361 }, (_, i) => 10 * i);
const current = time.map((t) => (t <= 900 ? 7.5 : t > 1500 && t <= 2700 ? 5 : 0));
const random = createRandom(1);
const noise = time.map(() => 0.002 * random.normal());
const target = 1.02 * Math.sqrt(noise.reduce((total, x) => total + x * x, 0) / noise.length);
const [starts, bounds] = [
  [1 / 3, 3, 1 / 3, 3],
  [0.1, 10],
];

const truth = {
  'cell.negative.diffusivity': 3.3e-14,
  'cell.positive.diffusivity': 4e-15,
  'cell.negative.rateConstant': 7.036788051e-6,
  'cell.electrolyte.diffusivity.scale': 1,
};
const diagram = {
  cell: 'lg-m50',
  blocks: { load: { type: 'profile', params: { times: time, values: current } }, cell: { type: 'cell/dfn' } },
  wires: [['load.value', 'cell.current']],
  record: { voltage: 'cell.voltage' },
  output: { times: time },
};

/** In another process, so that the fit finds nothing warm. */
function measure() {
  const script = `import { simulate } from './dist/index.js';
    const { time, signals } = await simulate(${JSON.stringify(diagram)});
    console.log(JSON.stringify([...new Map(Array.from(time, (t, i) => [t, signals.voltage[i]])).values()]));`;
  const voltage = JSON.parse(execFileSync(process.execPath, ['--input-type=module'], { cwd: root, input: script }));
  const columns = Object.entries({ current, voltage: voltage.map((value, i) => value + noise[i]) });
  return {
    time: Float64Array.from(time),
    notes: [],
    columns: columns.map(([name, values]) => ({ name, meaning: name, values: Float64Array.from(values) })),
  };
}

async function ourSide(table) {
  const [began, before] = [performance.now(), process.cpuUsage()];
  const { result } = await lastValueFrom(
    fit(diagram, {
      data: [{ name: 'pulses', table }],
      interpolation: 'linear',
      set: Object.fromEntries(Object.entries(truth).map(([name, value], k) => [name, value * starts[k]])),
      free: Object.entries(truth).map(([name, value]) => ({ name, low: value * bounds[0], high: value * bounds[1] })),
    }),
  );
  const { user, system } = process.cpuUsage(before);
  return {
    name: 'Cellwire',
    seconds: (performance.now() - began) / 1000,
    cpu: (user + system) / 1e6,
    evaluations: result.evaluations,
    rmse: result.rmse,
  };
}

// PyBOP pins packages that PyBaMM's own venv has at other versions.
const python = findPythonIn('.venv-pybop', 'pybop');
const ours = await ourSide(measure());
const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
const side = [
  join(import.meta.dirname, 'pybop/side.py'),
  JSON.stringify({ time, current, noise, target, starts, bounds }),
];
const lines = execFileSync(python, side, { env, encoding: 'utf8' }).split('\n');
const theirs = lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));

const short = (value) => Number(value.toPrecision(3));
const rowOf = ({ name, seconds, cpu, evaluations, rmse }) => [
  name,
  {
    'time [s]': short(seconds),
    'CPU [s]': short(cpu),
    evaluations,
    'RMSE [mV]': short(1000 * rmse),
    reached: rmse <= target,
  },
];
console.table(Object.fromEntries([ours, ...theirs].map(rowOf)));
const fastest = Math.min(...theirs.filter(({ rmse }) => rmse <= target).map(({ seconds }) => seconds));
console.log(`Against PyBOP's fastest: ${short(fastest / ours.seconds)} times as fast (target 5).`);
if (ours.rmse > target) throw new Error('The fit did not reach the target error.');
