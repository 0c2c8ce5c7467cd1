import { parseUnit, sameDimension, tryParseUnit, type Unit } from '../../core/units.ts';

/** Units as headers spell them, in any case. No cell carries a megaampere, so `MA` is `mA`. */
const SPELLINGS = Object.entries({
  s: /s|secs?|seconds?|sek|s+\.[x0f]+|秒/,
  ms: /ms|msecs?|millis(econds?)?/,
  us: /[uμ]s|microseconds?/,
  min: /mins?|minutes?/,
  h: /h|hrs?|hours?|std/,
  d: /d|days?/,
  A: /a|amps?|amperes?/,
  mA: /ma|milliamp(s|eres?)?/,
  uA: /[uμ?\uFFFD]a|microamp(s|eres?)?/,
  V: /(v|volts?)(vs.*)?/,
  mV: /mv|millivolts?/,
  W: /w|watts?/,
  kW: /kw|kilowatts?/,
  Ah: /a[.·*-]?hr?|amp(ere)?s?-?h(ou)?rs?/,
  mAh: /ma[.·*-]?hr?/,
  Wh: /w[.·*-]?hr?|watt-?h(ou)?rs?/,
  kWh: /kw[.·*-]?hr?/,
  Ohm: /ohms?/,
  degC: /(â?°|[oº˚?\uFFFD]{1,2}|deg(rees?)?\.?)c|celsius/,
  degF: /(â?°|[oº˚]|deg(rees?)?\.?)f|fahrenheit/,
  K: /k|kelvin/,
  'm/s': /mps|m\/s(ec)?|met(er|re)spersecond/,
  'km/h': /kph|kmh|kmph|km\/hr?/,
  mph: /mph|mi\/hr?/,
  '%': /percent|pct/,
}).map(([symbol, { source }]) => [new RegExp(`^(?:${source})$`), parseUnit(symbol)] as const);

const MOST_REMEMBERED = 1000;
const known = new Map<string, Unit | undefined>();

/** A unit in any of the spellings that files use. */
export function readUnit(text: string): Unit | undefined {
  if (!known.has(text)) {
    if (known.size >= MOST_REMEMBERED) known.clear();
    const key = text.normalize('NFKC').toLowerCase().replace(/[\s_]/g, '');
    const spelt = SPELLINGS.find(([pattern]) => pattern.test(key))?.[1];
    const symbols = text.replace(/[_ ]per[_ ]/gi, '/').replace(/^mw/, 'mW');
    known.set(text, spelt ?? (key === '' ? undefined : tryParseUnit(symbols)));
  }
  return known.get(text);
}

export const measures = (unit: Unit | undefined, symbol: string): boolean =>
  unit !== undefined && sameDimension(unit.dimension, (readUnit(symbol) as Unit).dimension);
