import { readFileSync } from 'node:fs';
import { lastValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { rankParameters } from '../../runtime/analysis/ranking.ts';
import { scratch } from '../support/command.ts';
import { dataFile, describeWithData, root } from '../support/needs.ts';
import { openDiagram } from '../support/simulate.ts';

describe('a ranking', () => {
  it('has the effects and the correlation of the closed form', async () => {
    const diagram = {
      params: { a: 2, b: 3, c: 0.5, twice: '2 * c', idle: 1, zero: 0 },
      blocks: { m: { type: 'equations', params: { equations: ['y = a * b * t + twice + zero'] } } },
      record: { y: 'm.y' },
      solver: { stop: 1 },
    };
    const { result } = await lastValueFrom(
      rankParameters(openDiagram(diagram), { params: ['c', 'a', 'b', 'idle', 'zero'] }),
    );
    const slope = expect.closeTo(0.06 / Math.sqrt(3), 6);
    expect(result.effects.map(({ rms }) => rms)).toEqual([slope, slope, expect.closeTo(0.01, 12)]);
    expect(result.correlation[0]).toEqual([1, 1, Math.sqrt(3) / 2].map((cosine) => expect.closeTo(cosine, 4)));
    expect(result).toMatchObject({ ineffective: ['idle'], zeros: ['zero'] });
    expect(result.confounded.map((group) => group.toSorted())).toEqual([['a', 'b']]);
  });
});

describe('cellwire fit', () => {
  const spm = {
    cell: 'lg-m50',
    blocks: {
      cycler: { type: 'cycler', params: { steps: ['Discharge at 1C for 10 minutes', 'Rest for 5 minutes'] } },
      cell: { type: 'cell/spm', params: { nr: 6 } },
    },
    wires: [
      ['cycler.current', 'cell.current'],
      ['cell.voltage', 'cycler.voltage'],
    ],
    record: { voltage: 'cell.voltage', current: 'cycler.current' },
    output: { every: 10 },
  };
  const name = 'cell.positive.diffusivity';

  it("recovers a run's value from its file, under the data's current, and writes the cell, the curves and the plot", () => {
    const { cellwire, read } = scratch({ 'd.json': spm });
    const steps = 'cycler.steps=["Rest for 1 minute", "Discharge at 2C for 4 minutes", "Rest for 2 minutes"]';
    cellwire('run', 'd.json', '--set', steps, '--set', `${name}=9e-15`, '--out', '<run>.bdf.csv');
    const outputs = ['--json', '--save-cell', 'cell.json', '--out', 'fit.csv', '--plot', 'fit.svg'];
    const { status, stdout, stderr } = cellwire(
      'fit',
      'd.json',
      '--data',
      '<run>.bdf.csv',
      '--free',
      `${name}=1e-15:1e-13`,
      '--free',
      'cell.soc=0.5:1',
      ...outputs,
    );
    expect([status, stderr]).toEqual([0, expect.stringMatching(/cell.json has no place for cell.soc/)]);
    const { params, rmse } = JSON.parse(stdout);
    expect(params[name] / 9e-15).toBeCloseTo(1, 3);
    expect(rmse).toBeLessThan(2e-5);
    expect(JSON.parse(read('cell.json')).Parameterisation['Positive electrode']['Diffusivity [m2.s-1]']).toBe(
      params[name],
    );
    expect(read('fit.csv')).toMatch(/^data,signal,unit,time \[s\],measured,simulated\n<run>.bdf.csv,voltage,V,0,4\.1/);
    expect(read('fit.svg')).not.toMatch(/<run>|NaN/);
  });

  it.each([
    [['--free', 'cell.soc=0.5'], /--free takes NAME=LOW:HIGH/],
    [['--free', 'cell.nr=2:9'], /shapes the equations, so it cannot be fitted/],
    [['--free', 'cell.soc=0:1', '--out', 'data.csv'], /one of the input files/],
  ])('refuses %j', (args, message) => {
    const { cellwire } = scratch({
      'd.json': spm,
      'data.csv': 'time,current,voltage\n0,0,4.1\n1,5,4\n2,5,3.99\n3,0,4.09\n',
    });
    expect(cellwire('fit', 'd.json', '--data', 'data.csv', ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describeWithData('the worked examples of docs/studies.md', () => {
  function fitFromDocs(file) {
    const listings = Array.from(
      readFileSync(`${root}/docs/studies.md`, 'utf8').matchAll(/^```sh\n([^`]*)^```/gm),
      ([, text]) => text,
    );
    const words = listings.find((text) => text.includes(file)).match(/'[^']*'|[^\s\\]+/g);
    const args = words
      .slice(1)
      .map((word) => (/^(rate|pulses)_/.test(word) ? dataFile('measured/lg-m50', word) : word.replaceAll("'", '')));
    const { status, stdout, stderr } = scratch().cellwire(...args, '--json');
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  it('predict the measured 1C discharge within 25 mV and 1.5 K', () => {
    const [voltage, temperature] = fitFromDocs('rate_1C').comparisons.filter(({ validate }) => validate);
    expect([voltage.signal, temperature.signal]).toEqual(['voltage', 'temperature']);
    expect(voltage.rmse).toBeLessThan(0.025);
    expect(temperature.rmse).toBeLessThan(1.5);
  });

  it('fit the measured pulses within 10 mV', () => {
    const { comparisons, tables } = fitFromDocs('pulses_25degC');
    expect(Math.max(...comparisons.map(({ rmse }) => rmse))).toBeLessThan(0.01);
    expect(tables['cell.resistance'].x.length).toBe(9);
  });
});
