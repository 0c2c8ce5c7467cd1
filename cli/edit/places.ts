import { existsSync } from 'node:fs';
import { lstat, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { EXAMPLES, HostError, STATUS, USER } from './protocol.ts';

export type Use = 'read' | 'write';

/** All that the page can reach. */
export interface Places {
  readonly examples: string;
  readonly user: string;
  /** Whether the page may use this path, which has no links left in it. */
  permits(realPath: string, use: Use): boolean | Promise<boolean>;
}

export const toPagePath = (path: string): string => path.split(sep).join('/');

export function isInside(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return steps !== '..' && !steps.startsWith(`..${sep}`) && !isAbsolute(steps);
}

/** The folder that holds `package.json`, whether this runs from source or from `dist`. */
export function packageRoot(from: string = import.meta.dirname): string {
  return existsSync(join(from, 'package.json')) || dirname(from) === from ? from : packageRoot(dirname(from));
}

export function userFolder({ env, platform }: Pick<NodeJS.Process, 'env' | 'platform'> = process): string {
  if (env.CELLWIRE_HOME) return resolve(env.CELLWIRE_HOME);
  if (platform === 'win32') return join(env.APPDATA ?? join(homedir(), 'AppData', 'Roaming'), 'Cellwire', 'user');
  if (platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Cellwire', 'user');
  return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'cellwire');
}

/** Follows every link in a path whose last parts may not exist yet. */
export async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (dirname(path) === path) throw error;
    const stats = await lstat(path).catch(() => undefined);
    if (stats?.isSymbolicLink()) throw new HostError(STATUS.forbidden, `${path} is a link that leads nowhere.`);
    return join(await followLinks(dirname(path)), basename(path));
  }
}

/** The real file behind a path that the page sent, if the page may use it. */
export async function locate(places: Places, path: string, use: Use): Promise<string> {
  const [first, ...rest] = path.split('/');
  const mount = first === EXAMPLES ? places.examples : first === USER ? places.user : undefined;
  if (path.includes('\0') || !(mount || isAbsolute(path))) {
    throw new HostError(STATUS.badRequest, `${JSON.stringify(path)} is not a whole path.`);
  }
  if (first === EXAMPLES && use === 'write') {
    throw new HostError(STATUS.forbidden, 'The examples cannot be changed. Save a copy instead.');
  }
  const real = await followLinks(mount ? join(mount, ...rest) : resolve(path));
  if (mount ? isInside(await followLinks(mount), real) : await places.permits(real, use)) return real;
  throw new HostError(STATUS.forbidden, `${path} is outside the folder that the editor was given.`);
}
