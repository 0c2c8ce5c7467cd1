import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { runDesktop } from '../../cli/edit/desktop.ts';
import { TOKEN_HEADER } from '../../cli/edit/protocol.ts';
import { commandPath, scratch } from '../support/command.ts';

/** The address that a started command prints, and the folder that its server admits to. */
async function visit(child) {
  onTestFinished(() => child.kill());
  const address = new URL(String((await once(child.stdout, 'data'))[0]));
  const fragment = new URLSearchParams(address.hash.slice(1));
  const session = await fetch(`${address.origin}/api/session`, { headers: { [TOKEN_HEADER]: fragment.get('token') } });
  return { port: address.port, open: fragment.get('open'), ...(await session.json()) };
}

describe('cellwire edit', () => {
  it("serves the diagram's folder, or a wider one that it is given", async () => {
    const { start, path, folder } = scratch({ 'models/a.json': { blocks: {} } });
    const open = path('models/a.json');
    expect(await visit(start('edit', 'models/a.json', '--no-open'))).toMatchObject({ open, folder: path('models') });
    expect(await visit(start('edit', 'models/a.json', '--folder', '.', '--no-open'))).toMatchObject({ open, folder });
  });

  it('names what is wrong with its arguments', async () => {
    const { start, cellwire } = scratch({ 'models/a.json': { blocks: {} } });
    const { port } = await visit(start('edit', '--no-open'));
    for (const [args, message] of [
      [['--port', port], `Port ${port} is in use.`],
      [['--port', 'many'], '--port takes a whole number'],
      [['nowhere/a.json'], 'There is no folder'],
      [['b.json', '--folder', 'models'], 'is not inside'],
    ]) {
      expect(cellwire('edit', '--no-open', ...args)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    }
  });
});

describe('cellwire with no arguments', () => {
  /** Electron's package takes its binary from this folder, and so downloads nothing. */
  function withElectron(script) {
    const files = scratch({ electron: `#!/bin/sh\n${script}` });
    chmodSync(files.path('electron'), 0o755);
    return { ...files, env: { DISPLAY: ':0', ELECTRON_RUN_AS_NODE: '1', ELECTRON_OVERRIDE_DIST_PATH: files.folder } };
  }

  it('starts Electron on the shell', async () => {
    const { env, read } = withElectron('echo "$1 $ELECTRON_RUN_AS_NODE" > "$0.log"');
    expect(await runDesktop({ env, platform: 'linux' })).toBeUndefined();
    expect(read('electron.log')).toMatch(/dist\/electron\/main\.js \n$/);
  });

  it('says why Electron stopped', async () => {
    const { env } = withElectron('echo "libgtk-3.so.0 is missing" >&2; exit 127');
    expect(await runDesktop({ env, platform: 'linux' })).toBe('Electron stopped: libgtk-3.so.0 is missing');
  });

  it('falls back to the browser, with a line that says why', async () => {
    const { env, folder } = withElectron('exit 1');
    // With an empty path there is no browser to start.
    const child = spawn(process.execPath, [commandPath()], { cwd: folder, env: { ...env, PATH: folder } });
    const [line] = await once(child.stderr, 'data');
    expect(String(line)).toMatch(
      /^The desktop app cannot start \(Electron stopped\), so the editor opens in a browser/,
    );
    expect(await visit(child)).toMatchObject({ folder });
  });
});
