export { axisLabel, type DisplayUnit, displayUnit, timeUnit } from './display-units.ts';
export { type Axis, type Figure, type FigureOptions, type Panel, SERIES_COLOURS, type Series } from './figure.ts';
export { groupChannels, kindOf } from './grouping.ts';
export { renderFigure } from './render.ts';
export { plotResult, TimePlot } from './time-plot.ts';
