import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseSentence } from '../../blocks/cycler/sentence.ts';
import { InputError } from '../../core/index.ts';

const inSI = (amount) => amount && [amount.measure, amount.isDivisor ? 1 / amount.value : amount.value * amount.factor];

function summarise(text) {
  const { setting, sign, duration, endings, period } = parseSentence(text);
  return {
    sign,
    setting: inSI(setting),
    for: inSI(duration)?.[1],
    until: endings.map(inSI),
    period: inSI(period)?.[1],
  };
}

describe('step sentences', () => {
  it.each([
    ['Discharge at 1C for 0.5 hours', { sign: 1, setting: ['rate', 1], for: 1800 }],
    ['Discharge at C/20 for 0.5 hours', { setting: ['rate', 0.05] }],
    ['Charge at 0.5 C for 45 minutes', { sign: -1, setting: ['rate', 0.5], for: 2700 }],
    ['Charge at 200 mA for 1 minute', { setting: ['current', 0.2], for: 60 }],
    ['Discharge at 1W for 2 m', { setting: ['power', 1], for: 120 }],
    ['Discharge at 4 Ohm for 1 h', { setting: ['resistance', 4] }],
    ['Rest for 10 minutes (5 minute period)', { setting: undefined, for: 600, period: 300 }],
    ['Charge at 4.1 V until 50mA', { sign: 1, setting: ['voltage', 4.1], until: [['current', 0.05]] }],
    ['Hold at 3V until C/50', { until: [['rate', 0.02]] }],
    ['Discharge at C/3 for 2 hours or until 2.5 V', { for: 7200, until: [['voltage', 2.5]] }],
    [
      '  discharge  AT 1e-1 A\tuntil 2 Ah or 3 V or for 2 Days.',
      {
        for: 172_800,
        until: [
          ['charge', 7200],
          ['voltage', 3],
        ],
      },
    ],
  ])('reads %j', (text, expected) => expect(summarise(text)).toMatchObject(expected));

  it('keeps placeholders and comparisons', () => {
    const step = parseSentence('Charge at C/{n} for {2 * (a or b)} s or until > {cell.maxVoltage} V');
    expect(step.setting).toMatchObject({ value: 'n', isDivisor: true });
    expect(step.duration.value).toBe('2 * (a or b)');
    expect(step.endings[0]).toMatchObject({ value: 'cell.maxVoltage', comparison: '>' });
  });

  it.each([
    ['Dischage at 1C for 1 h', /Did you mean "Discharge"/],
    ['Discharge at 1C', /"for" or "until" at the end/],
    ['Discharge at 1,5 A for 1 h', /decimals with a point/],
    ['Discharge at 1 MA for 1 h', /not "1 MA"/],
    ['Discharge at C/0 for 1 h', /not finite/],
    ['Rest for -5 minutes', /above 0/],
    ['Rest for 5 V', /a time/],
    ['Rest until 3.5 V', /until > 3.5 V/],
    ['Charge at 1C until 5 W', /V, A, C or Ah/],
    ['Rest for 1 h at 25oC', /end of the step/],
    ['Rest for 1 h '.repeat(100), /at most 1000 characters/],
  ])('refuses %j', (text, message) => expect(() => parseSentence(text)).toThrow(message));

  const number = fc.integer({ min: 1, max: 99_999 }).map((n) => n / 100);
  const space = fc.constantFrom('', ' ', '  ', '\u00a0');
  const amount = (...units) =>
    fc.tuple(number, space, fc.constantFrom(...units)).map(([value, gap, [symbol, measure, factor]]) => ({
      text: `${value}${gap}${symbol}`,
      meaning: [measure, value * factor],
    }));
  const sentence = fc.record({
    verb: fc.constantFrom('Charge', 'Discharge', 'charge', 'DISCHARGE'),
    setting: amount(
      ['A', 'current', 1],
      ['mA', 'current', 1e-3],
      ['C', 'rate', 1],
      ['kW', 'power', 1e3],
      ['mOhm', 'resistance', 1e-3],
    ),
    time: amount(['s', 'time', 1], ['min', 'time', 60], ['hours', 'time', 3600]),
    joint: fc.constantFrom('until', 'or until'),
    ending: amount(['V', 'voltage', 1], ['mV', 'voltage', 1e-3], ['mAh', 'charge', 3.6]),
  });
  const spell = ({ verb, setting, time, joint, ending }) =>
    `${verb} at ${setting.text} for ${time.text} ${joint} ${ending.text}`;

  it('reads back any sentence that is put together from parts', () => {
    const property = fc.property(sentence, (parts) => {
      expect(summarise(spell(parts))).toEqual({
        sign: /^c/i.test(parts.verb) ? -1 : 1,
        setting: parts.setting.meaning,
        for: parts.time.meaning[1],
        until: [parts.ending.meaning],
      });
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('gives finite values or an input error for any damaged sentence', () => {
    const junk = fc.oneof(
      fc.string({ maxLength: 4 }),
      fc.constantFrom(' or ', ' for ', 'e999', 'C/', '{', '(', 'constructor'),
    );
    const property = fc.property(sentence, fc.nat(60), fc.nat(8), junk, (parts, at, cut, inserted) => {
      const text = spell(parts);
      let step = null;
      try {
        step = parseSentence(text.slice(0, at) + inserted + text.slice(at + cut));
      } catch (error) {
        return error instanceof InputError;
      }
      const amounts = [step.setting, step.duration, ...step.endings].filter(
        (found) => typeof found?.value === 'number',
      );
      return amounts.every((found) => Number.isFinite(inSI(found)[1]));
    });
    fc.assert(property, { seed: 2, numRuns: 3000 });
  });
});
