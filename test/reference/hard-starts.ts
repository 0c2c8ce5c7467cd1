// Runs the whole grid of hard starts, and exits with 1 on a fault.
// Usage: npx tsx test/reference/hard-starts.ts [MESH...], or with --variants for each particle and electrolyte.
import { BUILT_IN_CELLS } from '../../workspace/cells.ts';
import { ELECTROLYTES, hardStarts, MODELS, PARTICLES } from './cells.ts';

const CELLS = [...BUILT_IN_CELLS.keys(), 'nmc-pouch', 'lfp-18650', 'lg-m50-tables'];

const onMesh = (mesh) =>
  CELLS.flatMap((cell) => MODELS.flatMap((model) => hardStarts(cell, model, mesh, [0.1, 1, 3, 10])));

function withVariants(cell) {
  const run = (models, params) => models.flatMap((model) => hardStarts(cell, model, 8, [1, 10], params));
  return [
    ...hardStarts(cell, 'collocation', 8, [1, 10]),
    ...Object.values(PARTICLES).flatMap((particle) => run(MODELS, { particle })),
    ...Object.values(ELECTROLYTES).flatMap((electrolyte) => run(['spme', 'dfn'], { electrolyte })),
  ];
}

const given = process.argv.slice(2);
const runs = given.includes('--variants')
  ? CELLS.flatMap(withVariants)
  : (given.length > 0 ? given.map(Number) : [3, 10, 20, 60]).flatMap(onMesh);
const faulty = runs.filter((run) => run.fault);
const sound = runs.filter((run) => !run.fault);
const endings = {};
for (const { stop } of sound) endings[stop.reason] = (endings[stop.reason] ?? 0) + 1;
const hardest = sound.reduce((a, b) => (b.steps > a.steps ? b : a));

for (const { label, fault } of faulty) console.log(`${label}: ${fault}`);
console.table(endings);
console.log(`${sound.length} of ${runs.length} runs ended on a named limit.`);
console.log(`Largest change in lithium: ${Math.max(...sound.map((run) => run.drift)).toExponential(1)}.`);
console.log(`Most steps: ${hardest.steps} (${hardest.label}).`);
process.exitCode = faulty.length > 0 ? 1 : 0;
