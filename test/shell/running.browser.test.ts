import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import { scratch } from '../support/command.ts';
import { DECAY, drive, eventually } from './driving.ts';

const MARKUP = '<img src=x onerror=alert(1)>';

const STUCK = `import { defineBlock } from 'cellwire';
export default defineBlock({
  type: 'stuck', family: 'discrete', doc: 'Never returns.',
  ports: () => ({ inputs: { in: {} }, outputs: { out: {} } }),
  sampled: () => ({ period: 1, output({ inputs }) { while (inputs.in[0] > 1.5); } }),
});`;

async function clickWire(page, from, to) {
  const [a, b] = await Promise.all([from, to].map((port) => page.locator(`[data-port="${port}"]`).boundingBox()));
  await page.mouse.click(a.x + a.width / 2 + 0.25 * (b.x - a.x), a.y + a.height / 2);
}

describeInBrowser('running in the editor', () => {
  it("goes from the gallery to the DFN's curves in two clicks, and exports the command's own numbers", async () => {
    const { page, button, download } = await drive();
    await page.locator('[data-example$="/dfn-discharge.json"]').click();
    await button('Run').click();
    await eventually(() => page.getByLabel('Run status').textContent()).toMatch(/min in/);
    const rowsOf = (csv) =>
      String(csv)
        .trim()
        .split('\n')
        .map((line) => line.split(','));
    const [[header, ...ours], [heading, ...theirs]] = [
      await download('Export CSV'),
      scratch().cellwire('run', 'dfn-discharge', '--out', '-').stdout,
    ].map(rowsOf);
    expect(header).toEqual(heading);
    expect(ours.map((row) => row.map(Number))).toEqual(
      theirs.map((row) => row.map((value) => expect.closeTo(Number(value), 6))),
    );
    expect(String(await download('Export SVG'))).toContain('voltage [V]');
    expect((await download('Export PNG')).subarray(1, 4).toString()).toBe('PNG');
  });

  it('follows a slider and a clicked wire with no new compile, beside the earlier run', async () => {
    const { page, button, field, readings } = await drive({ files: { 'a.json': DECAY }, open: 'a.json' });
    await button('Run').click();
    await eventually(() => readings('x')).toEqual([expect.closeTo(Math.exp(-2), 4)]);

    const { x, y, width, height } = await field('Slide rate').boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 0.3 * width, y + height / 2, { steps: 4 });
    const rate = Number(await field('rate').inputValue());
    expect(rate).toBeLessThan(0.9);
    await eventually(() => readings('x')).toEqual([rate, 1].map((each) => expect.closeTo(Math.exp(-2 * each), 4)));
    await page.mouse.up();

    await clickWire(page, 'twice.out', 'thrice.in');
    await eventually(() => readings('twice.out')).toEqual([expect.closeTo(2 * Math.exp(-2 * rate), 4)]);
    await page.getByRole('tab', { name: 'Summary' }).click();
    await page.getByText('not needed').waitFor();
  });

  it("overlays a cycler's export with its RMSE, zooms all plots together, and shows markup as text", async () => {
    const blocks = {
      model: {
        type: 'equations',
        params: { outputs: { v: 'V', i: 'A' }, equations: ['v = 4 - t / 1000', 'i = 2', 'w = t / 10'] },
      },
    };
    const record = { voltage: 'model.v', current: 'model.i', ramp: 'model.w' };
    const diagram = { blocks, record, solver: { stop: 600 }, output: { every: 10 } };
    // In a cycler's own units and signs, and 12 mV above the model.
    const rows = Array.from(
      { length: 61 },
      (_, k) => `${k + 1};${10 * k};D;-2000;${(4.012 - k / 100).toFixed(3).replace('.', ',')};${k}`,
    );
    const file = scratch({
      'export.txt': ['Channel;7', '', `Record;Test Time (s);State;Current (mA);Voltage (V);${MARKUP}`, ...rows].join(
        '\r\n',
      ),
    });
    const { page, button, drop, readings, download } = await drive({ files: { 'a.json': diagram }, open: 'a.json' });
    await button('Run').click();
    await drop(file.path('export.txt'));
    await button('Overlay on results').click();
    await eventually(() => page.getByLabel('RMSE').locator('dd').allTextContents()).toEqual(['12 mV', '0 A']);

    const { x, y, width, height } = await page.locator('[data-plot=current] .u-over').boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width - 1, y + height / 2, { steps: 3 });
    await page.mouse.up();
    await page.mouse.move(x + width / 2, y + height / 2);
    // The middle of the second half is at 450 s; a pixel is about a second.
    await eventually(() => readings('voltage')).toEqual([expect.closeTo(3.55, 2), expect.closeTo(3.562, 2)]);

    await button('Columns and start time').click();
    await page.getByRole('dialog').getByLabel('ramp').selectOption({ label: MARKUP });
    await button('Done').click();
    await page.locator('[data-plot=ramp]').getByText(MARKUP).waitFor();
    expect(await page.locator('.results img').count()).toBe(0);
    expect(String(await download('Export SVG'))).not.toContain('<img');
  });

  it('pauses and stops a run with no end, and goes on checking edits meanwhile', async () => {
    const blocks = { ...DECAY.blocks, twice: { type: 'hold', params: { sampleTime: 0.001 } } };
    const diagram = { ...DECAY, blocks, solver: { stop: 1e9 }, output: { every: 1 } };
    const { page, button, type } = await drive({ files: { 'a.json': diagram }, open: 'a.json' });
    const status = () => page.getByLabel('Run status').textContent();
    await button('Run').click();
    await page.locator('[data-plot=x]').waitFor();
    await type('rate', 'missing');
    await page.locator('.first-problem').getByText('missing').waitFor();
    await button('Pause').click();
    await page.waitForTimeout(300);
    const paused = await status();
    await page.waitForTimeout(300);
    expect([paused, await status()]).toEqual([expect.stringMatching(/^Paused at [1-9]/), paused]);
    await button('Resume').click();
    await button('Stop').click();
    await eventually(status).toMatch(/^Stopped at [1-9]/);
  });

  it('stops code that never returns, and runs again afterwards', async () => {
    const blocks = { ...DECAY.blocks, twice: { type: 'gain', params: { gain: 'factor' } }, thrice: { type: 'stuck' } };
    const diagram = { ...DECAY, modules: ['./stuck.js'], params: { rate: 1, factor: 2 }, blocks };
    const { page, button, type, readings } = await drive({
      files: { 'a.json': diagram, 'stuck.js': STUCK },
      open: 'a.json',
    });
    await button('Trust and load').click();
    await button('Run').click();
    await page.locator('.run-controls[data-phase=running]').waitFor();
    await button('Stop').click();
    await type('factor', '1');
    await eventually(async () => (await readings('x'))[0]).toBeCloseTo(Math.exp(-2), 4);
  });
});
