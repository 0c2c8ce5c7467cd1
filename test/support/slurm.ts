import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeIf, findProgram } from './needs.ts';

const daemon = (name) => findProgram(name) ?? [`/usr/sbin/${name}`].find(existsSync);
const isInstalled = ['munged', 'slurmctld', 'slurmd', 'sbatch'].every(daemon);

export const describeWithSlurm = describeIf(
  isInstalled,
  'Slurm (the Debian packages slurmctld, slurmd, slurm-client and munge)',
);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(folder, [controllerPort, nodePort]) {
  const [host] = hostname().split('.');
  const { username } = userInfo();
  return `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
SlurmUser=${username}
SlurmdUser=${username}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
KillWait=1
ReturnToService=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES
PartitionName=quick Nodes=ALL
`;
}

export async function waitUntil(holds, what, seconds = 60) {
  for (const end = Date.now() + 1000 * seconds; !holds(); await sleep(100)) {
    if (Date.now() > end) throw new Error(`Gave up waiting for ${what()}`);
  }
}

/** A one-node cluster on loopback, with a munge key and socket of its own. Its commands need `env`. */
export async function startSlurm() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'cellwire-slurm-')));
  const env = { ...process.env, SLURM_CONF: join(folder, 'slurm.conf') };
  const ask = (program, ...args) => spawnSync(program, args, { env, encoding: 'utf8', timeout: 20_000 }).stdout ?? '';
  const daemons = [];
  const kill = () => {
    for (const child of daemons) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  const start = (name, ...args) => {
    const log = openSync(join(folder, 'daemons.log'), 'a');
    daemons.push(spawn(daemon(name), args, { env, cwd: folder, stdio: ['ignore', log, log] }));
  };
  const logs = () => `Slurm, which says:\n${readFileSync(join(folder, 'daemons.log'), 'utf8')}`;
  const stop = async () => {
    try {
      ask('scancel', `--user=${userInfo().username}`);
      await waitUntil(() => ask('squeue', '--noheader') === '', logs, 15);
    } finally {
      kill();
      process.off('exit', kill);
    }
  };

  process.once('exit', kill);
  try {
    chmodSync(folder, 0o755);
    for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
    writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
    writeFileSync(env.SLURM_CONF, configuration(folder, await freePorts(2)));
    start(
      'munged',
      '--foreground',
      `--socket=${folder}/munge.socket`,
      ...['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`),
    );
    await waitUntil(() => existsSync(join(folder, 'munge.socket')), logs);
    start('slurmctld', '-D');
    start('slurmd', '-D');
    await waitUntil(() => ask('sinfo', '--noheader', '--format=%t').trim() === 'idle', logs);
  } catch (error) {
    kill();
    throw error;
  }
  return { env, ask, stop };
}
