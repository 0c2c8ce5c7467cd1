import type { CSSProperties, ReactNode } from 'react';
import { own } from '../../core/diagram.ts';

// Strokes on a square of 20.
const BATTERY = 'M2.5 6.5h13v7h-13zM17.5 9v2M5.5 9v2M8.5 9v2M11.5 9v2';
const WAVE = 'M2 10c2-8 5.5-8 8 0s6 8 8 0';
const THERMOMETER = 'M8 11.5V4.5a2 2 0 0 1 4 0v7a3.5 3.5 0 1 1-4 0zM10 8v6';
const EYE = 'M2 10c4-7 12-7 16 0c-4 7-12 7-16 0zM10 7.8a2.2 2.2 0 1 0 .01 0';
const FORMULA = 'M3 16.5c2.5 0 2.5-2 3.2-6.5S7 3.5 9.5 3.5M3.5 8h5.5M11.5 10l5.5 6M17 10l-5.5 6';
const STAIRS = 'M2.5 16h4v-5h4V5h4v4h3';
const CLIP = 'M2 15h4.5l7-10H18';
const SCOPE = 'M2.5 4h15v12h-15zM5 12.5c2.5 0 2-5 4.5-5s2 3.5 5.5 3';
const NESTED = 'M2.5 3.5h6v5h-6zM11.5 11.5h6v5h-6zM8.5 6h6v5.5';
const RESISTOR = 'M2 10h3l1.5-4l3 8l3-8l2 4H18';
const HOURGLASS = 'M5 3h10M5 17h10M6 3c0 7 8 7 8 14M14 3c0 7-8 7-8 14';

/** By family: its colour in the theme, and the glyph of a type that has none of its own. */
const FAMILIES: Readonly<Record<string, readonly [colour: string, glyph: string]>> = {
  cell: ['green', BATTERY],
  circuit: ['green', RESISTOR],
  sources: ['blue', WAVE],
  electrochemistry: ['teal', 'M7.5 3h5M8.5 3v5L4 15.5c-.4.8 0 1.5 1 1.5h10c1 0 1.4-.7 1-1.5L11.5 8V3M6 12.5h8'],
  thermal: ['orange', THERMOMETER],
  ageing: ['amber', HOURGLASS],
  observers: ['violet', EYE],
  control: ['pink', 'M10 4.5a5.5 5.5 0 1 0 .01 0M10 2v5M10 13v5M2 10h5M13 10h5'],
  maths: ['slate', FORMULA],
  continuous: ['blue', 'M2.5 16.5C5 4 8 5 17.5 4.5'],
  discrete: ['violet', STAIRS],
  nonlinear: ['amber', CLIP],
  logic: ['pink', 'M2 7h4M2 13h4M6 4h4a6 6 0 0 1 0 12H6zM16 10h2.5'],
  sinks: ['slate', SCOPE],
  vehicle: ['blue', 'M2.5 13v-3l2.5-.5L7 6h6l2 3.5l2.5.5v3zM6 13v2M14 13v2'],
  subsystems: ['green', NESTED],
  ports: ['slate', 'M3 6h9l5 4l-5 4H3z'],
  unknown: ['danger', 'M7 7a3 3 0 1 1 4.5 2.6c-1 .6-1.5 1.2-1.5 2.4M10 15.5v.1'],
};

/** The first pattern that a type matches gives its glyph. */
const GLYPHS: readonly (readonly [RegExp, string])[] = [
  [/^constant$/, 'M3 3v14h14M6 9h11'],
  [/^step$/, 'M2.5 15H9V5h8.5'],
  [/^ramp$/, 'M2.5 15H7L17 4'],
  [/^(?:pulse|square)/, 'M2 15h3V5h5v10h5V5h3'],
  [/^(?:clock|time)$/, 'M10 3a7 7 0 1 0 .01 0M10 6v4l3 2'],
  [/noise|random|prbs/, 'M2 11l2-4l2 8l2-11l2 9l2-5l2 7l2-8l2 3'],
  [/^cycler$/, 'M2 10h2V4.5h4.5V10h3v5.5H16V10h2'],
  [/^profile$|lookup|table/, 'M3 4h14v12H3zM3 8h14M3 12h14M8 4v12'],
  [/gain$/, 'M5 3.5L16.5 10L5 16.5z'],
  [/^sum$/, 'M15 6V4H5l5.5 6L5 16h10v-2'],
  [/^product$/, 'M5 5l10 10M15 5L5 15'],
  [/^mux$/, 'M9 3v14M3 6h6M3 14h6M9 10h8'],
  [/^(?:demux|select)$/, 'M11 3v14M3 10h8M11 6h6M11 14h6'],
  [/^integrator$/, 'M5.5 16.5c3 1.5 4-1 4.5-6.5s1.5-8 4.5-6.5'],
  [/^derivative$/, 'M10 4L3.5 16h13z'],
  [/delay|memory/, 'M2 15h3V5h13M8 15h4V9h6'],
  [/switch|relay/, 'M2 13h4l8-7M14 13h4'],
  [/^dead/, 'M2.5 16L7 10h6l4.5-6'],
  [/^sensor$/, 'M3.5 15a7.5 7.5 0 1 1 13 0M10 12l3.5-5'],
  [/^stop$/, 'M7 3h6l4 4v6l-4 4H7l-4-4V7z'],
  [/^particle\//, 'M10 2.5a7.5 7.5 0 1 0 .01 0M10 5.7a4.3 4.3 0 1 0 .01 0M10 9a1 1 0 1 0 .01 0'],
  [/^electrolyte/, 'M10 2.5c3 4 5.5 6.5 5.5 9.5a5.5 5.5 0 0 1-11 0c0-3 2.5-5.5 5.5-9.5z'],
  [/butler-volmer|reaction/, 'M3 7.5h14l-3.5-3.5M17 12.5H3L6.5 16'],
  [/^open-circuit/, 'M3 3c.5 5 2 5.5 7 6.5s6.5 2 7 7.5'],
  [/-charge$/, 'M11.5 2.5L4.5 11.5h5l-1 6l7-9h-5z'],
  [/^circuit\/charge$/, BATTERY],
  [/rc-pair/, 'M2 10h6M12 10h6M8 4.5v11M12 4.5v11'],
  [/hysteresis/, 'M2.5 15.5h8l4-11M17.5 4.5h-8l-4 11'],
  [/^compare$/, 'M5 4.5L15.5 10L5 15.5'],
  [/^assert$/, 'M10 3l8 13.5H2zM10 8v4M10 14.3v.1'],
  [/^(?:equations|function)$/, FORMULA],
  [/^mpc$/, 'M2 16h3v-5h3M8 3v14M8 11h3V7h3V5h4'],
  [/^terminals$|^circuit\/source$/, 'M2 10h6M12 10h6M8 4v12M12 7v6'],
  [/^thermal-link$|resist/, RESISTOR],
  [/^heat/, 'M5.5 17c-3-5 3-9 0-14M10.5 17c-3-5 3-9 0-14M15.5 17c-3-5 3-9 0-14'],
];

const styleOf = (family: string) => own(FAMILIES, family) ?? FAMILIES.subsystems;

export const colourOf = (family: string): string => `var(--${styleOf(family)[0]})`;

/** Sets `--family`, which the styles of blocks and glyphs use. */
export const tinted = (family: string): CSSProperties => ({ '--family': colourOf(family) }) as CSSProperties;

/** Families in the order that the palette lists them; others follow. */
export const FAMILY_ORDER = Object.keys(FAMILIES);

export function Glyph({ type, family }: { readonly type: string; readonly family: string }): ReactNode {
  const special = family === 'unknown' ? undefined : GLYPHS.find(([pattern]) => pattern.test(type));
  return (
    <svg className="glyph" viewBox="-3 -3 26 26" style={tinted(family)} aria-hidden="true">
      <path d={special?.[1] ?? styleOf(family)[1]} />
    </svg>
  );
}
