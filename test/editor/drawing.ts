import { drive } from '../shell/driving.ts';

/** The canvas of an open editor, worked with the mouse and keys alone. */
export function canvasOf(page) {
  const { mouse, keyboard } = page;
  const block = (name) => page.locator(`[data-block="${name}"]`);
  const settled = () => page.locator('.canvas[aria-busy=false]').waitFor();
  const centre = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  };
  const grip = (name) => centre(block(name).locator('header'));
  const port = (end, side) => centre(page.locator(`[data-port="${end}"].${side}`));
  async function drag(from, to, beforeDrop = () => {}) {
    await mouse.move(...from);
    await mouse.down();
    await mouse.move(...to, { steps: 2 });
    await beforeDrop();
    await mouse.up();
    // React Flow swallows clicks until a timer has run after a drop, and Chromium puts input as quick as ours first.
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
  }
  return {
    block,
    settled,
    grip,
    port,
    drag,
    blocks: () => page.locator('[data-block]').evaluateAll((all) => all.map((it) => it.dataset.block)),
    wires: () => page.locator('[data-wire]').evaluateAll((all) => all.map((it) => it.dataset.wire)),
    pick: async (name) => mouse.click(...(await grip(name))),
    wire: async (from, to, beforeDrop) => drag(await port(from, 'source'), await port(to, 'target'), beforeDrop),
    /** Types a block's type at a place in the window, and then its name if it is to have another. */
    async add(type, at, name) {
      await mouse.click(...at);
      await keyboard.press(type[0]);
      await keyboard.insertText(type.slice(1));
      await keyboard.press('Enter');
      if (name) await this.rename(name);
    },
    async rename(name) {
      await keyboard.press('F2');
      await keyboard.insertText(name);
      await keyboard.press('Enter');
    },
    async enter(name) {
      await mouse.dblclick(...(await grip(name)));
      await page.getByLabel('Breadcrumbs').locator('[aria-current=true]', { hasText: name }).waitFor();
      await settled();
    },
    /** Right-clicks a block, and follows its menu. */
    async menu(name, ...items) {
      await mouse.click(...(await grip(name)), { button: 'right' });
      for (const item of items) await page.getByRole('menuitem').getByText(item, { exact: true }).click();
    },
  };
}

export async function draw(options) {
  const editor = await drive(options);
  const canvas = canvasOf(editor.page);
  await canvas.settled();
  return {
    ...editor,
    canvas,
    async save(name) {
      await editor.page.keyboard.press('Control+S');
      await editor.page.getByLabel('Unsaved changes').waitFor({ state: 'hidden' });
      return editor.read(name);
    },
  };
}
