import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { openEditor } from '../support/browser.ts';

/** x = exp(-rate t), to t = 2. */
export const DECAY = {
  format: 1,
  params: { rate: 1 },
  blocks: {
    decay: { type: 'equations', params: { states: { x: 1 }, equations: ['der(x) = -rate * x'] } },
    twice: { type: 'gain', params: { gain: 2 } },
    thrice: { type: 'gain', params: { gain: 3 } },
  },
  wires: [
    ['decay.x', 'twice.in'],
    ['twice.out', 'thrice.in'],
  ],
  record: { x: 'decay.x' },
  solver: { stop: 2, rtol: 1e-9, atol: 1e-9 },
  output: { every: 0.01 },
  layout: { decay: [0, 0], twice: [300, 0], thrice: [600, 0] },
};

export const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** The editor, for one test, with the things that a user does in it. */
export async function drive(options) {
  const editor = await openEditor(options);
  onTestFinished(editor.close);
  const { page, folder } = editor;
  const button = (name) =>
    page
      .getByRole('button', { name, exact: true })
      .and(page.locator(name === 'Run' ? '.run-start' : '*'))
      .last();
  const field = (name) => page.getByLabel(name, { exact: true }).first();
  return {
    ...editor,
    button,
    field,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    isUnsaved: () => page.getByLabel('Unsaved changes').isVisible(),
    async type(name, text) {
      await field(name).click();
      await page.keyboard.press('Control+A');
      await page.keyboard.type(`${text}\n`);
    },
    /** The numbers in a plot's legend. */
    readings: async (plot) =>
      (await page.locator(`[data-plot="${plot}"] .plot-legend output`).allTextContents()).map((text) =>
        Number.parseFloat(text.replace('−', '-')),
      ),
    /** Drops a file from outside the browser, as the system would. */
    async drop(path) {
      const session = await page.context().newCDPSession(page);
      const data = { items: [], files: [path], dragOperationsMask: 1 };
      for (const type of ['dragEnter', 'dragOver', 'drop'])
        await session.send('Input.dispatchDragEvent', { type, x: 700, y: 300, data });
    },
    async download(name) {
      const [download] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
      return readFileSync(await download.path());
    },
  };
}
