import { expect, it } from 'vitest';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { DECAY, eventually } from '../shell/driving.ts';
import { describeInBrowser } from '../support/browser.ts';
import { draw } from './drawing.ts';

const MARKUP = '<img src=x onerror=alert(1)>';

describeInBrowser('editing on the canvas', { timeout: 300_000 }, () => {
  it('undoes 50 mixed edits back to the same bytes, and redoes them', async () => {
    const original = `// A comment.\n${writeDiagram(DECAY)}`;
    const { page, canvas, type, button, save } = await draw({ files: { 'a.json': original }, open: 'a.json' });
    const press = (keys) => page.keyboard.press(keys);
    const editsOf = (name, y) => [
      () => canvas.add('gain', [300, y]),
      () => canvas.rename(name),
      () => canvas.wire('twice.out', `${name}.in`),
      () => type('gain', `${y}`),
      async () => canvas.drag(await canvas.grip(name), [520, y]),
      () => press('Control+I'),
      () => press('Control+D'),
      () => press(y < 400 ? 'Control+X' : 'Delete'),
      () => canvas.pick(name).then(() => press('Shift+ArrowRight')),
      () => press('Control+G').then(() => press('Escape')),
    ];
    const edits = [130, 220, 560, 650, 740].flatMap((y) => editsOf(`at${y}`, y));
    expect(edits).toHaveLength(50);
    for (const edit of edits) await edit();
    const edited = await save('a.json');
    expect(
      Object.values(readDiagram(edited).subsystems).map(({ blocks }) => Object.values(blocks)[0].params.gain),
    ).toEqual([130, 220, 560, 650, 740]);

    for (let step = 0; step < 49; step++) await press('Control+Z');
    expect(await button('Undo').isEnabled()).toBe(true);
    await press('Control+Z');
    expect(await button('Undo').isEnabled()).toBe(false);
    expect(await save('a.json')).toBe(original);
    for (let step = 0; step < 50; step++) await press('Control+Shift+Z');
    expect(await save('a.json')).toBe(edited);
  });

  it('refuses a wrong wire while it is dragged, checks values as they are typed, and pastes into another diagram', async () => {
    const blocks = {
      cell: { type: 'cell/ecm', params: { soc: 'full' } },
      cycler: { type: 'cycler', params: { steps: ['Rest for 1 s'] } },
    };
    const diagram = { cell: 'lg-m50', params: { full: 0.9 }, blocks, layout: { cycler: [0, 0], cell: [320, 0] } };
    const { page, canvas, field, save } = await draw({ files: { 'a.json': diagram }, open: 'a.json' });
    await canvas.wire('cell.temperature', 'cycler.voltage', async () => {
      expect(await page.locator('.refusal').textContent()).toBe('The output gives K, but the input takes V.');
    });
    await canvas.wire('cycler.current', 'cell.current');
    expect(await canvas.wires()).toEqual(['cycler.current → cell.current']);

    await canvas.pick('cell');
    await field('temperature').click();
    await page.keyboard.type('3 V');
    await page.locator('[data-param=temperature] .fault').waitFor();
    await field('temperature').fill('cell.ambientT');
    await page.getByRole('option', { name: 'cell.ambientTemperature' }).waitFor();
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(JSON.parse(await save('a.json')).blocks.cell.params.temperature).toBe('cell.ambientTemperature');

    await canvas.drag([230, 110], [1090, 800]);
    await page.keyboard.press('Control+C');
    await page.keyboard.press('Control+Alt+N');
    await page.getByText('Start typing to add a block').waitFor();
    await page.keyboard.press('Control+V');
    await eventually(canvas.wires).toEqual(['cycler.current → cell.current']);
    await page.getByRole('tab', { name: 'Parameters' }).click();
    expect(await field('full').inputValue()).toBe('0.9');
  });

  it('shows markup in names, labels and notes as text', async () => {
    const diagram = { ...DECAY, name: MARKUP, description: MARKUP, wires: [['decay.x', 'twice.in', MARKUP]] };
    const { page, canvas, button } = await draw({ files: { 'a.json': diagram }, open: 'a.json' });
    await canvas.pick('thrice');
    await canvas.rename(MARKUP);
    await button('Add note').click();
    await page.keyboard.insertText(`${MARKUP}<script>alert(2)</script>`);
    await page.keyboard.press('Control+Enter');
    await page.getByRole('tab', { name: 'Problems' }).click();
    await page.keyboard.press('Control+F');
    for (const place of ['.block', '.note', '.wire-label', '.crumb', '.problem-list', '[role=option]']) {
      await page.locator(place).getByText(MARKUP).first().waitFor();
    }
    expect(await page.locator('img[src=x], #root script').count()).toBe(0);
  });
});
