import { fromSI, parseUnit } from '../../core/units.ts';
import { superscript } from './scale.ts';

export interface DisplayUnit {
  /** Empty for a pure number. */
  readonly symbol: string;
  convert(si: number): number;
}

/** For an SI unit, what to show it in while its largest magnitude is below each bound. */
const LADDERS = new Map<string, Readonly<Record<string, number>>>([
  ['s', { µs: 1e-4, ms: 0.1, s: 1000, min: 3 * 3600, h: 10 * 86_400, days: Infinity }],
  // Kelvins that are this few are a difference of temperatures.
  ['K', { K: 150, '°C': Infinity }],
  ['V', { µV: 1e-4, mV: 0.1, V: Infinity }],
  ['A', { µA: 1e-4, mA: 0.1, A: Infinity }],
  ['W', { µW: 1e-4, mW: 0.1, W: 5e3, kW: 5e6, MW: Infinity }],
  ['C', { mAh: 360, Ah: Infinity }],
  ['J', { J: 3600, Wh: 5e3 * 3600, kWh: Infinity }],
  ['Ohm', { µΩ: 1e-4, mΩ: 1, Ω: Infinity }],
  ['m', { nm: 1e-6, µm: 1e-3, mm: 0.1, m: 5e3, km: Infinity }],
  ['Pa', { Pa: 5e3, kPa: 5e6, MPa: Infinity }],
]);

/** The unit that an engineer would read a signal in, given the largest magnitude that it reaches. */
export function displayUnit(unit: string | undefined, largest: number): DisplayUnit {
  const rungs = Object.entries(LADDERS.get(unit ?? '') ?? {});
  const symbol = largest > 0 ? rungs.find(([, bound]) => largest < bound)?.[0] : undefined;
  if (symbol) {
    const shown = parseUnit(symbol);
    return { symbol, convert: (si) => fromSI(si, shown) };
  }
  const plain = unit === undefined || unit === '1' ? '' : unit;
  return {
    symbol: plain.replace(/(?<=\p{L})\^?(-?\d+)(?![.\d])/gu, (_, power) => superscript(power)),
    convert: (si) => si,
  };
}

export const timeUnit = (seconds: number): DisplayUnit => displayUnit('s', seconds);

export const axisLabel = (name: string, { symbol }: DisplayUnit): string => (symbol ? `${name} [${symbol}]` : name);
