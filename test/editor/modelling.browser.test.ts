import { expect, it } from 'vitest';
import { eventually } from '../shell/driving.ts';
import { describeInBrowser } from '../support/browser.ts';
import { scratch } from '../support/command.ts';
import { solveDiagram } from '../support/simulate.ts';
import { draw } from './drawing.ts';

const rowsOf = (csv) =>
  String(csv)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

/** 5 A for ten minutes. */
const dischargeOf = (type) => ({
  format: 1,
  cell: 'lg-m50',
  blocks: { load: { type: 'constant', params: { value: '5 A' } }, cell: { type } },
  wires: [['load.out', 'cell.current']],
  record: { voltage: 'cell.voltage' },
  solver: { stop: 600 },
});

describeInBrowser('modelling in the editor', { timeout: 300_000 }, () => {
  it('builds an SPM from primitives on an empty canvas, and saves what the command runs to the same numbers', async () => {
    const { page, canvas, type, field, button, download, save } = await draw({ open: 'spm.json' });
    await page.keyboard.press('Control+-');
    await page.keyboard.press('Control+-');
    await canvas.add('constant', [270, 420], 'load');
    await type('value', '5 A');
    await page
      .locator('[data-type=uniform-reaction]')
      .dragTo(page.getByLabel('Canvas'), { targetPosition: { x: 120, y: 200 } });
    await canvas.rename('reaction');
    await canvas.add('terminals', [900, 420]);
    await button('Record terminals.voltage').click();
    await canvas.wire('load.out', 'reaction.current');
    await canvas.wire('load.out', 'terminals.current');
    expect(await canvas.wires()).toHaveLength(2);
    for (const [electrode, y] of [
      ['negative', 130],
      ['positive', 620],
    ]) {
      const [particle, ocp, kinetics] = ['Particle', 'Ocp', 'Kinetics'].map((part) => electrode + part);
      for (const [blockType, name, x] of [
        ['particle/finite-volume', particle, 420],
        ['open-circuit-potential', ocp, 620],
        ['inverse-butler-volmer', kinetics, 830],
      ]) {
        await canvas.add(blockType, [x, y], name);
        if (electrode === 'positive') await field('electrode').selectOption(electrode);
      }
      await canvas.settled();
      await canvas.wire(`reaction.${electrode}`, `${particle}.reaction`);
      await canvas.wire(`reaction.${electrode}`, `${kinetics}.reaction`);
      await canvas.wire(`${particle}.surface`, `${ocp}.surface`);
      await canvas.wire(`${particle}.surface`, `${kinetics}.surface`);
      // Dropped on a block, a wire goes to the port of its own name.
      await canvas.drag(await canvas.port(`${ocp}.ocp`, 'source'), await canvas.grip(kinetics));
      await canvas.wire(`${kinetics}.potential`, `terminals.${electrode}`);
    }
    await page.getByRole('tab', { name: 'Solver' }).click();
    await type('stop', '10 min');
    await type('every', '60');
    await button('Run').click();
    await eventually(() => page.getByLabel('Run status').textContent()).toMatch(/^600 s in/);

    const ours = rowsOf(await download('Export CSV'));
    const theirs = rowsOf(
      scratch({ 'spm.json': await save('spm.json') }).cellwire('run', 'spm.json', '--out', '-').stdout,
    );
    expect(ours).toHaveLength(11);
    expect(ours).toEqual(theirs);
    expect(ours[10][1]).toBeCloseTo(solveDiagram(dischargeOf('cell/spm')).final.voltage, 4);
  });

  it('opens the DFN, changes a block inside it, and sees the curve change', async () => {
    const files = { 'a.json': dischargeOf('cell/dfn') };
    const { page, canvas, field, button, readings, save } = await draw({ files, open: 'a.json' });
    await button('Run').click();
    await eventually(() => page.getByLabel('Run status').textContent()).toMatch(/^600 s in/);
    const [before] = await readings('voltage');
    await page.keyboard.press('Control+J');
    await canvas.enter('cell');
    await canvas.pick('terminals');
    await field('contactResistance').fill('20 mOhm');
    await page.getByText('= 0.02 Ohm').waitFor();
    await page.keyboard.press('Enter');
    await page.keyboard.press('Control+J');
    // Ohm's law: 5 A through 20 mOhm.
    await eventually(() => readings('voltage')).toContainEqual(expect.closeTo(before - 0.1, 3));

    const { blocks, subsystems } = JSON.parse(await save('a.json'));
    expect(subsystems[blocks.cell.type].blocks.terminals.params.contactResistance).toBe('20 mOhm');
  });

  it("swaps a cell and an observer's model from menus, opens that model, and follows a problem into it", async () => {
    const diagram = dischargeOf('cell/spme');
    diagram.blocks.observer = { type: 'ekf', params: { model: { type: 'cell/spme', params: { soc: 0.5 } } } };
    diagram.wires.push(['load.out', 'observer.current'], ['cell.voltage', 'observer.voltage']);
    const { page, canvas, type, save } = await draw({ files: { 'a.json': diagram }, open: 'a.json' });
    await canvas.menu('cell', 'Change to', 'cell/spm');
    await canvas.menu('observer', 'Model', 'cell/spm');
    const { blocks } = JSON.parse(await save('a.json'));
    expect([blocks.cell.type, blocks.observer.params.model]).toEqual([
      'cell/spm',
      { type: 'cell/spm', params: { soc: 0.5 } },
    ]);
    await canvas.enter('observer');
    expect(await canvas.blocks()).toContain('negativeParticle');

    await page.keyboard.press('Escape');
    await canvas.enter('cell');
    await canvas.pick('negativeParticle');
    await type('radius', '3 V');
    await page.keyboard.press('Alt+ArrowUp');
    await canvas.block('cell').locator('.badge').waitFor();
    await page.getByRole('tab', { name: 'Problems' }).click();
    await page.getByRole('list', { name: 'Problems' }).getByText('cell › negativeParticle').click();
    await page.locator('.selected > [data-block=negativeParticle].faulty').waitFor();
    expect(await page.locator('[data-param=radius] .fault').textContent()).toMatch(/\bV\b.*\bm\b|\bm\b.*\bV\b/);
  });
});
