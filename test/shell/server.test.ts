import { chmodSync, existsSync, readdirSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MAX_FILE_BYTES, TOKEN_HEADER } from '../../cli/edit/protocol.ts';
import { serveEditor } from '../../cli/edit/server.ts';
import { scratch } from '../support/command.ts';

/** A server on `project`, with a secret beside that folder. */
async function serve(more = {}) {
  const files = scratch({
    'project/a.json': 'first',
    'project-two/secret.txt': 'secret',
    'secret.txt': 'secret',
    'secret.js': 'export const secret = 1;',
    'page/index.html': '<title>page</title>',
    'page/worker.js': '// worker',
    ...more,
  });
  const server = await serveEditor({
    folder: files.path('project'),
    user: files.path('user'),
    page: files.path('page'),
  });
  onTestFinished(() => server.close());
  // Not fetch, which would tidy the path and refuse to set Host.
  const send = (method, path, { headers = {}, body = undefined } = {}) =>
    new Promise((resolve, reject) => {
      const options = { method, path, headers: { [TOKEN_HEADER]: server.token, ...headers }, agent: false };
      request(server.origin, options, async (response) => {
        const text = (await response.toArray()).join('');
        resolve({ status: response.statusCode, headers: response.headers, text });
      })
        .on('error', reject)
        .end(body);
    });
  const file = (method, path, options) => send(method, `/api/file?${new URLSearchParams({ path })}`, options);
  const bundle = (...modules) =>
    send('POST', '/api/bundle', { body: JSON.stringify({ folder: files.path('project'), modules }) });
  return { ...files, server, send, file, bundle, inside: (name) => `${files.path('project')}/${name}` };
}

describe("the editor's server", () => {
  it('listens on loopback, and keeps its token out of requests for the page', async () => {
    const { server, send } = await serve();
    expect(server.address('/x.json')).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#token=[\w-]{32}&open=/);
    expect((await send('GET', '/')).text).toBe('<title>page</title>');
  });

  it('refuses every request for files that lacks the token', async () => {
    const { send, inside, read } = await serve();
    for (const token of ['', 'wrong']) {
      for (const route of [
        'GET session',
        'GET folder',
        'GET stamp',
        'GET file',
        'PUT file',
        'DELETE file',
        'POST bundle',
      ]) {
        const [method, name] = route.split(' ');
        const { status } = await send(method, `/api/${name}?path=${inside('a.json')}`, {
          headers: { [TOKEN_HEADER]: token },
        });
        expect([route, status]).toEqual([route, 403]);
      }
    }
    expect(read('project/a.json')).toBe('first');
  });

  it('refuses another origin or host name, even with the token', async () => {
    const { server, file, inside } = await serve();
    const { port } = new URL(server.origin);
    const statusWith = async (headers) => (await file('GET', inside('a.json'), { headers })).status;
    expect(await statusWith({ origin: server.origin })).toBe(200);
    expect(await statusWith({ host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
    for (const origin of ['http://other.invalid', 'null', 'http://127.0.0.1:1'])
      expect(await statusWith({ origin })).toBe(403);
    expect(await statusWith({ host: `other.invalid:${port}` })).toBe(403);
    expect(await statusWith({ host: `other.invalid:${port}`, origin: `http://other.invalid:${port}` })).toBe(403);
  });

  it('reaches nothing outside its folder, by any spelling or link', async () => {
    const { file, send, inside, path, read, folder } = await serve();
    symlinkSync(path('secret.txt'), inside('link.txt'));
    symlinkSync(folder, inside('up'));
    symlinkSync(path('new.txt'), inside('dangling.txt'));
    const ways = [
      '../secret.txt',
      '../project-two/secret.txt',
      'link.txt',
      'up/secret.txt',
      'up/new.txt',
      'dangling.txt',
    ];
    for (const way of [...ways.map(inside), path('secret.txt'), '@user/../secret.txt']) {
      expect([way, (await file('GET', way)).status]).toEqual([way, 403]);
      expect([way, (await file('PUT', way, { body: 'lost' })).status]).toEqual([way, 403]);
    }
    expect((await file('GET', '@examples/../package.json')).status).toBe(403);
    expect((await file('DELETE', '@user/../secret.txt')).status).toBe(403);
    expect((await send('GET', `/api/folder?path=${inside('up')}`)).status).toBe(403);
    for (const way of ['secret.txt', '', `${inside('a.json')}\0`]) expect((await file('GET', way)).status).toBe(400);
    for (const page of ['/../secret.js', '/..%2fsecret.js']) expect((await send('GET', page)).status).toBe(404);
    expect([read('secret.txt'), existsSync(path('new.txt'))]).toEqual(['secret', false]);
  });

  it("changes no example, and deletes none of the user's files", async () => {
    const { file, inside } = await serve();
    expect((await file('GET', '@examples/dfn-discharge.json')).text).toContain('cell/dfn');
    expect((await file('PUT', '@examples/no-such-example.json', { body: '' })).status).toBe(403);
    expect((await file('DELETE', inside('a.json'))).status).toBe(403);
  });

  it('bundles modules of the folder and installed packages, without running them, and no others', async () => {
    const { bundle } = await serve({
      'project/blocks.ts': "import { n } from 'helper'; import './more.js'; throw new Error('ran' + n);",
      'project/more.js': 'console.log(2);',
      'project/leaky.js': "export * from '../secret.js';",
      'node_modules/helper/index.js': 'export const n = 1;',
    });
    expect(JSON.parse((await bundle('./blocks.ts')).text).sources).toEqual(['blocks.ts', 'more.js']);
    for (const name of ['./leaky.js', '../secret.js']) {
      expect(await bundle(name)).toMatchObject({ status: 400, text: expect.stringContaining('outside the folder') });
    }
  });

  it('lets the page run only its own scripts, and the worker reach nothing', async () => {
    const { send } = await serve();
    const [page, worker] = await Promise.all(
      ['/', '/worker.js'].map(async (path) => (await send('GET', path)).headers['content-security-policy']),
    );
    expect(page).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(worker).toBe("default-src 'none'; script-src blob: 'wasm-unsafe-eval'");
  });

  it('overwrites only the version that was read, and lets one of two rivals win', async () => {
    const { file, inside, read } = await serve();
    const put = (body, headers) => file('PUT', inside('a.json'), { body, headers });
    const { etag } = (await file('GET', inside('a.json'))).headers;
    expect((await put('new', { 'if-none-match': '*' })).status).toBe(412);
    const rivals = await Promise.all(['one', 'two'].map((body) => put(body, { 'if-match': etag })));
    expect(rivals.map(({ status }) => status).sort()).toEqual([204, 412]);
    expect(read('project/a.json')).toBe(rivals[0].status === 204 ? 'one' : 'two');
  });

  it("saves by renaming, keeps the file's mode and links to it, and respects a read-only file", async () => {
    const { file, inside, read } = await serve();
    chmodSync(inside('a.json'), 0o640);
    symlinkSync(inside('a.json'), inside('link.json'));
    const before = statSync(inside('a.json'));
    await file('PUT', inside('link.json'), { body: 'second' });
    const after = statSync(inside('a.json'));
    expect([read('project/a.json'), after.mode, after.ino === before.ino]).toEqual(['second', before.mode, false]);
    expect(readdirSync(inside(''))).toEqual(['a.json', 'link.json']);
    chmodSync(inside('a.json'), 0o444);
    expect(await file('PUT', inside('a.json'), { body: 'third' })).toMatchObject({
      status: 403,
      text: 'a.json is read-only.',
    });
  });

  it('refuses a file past the size limit without reading it', async () => {
    const { file, inside } = await serve();
    writeFileSync(inside('huge.csv'), '');
    truncateSync(inside('huge.csv'), MAX_FILE_BYTES + 1);
    expect(await file('GET', inside('huge.csv'))).toMatchObject({
      status: 413,
      text: expect.stringContaining('256 MiB'),
    });
  });
});
