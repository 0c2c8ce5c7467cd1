/** Points in the units that the axes show. A value that is not finite leaves a gap. */
export interface Points {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** By default the axis fits its data. */
  readonly min?: number;
  readonly max?: number;
  /** Names for 0, 1, 2 and so on, in place of numbers. */
  readonly cases?: readonly string[];
}

interface Appearance {
  /** For the legend, which leaves out a series that has none. */
  readonly name?: string;
  /** By default the next of `SERIES_COLOURS`; a band takes that of the series after it. */
  readonly colour?: string;
}

export interface Trace extends Points, Appearance {
  readonly style?: 'line' | 'dashed' | 'points';
  /** For a cursor: where each point lies along the curve, such as its frequency. */
  readonly places?: readonly string[];
}

/** The area between two curves, such as an estimate's uncertainty. */
export interface Band extends Appearance {
  readonly style: 'band';
  readonly lower: Points;
  readonly upper: Points;
}

export type Series = Trace | Band;

export interface Panel {
  /** Neighbours that are given the same object share it: one range, labelled once, under the last of them. */
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Relative to a usual panel: 0.5 suits residuals. */
  readonly height?: number;
  /** A unit is as long on one axis as on the other, as a Nyquist plot needs. */
  readonly equalAxes?: boolean;
}

export interface FigureOptions {
  readonly title?: string;
  readonly subtitle?: string;
  /** In pixels. The height follows from the panels. */
  readonly width?: number;
}

/** Panels, from the top down. */
export interface Figure extends FigureOptions {
  readonly panels: readonly Panel[];
}

/** After Okabe and Ito (2008), whose colours stay apart for colour-blind readers. */
export const SERIES_COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#5d3a9b', '#555555'];

export const curvesOf = (series: Series): Points[] =>
  series.style === 'band' ? [series.lower, series.upper] : [series];
