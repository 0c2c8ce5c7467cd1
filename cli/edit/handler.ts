import { randomBytes, timingSafeEqual } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { bundleForPage } from './bundle.ts';
import { listFolder, readBytes, refuseSize, stampOf, versionOf, writeBytes } from './files.ts';
import { locate, type Places, toPagePath } from './places.ts';
import { type BundleRequest, HostError, MAX_FILE_BYTES, type Session, STATUS, TOKEN_HEADER, USER } from './protocol.ts';

export interface HandlerOptions {
  /** The built page. */
  readonly page: string;
  readonly folder: string;
  readonly places: Places;
  readonly token: string;
}

export type Handler = (request: Request) => Promise<Response>;

export const createToken = (): string => randomBytes(24).toString('base64url');

export const PAGE_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  "style-src 'self'",
  "style-src-attr 'unsafe-inline'",
  "font-src 'self'",
  "img-src 'self' data: blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** The simulation's worker runs compiled kernels and trusted modules, and can reach neither files nor the network. */
export const WORKER_POLICY = "default-src 'none'; script-src blob: 'wasm-unsafe-eval'";

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

async function servePage(page: string, pathname: string): Promise<Response> {
  const name = pathname === '/' ? 'index.html' : pathname.slice(1);
  const type = /^\w[\w.-]*$/.test(name) ? MEDIA_TYPES[extname(name)] : undefined;
  const body = type && (await readFile(join(page, name)).catch(() => undefined));
  if (!body) throw new HostError(STATUS.missing, 'There is no such page.');
  const policy = name === 'worker.js' ? WORKER_POLICY : PAGE_POLICY;
  return new Response(body as Buffer<ArrayBuffer>, {
    headers: { 'content-type': type, 'content-security-policy': policy },
  });
}

async function readBundleRequest(request: Request): Promise<BundleRequest> {
  const { folder, modules } = (await request.json().catch(() => undefined)) ?? {};
  if (typeof folder === 'string' && Array.isArray(modules) && modules.every((name) => typeof name === 'string')) {
    return { folder, modules };
  }
  throw new HostError(STATUS.badRequest, 'Expected a folder and a list of modules.');
}

async function serveApi({ folder, places }: HandlerOptions, request: Request, url: URL): Promise<Response> {
  const path = url.searchParams.get('path') ?? '';
  switch (`${request.method} ${url.pathname}`) {
    case 'GET /api/session':
      return Response.json({ folder: toPagePath(folder) } satisfies Session);
    case 'GET /api/folder':
      return Response.json(await listFolder(await locate(places, path, 'read')));
    case 'GET /api/stamp':
      return new Response(await stampOf(await locate(places, path, 'read')));
    case 'GET /api/file': {
      const bytes = await readBytes(await locate(places, path, 'read'));
      return new Response(bytes, { headers: { etag: versionOf(bytes), 'content-type': 'application/octet-stream' } });
    }
    case 'PUT /api/file': {
      const file = await locate(places, path, 'write');
      const bytes = new Uint8Array(await request.arrayBuffer());
      if (bytes.length > MAX_FILE_BYTES) refuseSize(path);
      const expected = request.headers.has('if-none-match') ? null : (request.headers.get('if-match') ?? undefined);
      return new Response(null, { status: 204, headers: { etag: await writeBytes(file, bytes, expected) } });
    }
    case 'DELETE /api/file':
      if (!path.startsWith(`${USER}/`)) throw new HostError(STATUS.forbidden, 'The editor deletes only its own files.');
      await rm(await locate(places, path, 'write'), { force: true });
      return new Response(null, { status: 204 });
    case 'POST /api/bundle':
      return Response.json(await bundleForPage(places, await readBundleRequest(request)));
    default:
      throw new HostError(STATUS.missing, 'There is no such request.');
  }
}

function explain(error: unknown, path: string | null): HostError {
  if (error instanceof HostError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') return new HostError(STATUS.missing, `${path} does not exist.`);
  if (code === 'EACCES' || code === 'EPERM') return new HostError(STATUS.forbidden, `Permission to ${path} is denied.`);
  return new HostError(500, code === 'ENOSPC' ? `There is no room on the disk for ${path}.` : message);
}

/** Answers the page's requests. The loopback server and the desktop app both stand on it. */
export function createHandler(options: HandlerOptions): Handler {
  const wanted = Buffer.from(versionOf(options.token));
  const route = async (request: Request, url: URL): Promise<Response> => {
    if (!url.pathname.startsWith('/api/')) return servePage(options.page, url.pathname);
    if (!timingSafeEqual(wanted, Buffer.from(versionOf(request.headers.get(TOKEN_HEADER) ?? '')))) {
      throw new HostError(STATUS.forbidden, 'This page lacks the key. Open the address that "cellwire edit" printed.');
    }
    return serveApi(options, request, url);
  };
  return async (request) => {
    const url = new URL(request.url);
    const response = await route(request, url).catch((error) => {
      const { status, message } = explain(error, url.searchParams.get('path'));
      return new Response(message, { status });
    });
    response.headers.set('cache-control', 'no-store');
    response.headers.set('x-content-type-options', 'nosniff');
    response.headers.set('cross-origin-resource-policy', 'same-origin');
    response.headers.set('cross-origin-opener-policy', 'same-origin');
    return response;
  };
}
