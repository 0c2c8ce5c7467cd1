// What a tab hands to `PlotView` and to the exporter.
import type { Axis, DisplayUnit, Series } from '../../formats/plot/index.ts';
import type { Range } from '../../formats/plot/scale.ts';

/** Colours are named after the theme's variables, so that a plot suits either theme, and paper. */
export const CHANNEL_HUES = ['blue', 'orange', 'green', 'pink', 'teal', 'violet', 'amber'] as const;
const RUN_HUES = ['amber', 'slate', 'violet', 'teal', 'pink'] as const;
const MEASURED_HUES = ['text', 'pink', 'green', 'violet'] as const;

export const channelHue = (index: number): string => CHANNEL_HUES[index % CHANNEL_HUES.length];
export const runHue = (number: number): string => RUN_HUES[number % RUN_HUES.length];
export const measuredHue = (index: number): string => MEASURED_HUES[index % MEASURED_HUES.length];

/** An entry of the legend, with its value under the cursor. */
export interface Reading {
  readonly name: string;
  readonly colour?: string;
  readonly style?: Series['style'];
  readonly text: string;
  /** Where to mark it. */
  readonly point?: readonly [x: number, y: number];
}

export interface HeatMap {
  readonly scale: Range;
  readonly unit: DisplayUnit;
  /** One row for each element, the last on top. */
  image(columns: number): ImageData;
}

/** An index has ticks only at whole numbers. */
export type AxisKind = Pick<Axis, 'log' | 'cases'> & { readonly isIndex?: boolean };

/** All numbers are in the units that the axes show. */
export interface Plot {
  readonly id: string;
  readonly title: string;
  readonly symbol: string;
  /** The channels that it shows. */
  readonly channels: readonly string[];
  /** Plots with the same link share a cursor. */
  readonly link: string;
  readonly xLabel: string;
  readonly xRange: Range;
  /** For names in place of numbers, or a log scale, on which every x is given in decades. */
  readonly xAxis?: AxisKind;
  /** A unit is as long on one axis as on the other. */
  readonly equalAxes?: boolean;
  /** By default, it fits the series. */
  readonly yRange?: Range;
  /** In place of a y axis: the name of each lane, from the top down. */
  readonly lanes?: readonly string[];
  /** On screen, it takes the place of the series. */
  readonly heat?: HeatMap;
  /** A vector that is a heat map can be lines instead, and the other way round. */
  readonly canSwitch?: boolean;
  /** A place on the x axis that stays marked. */
  readonly marker?: number;
  series(columns: number): Series[];
  readings(cursor?: { readonly x: number; readonly y?: number }): Reading[];
  /** Undefined asks for the whole range again. */
  zoom?(range: Range | undefined): void;
  pick?(x: number): void;
}
