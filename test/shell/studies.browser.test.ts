import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import { scratch } from '../support/command.ts';
import { drive, eventually } from './driving.ts';

// At 1 A, the voltage is 3.5 + soc / 2 - r0 - r1 (1 - exp(-t / 20)), and the state of charge falls by t / capacity.
const CIRCUIT = {
  cell: 'lg-m50',
  params: { r0: '10 mOhm' },
  blocks: {
    load: { type: 'constant', params: { value: 1, unit: 'A' } },
    cell: {
      type: 'cell/ecm',
      params: {
        soc: 0.9,
        capacity: 'cell.capacity',
        ocv: '3.5 + soc / 2',
        resistance: 'r0',
        resistances: [0.02],
        timeConstants: [20],
      },
    },
  },
  wires: [['load.out', 'cell.current']],
  record: { voltage: 'cell.voltage' },
  solver: { stop: 200 },
  layout: { load: [0, 0], cell: [300, 0] },
};

const voltageAt = (t, { r0 = 0.01 } = {}) => 3.95 - t / 36_000 - r0 - 0.02 * (1 - Math.exp(-t / 20));

describeInBrowser('studies in the editor', () => {
  it('give a spectrum, poles, a ranking and a sweep, can be cancelled, and apply a fit', async () => {
    const rows = Array.from({ length: 101 }, (_, k) => `${2 * k},1,${voltageAt(2 * k, { r0: 0.03 })}`);
    const data = scratch({ 'test.csv': ['Time [s],Current [A],Voltage [V]', ...rows].join('\n') });
    const { page, button, field, download, drop, read } = await drive({ files: { 'a.json': CIRCUIT }, open: 'a.json' });
    const table = async (name) =>
      (await page.getByRole('region', { name }).locator('tbody tr').allInnerTexts()).map((row) => row.split('\t'));
    const exported = async () =>
      String(await download('Export CSV'))
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(',').map(Number));
    async function start(kind, entries = {}) {
      await field('Kind of study').selectOption({ label: kind });
      for (const [name, text] of Object.entries(entries)) await field(name).fill(text);
      await button('Start').click();
    }

    await page.getByRole('tab', { name: 'Results' }).click();
    await page.getByRole('tab', { name: 'Studies' }).click();
    await start('Impedance', { Frequencies: '0 : 1' });
    await page.getByRole('alert').getByText('above 0 Hz').waitFor();
    await start('Impedance', { Frequencies: `${1 / (40 * Math.PI)}, 1 kHz` });
    await page.locator('[data-plot^="−Im Z"]').waitFor();
    expect((await exported()).map(([, real]) => real)).toEqual([0.02, 0.01].map((ohms) => expect.closeTo(ohms, 9)));

    await start('Linearise');
    await eventually(() => table('Poles')).toContainEqual(['-0.05', 'time constant 20 s']);

    await start('Sensitivities', { 'Parameter 1': 'r0' });
    await eventually(() => table('Effect of 1% more')).toEqual([['r0', '100', '100']]);

    await start('Sweep', { 'Varied parameter 1': 'r0', 'Values 1': '0.01 : 0.03 : 1000000' });
    await page.getByRole('region', { name: 'of 1000000 cases' }).waitFor();
    await button('Cancel').click();
    await start('Sweep', { 'Values 1': '10 mOhm, 50 mOhm' });
    await page.getByRole('region', { name: '2 cases', exact: true }).waitFor();
    expect((await exported()).map(([, voltage]) => voltage)).toEqual(
      [0.01, 0.05].map((r0) => expect.closeTo(voltageAt(200, { r0 }), 5)),
    );

    await drop(data.path('test.csv'));
    await button('Overlay on results').click();
    await page.getByText('can be fitted').waitFor();
    await start('Fit', { 'Free parameter 1': 'r0', 'Low 1': '1 mOhm', 'High 1': '0.1' });
    await button('Apply to the diagram').click();
    await eventually(async () => Number.parseFloat(await field('r0').inputValue())).toBeCloseTo(0.03, 5);
    await page.keyboard.press('Control+S');
    await eventually(() => read('a.json')).toMatch(/"r0": "0\.0\d+ Ohm"/);
  });
});
