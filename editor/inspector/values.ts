// Parameters' values as they are typed and shown.
import type { Json } from '../../core/diagram.ts';
import { tryParseUnit } from '../../core/units.ts';
import type { ParameterInfo } from '../../runtime/api.ts';
import { showUnit } from '../layout/shapes.ts';
import type { ParamDescription } from '../state/descriptions.ts';

const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i;

export function textOf(value: Json | undefined): string {
  if (value === undefined) return '';
  if (typeof value === 'number' && Math.abs(value) < 1e-3 && value !== 0) return value.toExponential();
  if (Array.isArray(value)) return `[${value.map((item) => JSON.stringify(item)).join(', ')}]`;
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** A number or JSON where the text is one, and else the text. Nothing at all stands for the default. */
export function readTyped(typed: string): Json | undefined {
  const text = typed.trim();
  if (text === '') return undefined;
  if (NUMBER.exec(text)?.[0] === text && Number.isFinite(Number(text))) return Number(text);
  try {
    return /^[[{]|^(?:true|false)$/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

export function showNumber(value: number, digits = 5): string {
  const isPlain = value === 0 || !Number.isFinite(value) || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  return isPlain ? `${Number(value.toPrecision(digits))}` : value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
}

export function showInfo({ value, unit }: Pick<ParameterInfo, 'value' | 'unit'>): string {
  // In a battery tool, `18000 C` would be read as a C-rate.
  if (unit === 'C') return showInfo({ value: [value].flat().map((charge) => charge / 3600), unit: 'Ah' });
  const numbers = [value].flat();
  const listed = numbers.slice(0, 4).map((number) => showNumber(number));
  const text = numbers.length === 1 ? listed[0] : `[${listed.join(', ')}${numbers.length > 4 ? ', …' : ''}]`;
  return `${text} ${showUnit(unit)}`.trim();
}

/** How a slider changes a value while keeping the way that it was written. */
export interface Dial {
  /** In SI, from the slider's position between 0 and 1. */
  valueAt(position: number): number;
  positionOf(value: number): number;
  /** What to write for a value near this one, and exactly what that stands for in SI. */
  write(value: number): readonly [written: Json, value: number];
}

function writerFor(written: Json | undefined, now: number): Dial['write'] | undefined {
  const text = typeof written === 'string' ? written.trim() : '';
  const leading = NUMBER.exec(text)?.[0] ?? '';
  const rest = text.slice(leading.length);
  if (text && !leading) return undefined;
  // `2 * cell.oneC` keeps its name and changes its factor.
  const isFactor = /^\s*\*\s*[\p{L}_][\p{L}\d_.]*$/u.test(rest) && now !== 0;
  const unit = isFactor ? { factor: now / Number(leading), offset: 0 } : tryParseUnit(rest);
  if (!unit) return undefined;
  return (value) => {
    const number = Number(((value - unit.offset) / unit.factor).toPrecision(!rest && value > 200 ? 4 : 3));
    return [rest ? `${number}${rest}` : number, number * unit.factor + unit.offset];
  };
}

type Tuned = Pick<ParamDescription, 'min' | 'max' | 'positive' | 'unit'> & { readonly name: string };

/** Undefined for a formula, which a slider would destroy. */
export function dialFor(written: Json | undefined, now: number, param: Tuned): Dial | undefined {
  const write = Number.isFinite(now) && !Array.isArray(written) ? writerFor(written, now) : undefined;
  if (!write) return undefined;
  const { name, unit, min = param.positive ? 0 : -Infinity, max = Infinity } = param;
  const linear = (low: number, high: number): Dial => {
    const [from, to] = [Math.max(low, min), Math.min(high, max)];
    return { write, valueAt: (at) => from + at * (to - from), positionOf: (value) => (value - from) / (to - from) };
  };
  if (Number.isFinite(max - min) && !param.positive) return linear(min, max);
  if (unit === 'K' && now > 200) return linear(Math.min(253.15, now - 10), Math.max(333.15, now + 10));
  if (unit === 'V' && now > 1.5 && now < 5.5) return linear(now - 0.75, now + 0.75);
  if (/soc$/i.test(name) && now >= 0 && now <= 1) return linear(0, 1);
  if (now === 0) return linear(-1, 1);
  // From a tenth to ten times.
  const valueAt = (at: number): number => Math.min(Math.max(now * 10 ** (2 * at - 1), min), max);
  return { write, valueAt, positionOf: (value) => (Math.log10(value / now) + 1) / 2 };
}
