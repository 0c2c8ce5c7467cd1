import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { createHandler, createToken, type Handler } from './handler.ts';
import { isInside, packageRoot, userFolder } from './places.ts';
import { MAX_FILE_BYTES, STATUS } from './protocol.ts';

export interface ServerOptions {
  /** The only folder of the user's that the page can reach. */
  readonly folder: string;
  /** By default, any free port. */
  readonly port?: number;
  readonly user?: string;
  readonly page?: string;
}

export interface EditorServer {
  readonly origin: string;
  readonly token: string;
  /** The page's address. The token is in its fragment, which browsers never send. */
  address(open?: string): string;
  close(): Promise<void>;
}

/** Another site can aim a request at loopback, or point its own name at it, but cannot forge these two headers. */
function isFromOwnPage({ headers, socket }: IncomingMessage): boolean {
  const hosts = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  return (
    hosts.includes(headers.host ?? '') && (headers.origin ?? `http://${headers.host}`) === `http://${headers.host}`
  );
}

async function answer(handle: Handler, message: IncomingMessage): Promise<Response> {
  const { method = 'GET', url, headers } = message;
  if (!isFromOwnPage(message))
    return new Response('The editor answers only its own page.', { status: STATUS.forbidden });
  if (Number(headers['content-length']) > MAX_FILE_BYTES) {
    return new Response(`Files are limited to ${MAX_FILE_BYTES / 2 ** 20} MiB.`, { status: STATUS.tooLarge });
  }
  const body = method === 'PUT' || method === 'POST' ? Readable.toWeb(message) : undefined;
  return handle(new Request(`http://${headers.host}${url}`, { method, headers, body, duplex: 'half' } as RequestInit));
}

/** Serves the editor on the loopback address. */
export async function serveEditor(options: ServerOptions): Promise<EditorServer> {
  const folder = await realpath(options.folder);
  const token = createToken();
  const handle = createHandler({
    page: options.page ?? join(packageRoot(), 'dist', 'editor'),
    folder,
    token,
    places: {
      examples: join(packageRoot(), 'diagrams'),
      user: options.user ?? userFolder(),
      permits: (path) => isInside(folder, path),
    },
  });
  const server = createServer(async (message, reply) => {
    const response = await answer(handle, message).catch(() => new Response(null, { status: STATUS.badRequest }));
    reply.writeHead(response.status, Object.fromEntries(response.headers));
    reply.end(new Uint8Array(await response.arrayBuffer()));
  });
  await once(server.listen(options.port ?? 0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    origin,
    token,
    address: (open) => `${origin}/#${new URLSearchParams(open ? { token, open } : { token })}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
