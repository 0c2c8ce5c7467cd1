import { spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, quote } from '../core/problems.ts';

interface EditOptions {
  readonly port?: string;
  readonly folder?: string;
  readonly open: boolean;
}

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

function readPort(text = '0'): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InputError(`--port takes a whole number from 0 to 65535, not ${quote(text)}.`);
}

function openBrowser(address: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  };
  const [program, ...args] = openers[process.platform] ?? ['xdg-open'];
  spawn(program, [...args, address], { stdio: 'ignore', detached: true })
    .on('error', () => console.error('No browser could be started. Open the address in one yourself.'))
    .unref();
}

async function edit(target: string | undefined, options: EditOptions): Promise<void> {
  const { followLinks, isInside, toPagePath } = await import('./edit/places.ts');
  const { serveEditor } = await import('./edit/server.ts');
  const port = readPort(options.port);
  const path = await followLinks(resolve(target ?? options.folder ?? '.'));
  const file = target && !isFolder(path) ? path : undefined;
  const folder = options.folder ? await followLinks(resolve(options.folder)) : file ? dirname(file) : path;
  if (!isFolder(folder)) throw new InputError(`There is no folder ${folder}.`);
  if (!isInside(folder, path)) throw new InputError(`${path} is not inside ${folder}.`);

  const server = await serveEditor({ folder, port }).catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new InputError({
      message: code === 'EADDRINUSE' ? `Port ${port} is in use.` : `The editor could not start: ${message}.`,
      hint: 'Leave out --port to take any free one.',
    });
  });
  const address = server.address(file && toPagePath(file));
  console.log(address);
  console.error(`The editor is at that address, and reaches only ${folder}. Ctrl-C stops it.`);
  if (options.open) openBrowser(address);
}

export function addEditCommand(program: Command): void {
  program
    .command('edit')
    .description('open the editor in a browser, and print its address')
    .argument('[diagram]', 'a diagram, which may be new, or a folder')
    .option('--port <n>', 'the port to serve on (default: any free one)')
    .option('--folder <folder>', "all that the editor may reach (default: the diagram's folder, or this one)")
    .option('--no-open', 'do not start a browser')
    .action(edit);
}

/** What `cellwire` does with no arguments: the desktop app or, failing that, the editor in a browser. */
export async function launchDesktop(): Promise<void> {
  const { runDesktop } = await import('./edit/desktop.ts');
  const obstacle = await runDesktop();
  if (!obstacle) return;
  console.error(`The desktop app cannot start (${obstacle}), so the editor opens in a browser instead.`);
  await edit(undefined, { open: true });
}
