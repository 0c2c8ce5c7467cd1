import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { commandPath, scratch } from '../support/command.ts';
import { describeWithSlurm, startSlurm } from '../support/slurm.ts';
import { ramp, sabotage } from './ramp.ts';

const args = ['sweep', 'd.json', '--trust', '--vary', 'rate=1:24:24', '--out', "it's 100%.csv"];
const cellwireWith = (env, cwd, ...more) =>
  spawnSync(process.execPath, [commandPath(), ...args, ...more], { env, cwd, encoding: 'utf8', timeout: 100_000 });

it('says so when there is no Slurm, and leaves nothing behind', () => {
  const { folder, path } = scratch({ 'd.json': ramp });
  const { status, stderr } = cellwireWith({ PATH: folder }, folder, '--slurm');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/There is no sbatch on this machine/)]);
  expect(existsSync(path(`${args.at(-1)}.parts`))).toBe(false);
});

describeWithSlurm('a sweep on Slurm', () => {
  let slurm: Awaited<ReturnType<typeof startSlurm>>;
  beforeAll(async () => {
    slurm = await startSlurm();
  });
  afterAll(() => slurm?.stop());

  it('outlives the command that submitted it, resubmits what a killed task left, and gives the undisturbed table', () => {
    // The task is held until a second command has found its job, and then killed outright.
    const act = `if (rate === 16 && once('killed')) {
      while (!existsSync(here('go'))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
      process.kill(process.pid, 'SIGKILL');
    }`;
    const { folder, path, read } = scratch(sabotage(act));
    const cellwire = (...more) => cellwireWith(slurm.env, folder, ...more);
    expect(cellwire().status).toBe(0);
    const undisturbed = read(args.at(-1));
    for (const name of [args.at(-1), 'runs.log']) rmSync(path(name));
    writeFileSync(path('armed'), '');

    const options = ['--slurm', '--tasks', '2', '--partition', 'quick', '--time', '7', '--sbatch=--comment=hello'];
    const submitted = cellwire(...options, '--no-wait');
    expect([submitted.status, submitted.stderr]).toEqual([
      0,
      expect.stringMatching(/Submitted job \d+: 24 cases in 2 tasks/),
    ]);
    expect(slurm.ask('squeue', '--noheader', '--format=%P %l %k')).toMatch(/^quick 7:00 hello$/m);
    expect(cellwire(...options, '--no-wait').stderr).toMatch(/Job \d+ is still at work/);

    writeFileSync(path('go'), '');
    const { status, stderr } = cellwire(...options);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/Submitted job \d+: 5 cases in 2 tasks/)]);
    expect(read(args.at(-1))).toBe(undisturbed);
    expect(read('runs.log').trim().split('\n').length).toBe(25);
    expect(existsSync(path(`${args.at(-1)}.parts`))).toBe(false);
  });

  it("passes on Slurm's reason for refusing a job", () => {
    const { status, stderr } = cellwireWith(
      slurm.env,
      scratch({ 'd.json': ramp }).folder,
      '--slurm',
      '--partition',
      'nowhere',
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/Slurm refused the job: .*invalid partition/is)]);
  });
});
