import {
  type Bundle,
  type BundleRequest,
  type FolderEntry,
  HostError,
  type Session,
  STATUS,
  TOKEN_HEADER,
} from '../../cli/edit/protocol.ts';
import { token } from './address.ts';

export interface FileContent {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly version: string;
}

async function ask(route: string, path?: string, init: RequestInit = {}): Promise<Response> {
  const query = path === undefined ? '' : `?${new URLSearchParams({ path })}`;
  const headers = { ...init.headers, [TOKEN_HEADER]: token };
  const response = await fetch(`/api/${route}${query}`, { ...init, headers }).catch(() => {
    throw new HostError(0, 'The editor has lost its host. Is "cellwire edit" still running?');
  });
  if (!response.ok) throw new HostError(response.status, await response.text());
  return response;
}

export const hasStatus = (error: unknown, status: number): boolean =>
  error instanceof HostError && error.status === status;

/** The result of a request, or undefined where its file or folder does not exist. */
export const ifPresent = <T>(request: Promise<T>): Promise<T | undefined> =>
  request.catch((error) => (hasStatus(error, STATUS.missing) ? undefined : Promise.reject(error)));

/** The user's files, as `cellwire edit` or the desktop app serves them. */
export const host = {
  session: async (): Promise<Session> => (await ask('session')).json(),

  list: async (folder: string): Promise<FolderEntry[]> => (await ask('folder', folder)).json(),

  /** Changes whenever the file may have; empty while it cannot be reached. */
  stamp: (path: string): Promise<string> =>
    ask('stamp', path).then(
      (response) => response.text(),
      () => '',
    ),

  async read(path: string): Promise<FileContent> {
    const response = await ask('file', path);
    return { bytes: new Uint8Array(await response.arrayBuffer()), version: response.headers.get('etag') ?? '' };
  },

  /** Gives the new version. It fails unless the file is at the `expected` one: `null` for no file, undefined for any. */
  async write(path: string, body: BodyInit, expected?: string | null): Promise<string> {
    const headers: HeadersInit =
      expected === null ? { 'if-none-match': '*' } : expected ? { 'if-match': expected } : {};
    return (await ask('file', path, { method: 'PUT', body, headers })).headers.get('etag') ?? '';
  },

  async remove(path: string): Promise<void> {
    await ask('file', path, { method: 'DELETE' });
  },

  bundle: async (request: BundleRequest): Promise<Bundle> =>
    (await ask('bundle', undefined, { method: 'POST', body: JSON.stringify(request) })).json(),
};
