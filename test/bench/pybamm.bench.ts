// Cellwire beside PyBaMM, one thread each. CELLWIRE_BENCH picks the rows whose names match it.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadDiagram } from '../../dist/index.js';
import { root } from '../support/needs.ts';
import { findPython } from '../support/python.ts';
import { CASES, discharge } from './pybamm/cases.ts';
import { leastTime } from './timing.ts';

const python = findPython('pybamm');
const side = join(import.meta.dirname, 'pybamm/side.py');
const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
// Where this is set, Node reads every certificate before it runs anything.
delete env.NODE_EXTRA_CA_CERTS;
const wanted = new RegExp(process.env.CELLWIRE_BENCH ?? '', 'i');
/** Each side repeats for at least this long, since a machine's speed drifts over seconds. */
const SPAN_MS = 5000;

function millivoltsApart(a, b) {
  const count = Math.min(a.length, b.length);
  let squares = 0;
  for (let i = 0; i < count; i++) squares += (a[i] - b[i]) ** 2;
  return Number((1000 * Math.sqrt(squares / count)).toPrecision(2));
}

async function ourSide({ diagram, run, peer: { tolerance, tight, repeats } }) {
  const simulation = (await loadDiagram(diagram)).compile();
  const solver = { rtol: tolerance, atol: tolerance };
  const ms = leastTime(() => run(simulation, solver), repeats + 1, SPAN_MS);
  return {
    ms,
    voltage: run(simulation, solver),
    tight: run(simulation, { rtol: tight, atol: tight }),
  };
}

/** The least time, and the peak memory, of a whole process. */
function wholeProcess(command) {
  const script = `import json, resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(json.dumps([1000 * (time.perf_counter() - began), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024]))`;
  const runs = Array.from({ length: 7 }, () => JSON.parse(execFileSync(python, ['-c', script, ...command], { env })));
  return { ms: Math.min(...runs.map(([ms]) => ms)), megabytes: Math.round(Math.max(...runs.map(([, size]) => size))) };
}

const timed = (ours, theirs, target) => ({
  'ours [ms]': Number(ours.ms.toPrecision(3)),
  'PyBaMM [ms]': Number(theirs.ms.toPrecision(3)),
  ratio: Number((theirs.ms / ours.ms).toFixed(1)),
  target,
});

const rows = {};
for (const work of CASES.filter(({ name }) => wanted.test(name))) {
  if (work.needs && !existsSync(work.needs)) {
    console.log(`Skipped "${work.name}": needs the reference data (set CELLWIRE_DATA)`);
    continue;
  }
  const theirs = JSON.parse(execFileSync(python, [side, JSON.stringify({ ...work.peer, spanMs: SPAN_MS })], { env }));
  const ours = await ourSide(work);
  if (Object.keys(rows).length === 0)
    console.log(`PyBaMM ${theirs.version}, Node ${process.versions.node}, ${cpus()[0].model}`);
  rows[work.name] = {
    ...timed(ours, theirs, work.target),
    'our error [mV]': millivoltsApart(ours.voltage, ours.tight),
    'its error [mV]': millivoltsApart(theirs.voltage, theirs.tight),
    'apart [mV]': millivoltsApart(ours.tight, theirs.tight),
  };
}
console.table(rows);

if (wanted.test('Whole process')) {
  const folder = mkdtempSync(join(tmpdir(), 'cellwire-bench-'));
  const { diagram, peer } = discharge('dfn', 1e-6);
  const [file, csv] = [join(folder, 'dfn.json'), join(folder, 'out.csv')];
  writeFileSync(file, JSON.stringify(diagram));
  const ours = wholeProcess([process.execPath, join(root, 'dist/cellwire.js'), 'run', file, '--out', csv]);
  const lines = readFileSync(csv, 'utf8').trim().split('\n').length;
  const theirs = wholeProcess([python, side, JSON.stringify({ ...peer, csv })]);
  const memory = { 'ours [MB]': ours.megabytes, 'PyBaMM [MB]': theirs.megabytes };
  console.table({ [`Whole process, DFN to ${lines} lines of CSV`]: { ...timed(ours, theirs, 5), ...memory } });
  rmSync(folder, { recursive: true });
}
