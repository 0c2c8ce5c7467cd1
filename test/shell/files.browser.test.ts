import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import { scratch } from '../support/command.ts';
import { root } from '../support/needs.ts';
import { DECAY, drive, eventually } from './driving.ts';

const moduleWith = (factor) => `import { defineBlock, math } from 'cellwire';
console.log('the module ran');
const factor: number = ${factor};
export const scale = defineBlock({
  type: 'my-scale', family: 'maths', doc: 'Scales its input.',
  ports: () => ({ inputs: { in: {} }, outputs: { out: {} } }),
  continuous: ({ inputs }) => ({ out: math\`\${factor} * \${inputs.in}\` }),
});`;

describeInBrowser("the editor's files", () => {
  it('recovers work after a reload in mid-edit, and after a crash', async () => {
    const text = `// Mind the rate.\n${JSON.stringify(DECAY, null, 2)}`;
    const { page, server, user, folder, type, field, read, isUnsaved } = await drive({
      files: { 'a.json': text },
      open: 'a.json',
    });
    await type('rate', '2');
    await page.reload();
    await eventually(() => field('rate').inputValue()).toBe('2');
    expect([await isUnsaved(), read('a.json')]).toEqual([true, text]);

    await type('rate', '3');
    const drafts = () =>
      readdirSync(join(user, 'drafts')).map((name) => read(`../${user.split('/').pop()}/drafts/${name}`));
    await eventually(drafts).toEqual([expect.stringContaining('rate\\": 3')]);
    await page.close();
    const next = await page.context().newPage();
    await next.goto(server.address());
    await next.getByRole('region', { name: 'Unsaved work' }).getByText('a.json').click();
    await eventually(() => next.getByLabel('rate', { exact: true }).first().inputValue()).toBe('3');
    await next.keyboard.press('Control+S');
    await eventually(() => read('a.json')).toMatch(/Mind the rate[\s\S]*"rate": 3/);
    await eventually(drafts).toEqual([]);
    expect(readdirSync(folder)).toEqual(['a.json']);
  });

  it('follows a file that changes outside, and never overwrites it or drops work unasked', async () => {
    const { page, folder, type, field, button, read } = await drive({ files: { 'a.json': DECAY }, open: 'a.json' });
    const changeOutside = (rate) =>
      writeFileSync(join(folder, 'a.json'), JSON.stringify({ ...DECAY, params: { rate } }));
    await field('rate').waitFor();
    changeOutside(5);
    await eventually(() => field('rate').inputValue()).toBe('5');

    await type('rate', '6');
    changeOutside(7);
    await page.keyboard.press('Control+S');
    await button('Reload').click();
    await eventually(() => field('rate').inputValue()).toBe('7');
    expect(JSON.parse(read('a.json')).params.rate).toBe(7);
    await page.keyboard.press('Control+Z');
    await eventually(() => field('rate').inputValue()).toBe('6');

    await page.keyboard.press('Control+Alt+N');
    await page
      .getByRole('dialog', { name: 'Save the changes to a.json?' })
      .getByRole('button', { name: 'Save', exact: true })
      .click();
    await eventually(() => page.locator('.file-name').textContent()).toBe('Untitled');
    expect(JSON.parse(read('a.json')).params.rate).toBe(6);
  });

  it('runs a custom block only once it is trusted, and follows its code', async () => {
    const blocks = { ...DECAY.blocks, twice: { type: 'my-scale' } };
    const diagram = { ...DECAY, modules: ['./blocks.ts'], blocks, record: { y: 'twice.out' } };
    const { page, folder, button, readings } = await drive({
      files: { 'a.json': diagram, 'blocks.ts': moduleWith(10) },
      open: 'a.json',
    });
    const logged = [];
    page.on('console', (message) => logged.push(message.text()));
    await page.getByRole('dialog').getByText('blocks.ts').waitFor();
    await button('Leave them out').click();
    await page.getByText('The custom blocks were left out.').waitFor();
    expect(logged).not.toContain('the module ran');

    await button('File').click();
    await page.getByText('Trust custom blocks…').click();
    await button('Trust and load').click();
    await button('Run').click();
    await eventually(() => readings('y')).toEqual([expect.closeTo(10 * Math.exp(-2), 4)]);
    expect(logged).toContain('the module ran');
    writeFileSync(join(folder, 'blocks.ts'), moduleWith(20));
    await eventually(async () => (await readings('y'))[0]).toBeCloseTo(20 * Math.exp(-2), 4);
  });

  it('saves an example with its subsystem and a dropped cell, so that the command can run it', async () => {
    const { page, folder, drop, button, field, read } = await drive({ files: { 'rc-pair.json': 'something else' } });
    await page.locator('[data-example$="custom-subsystem.json"]').click();
    await page.locator('[data-block]').first().waitFor();
    await drop(join(root, 'diagrams/cells/ecker-2015.json'));
    await page.getByText('The cell is now').waitFor();
    await page.keyboard.press('Control+S');
    await field('File name').fill('mine');
    await button('Save').click();
    await eventually(() => existsSync(join(folder, 'mine.json'))).toBe(true);
    expect(readdirSync(folder)).toEqual(['ecker-2015.json', 'mine.json', 'rc-pair-2.json', 'rc-pair.json']);
    expect([JSON.parse(read('mine.json')).cell, read('rc-pair.json')]).toEqual(['ecker-2015.json', 'something else']);
    const finalOf = (path) => JSON.parse(scratch().cellwire('run', path, '--json').stdout).final;
    expect(finalOf(join(folder, 'mine.json'))).toEqual(finalOf(join(root, 'diagrams/custom/custom-subsystem.json')));

    await button('Cellwire').click();
    await page.getByRole('region', { name: 'Recent' }).getByText('mine.json').waitFor();
  });
});
