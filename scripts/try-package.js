// Installs the package outside the checkout, from its packed file and from a git URL, and uses it as a user would.
// It tries the working tree as it is. Name `packed` or `git` to try only that one.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './project.js';

const PROGRAM = `
import { defineBlock, math, param, type Result, simulate } from 'cellwire';

const decay = defineBlock({
  type: 'decay',
  family: 'custom',
  doc: 'Exponential decay from 1.',
  params: { rate: param.number({ default: 0.5 }) },
  ports: () => ({ outputs: { out: {} } }),
  continuous({ params, system }) {
    const x = system.state('x', { initial: 1 });
    system.derivative(x, math\`-\${params.rate} * \${x}\`);
    return { out: x };
  },
});
const diagram = { blocks: { a: { type: 'decay' } }, record: { x: 'a.out' }, solver: { stop: 2 } };
const result: Result = await simulate(diagram, { blocks: [decay] });
console.log(result.final.x);

// This compiles only if the types are real ones, and not \`any\`.
const isLoose: 0 extends 1 & typeof result.stop.time ? true : false = false;
`;

// What npm tells its scripts about this checkout must not reach the other project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package_|lifecycle_|config_(local_prefix|loglevel))/.test(name),
  ),
);
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], timeout: 900_000 });

const SOURCES = {
  packed(scratch) {
    run(root, 'npm', 'pack', '--pack-destination', scratch);
    return join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    );
  },
  git(scratch) {
    const repository = join(scratch, 'repository');
    const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
    for (const file of files)
      if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
    run(repository, 'git', 'init', '--quiet');
    run(repository, 'git', 'add', '.');
    run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-qm', 'Copy');
    return `git+${pathToFileURL(repository)}`;
  },
};

async function tryEditor(project, command) {
  const editor = spawn(command, ['edit', '--no-open'], { cwd: project, stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    const [address] = await once(editor.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
    const page = await fetch(String(address).trim());
    assert.match(await page.text(), /<script/);
  } finally {
    editor.kill();
  }
}

async function tryInstalled(project) {
  const command = join(project, 'node_modules/.bin/cellwire');
  const summaryOf = (...args) => JSON.parse(run(project, command, 'run', ...args, '--json'));
  assert.ok(summaryOf('diagrams/dfn-discharge.json', '--plot', 'out.svg').stop.time > 3000);
  assert.match(readFileSync(join(project, 'out.svg'), 'utf8'), /<svg/);
  assert.equal(summaryOf('custom-module', '--trust').final.charge, 1000);

  writeFileSync(join(project, 'main.ts'), PROGRAM);
  cpSync(join(project, 'node_modules/cellwire/diagrams/custom/sensors.ts'), join(project, 'sensors.ts'));
  const compiler = join(root, 'node_modules/typescript/bin/tsc');
  run(
    project,
    process.execPath,
    compiler,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'main.ts',
    'sensors.ts',
  );
  assert.ok(Math.abs(Number(run(project, process.execPath, 'main.js')) - Math.exp(-1)) < 1e-4);
  await tryEditor(project, command);
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
  const scratch = mkdtempSync(join(tmpdir(), 'cellwire-package-'));
  try {
    const project = join(scratch, 'project');
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
    run(project, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', SOURCES[name](scratch));
    await tryInstalled(project);
    console.log(`Installed (${name}): the command, the editor and a typed import all work.`);
  } catch (error) {
    console.error(error.stdout ?? '');
    throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
