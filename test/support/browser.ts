import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { serveEditor } from '../../cli/edit/server.ts';
import { buildPage } from '../../scripts/build-editor.js';
import { describeIf, findProgram } from './needs.ts';

const executablePath = process.env.CELLWIRE_CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');

export const describeInBrowser = describeIf(executablePath, 'Chromium (set CELLWIRE_CHROMIUM)');

let shared: ReturnType<typeof launch> | undefined;

/** Test files share their modules, so all of them use this one build and this one browser. */
async function launch() {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'cellwire-editor-')));
  process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
  const built = join(scratch, 'page');
  // With no graphics card, drawing directly costs far less than emulating one.
  const [browser] = await Promise.all([chromium.launch({ executablePath, args: ['--disable-gpu'] }), buildPage(built)]);
  return { scratch, built, browser };
}

/** Lets a script that is not a test end. */
export async function closeBrowser() {
  await (await shared)?.browser.close();
  shared = undefined;
}

/**
 * Opens the editor at 1440 by 900 on a new folder, which holds `files`: text, bytes, or objects as JSON.
 * `open` is one of them, or `@examples/NAME.json`; without it the start page shows.
 * `close` throws if the page raised an error or broke its content policy.
 */
export async function openEditor({ files = {}, open = undefined, theme = 'light' } = {}) {
  shared ??= launch();
  const { scratch, built, browser } = await shared;
  const folder = mkdtempSync(join(scratch, 'project-'));
  const user = `${folder}-user`;
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2));
  }

  const server = await serveEditor({ folder, user, page: built });
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, colorScheme: theme });
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  context.setDefaultTimeout(30_000);
  const errors = [];
  context.on('weberror', (event) => errors.push(event.error().stack));
  context.on('console', (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
  const page = await context.newPage();
  await page.goto(server.address(open && (open.startsWith('@') ? open : join(folder, open))));

  async function close() {
    await context.close();
    await server.close();
    if (errors.length > 0) throw new Error(`The page raised:\n${errors.join('\n')}`);
  }
  return { page, folder, user, server, errors, close };
}
