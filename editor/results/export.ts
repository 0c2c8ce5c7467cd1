import { csvText, type Table } from '../../cli/linear/tables.ts';
import { type Axis, type Figure, type Panel, renderFigure, SERIES_COLOURS } from '../../formats/plot/index.ts';
import { rowsOf } from '../../formats/recording.ts';
import { createResultWriter } from '../../formats/results/index.ts';
import { slug } from '../files/paths.ts';
import { titleOf, useFile } from '../files/state.ts';
import { useDocument } from '../state/document.ts';
import { CHANNEL_HUES, type Plot } from './plot.ts';
import type { Scene } from './scene.ts';

const COLUMNS = 2000;
const PNG_SCALE = 2;

const PAPER_COLOURS = new Map<string, string>([
  ...CHANNEL_HUES.map((hue, i) => [hue, SERIES_COLOURS[[0, 1, 2, 3, 5, 6, 4][i]]] as const),
  ['slate', '#7b8794'],
  ['text', '#222222'],
]);

const stem = (): string => titleOf(useFile.getState().path).replace(/\.\w+$/, '');

function download(content: Blob, extension: string): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(content),
    download: `${slug(stem())}.${extension}`,
  });
  link.click();
  // The browser reads it only once the user has said where it goes.
  setTimeout(() => URL.revokeObjectURL(link.href), 600_000);
}

/** The plots as they are zoomed, one above the other. */
export function figureOf(plots: readonly Plot[]): Figure {
  const axes = new Map<string, Axis>();
  const panels = plots.map(({ link, xLabel, xRange, yRange, title, symbol, heat, lanes, series }): Panel => {
    const x = axes.get(link) ?? { label: xLabel, min: xRange[0], max: xRange[1] };
    axes.set(link, x);
    const [min, max] = (!heat && yRange) || [];
    return {
      x,
      y: { label: symbol ? `${title} [${symbol}]` : title, min, max },
      height: lanes ? 0.6 : 1,
      series: series(COLUMNS).map((each) => ({ ...each, colour: PAPER_COLOURS.get(each.colour ?? '') })),
    };
  });
  return { panels };
}

function svgOf(figure: Figure): Blob {
  const title = useDocument.getState().diagram.name ?? stem();
  return new Blob([renderFigure({ title, ...figure })], { type: 'image/svg+xml' });
}

async function rasterise(svg: Blob): Promise<Blob> {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const sheet = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  sheet.getContext('2d')?.drawImage(image, 0, 0, sheet.width, sheet.height);
  return sheet.convertToBlob({ type: 'image/png' });
}

/** The whole of the latest run, in SI, as `cellwire run` writes it. */
export async function exportCsv({ latest, channels }: Scene): Promise<void> {
  if (!latest) return;
  const writer = createResultWriter('csv', channels);
  const chunks = Array.from(rowsOf({ ...latest.traces, channels }), (rows) => new Blob([writer.rows(rows)]));
  download(new Blob([writer.header, ...chunks, writer.end()], { type: 'text/csv' }), 'csv');
}

export const exportTable = async (table: Table): Promise<void> =>
  download(new Blob([csvText(table)], { type: 'text/csv' }), 'csv');

export const exportSvg = async (figure: Figure): Promise<void> => download(svgOf(figure), 'svg');

export const exportPng = async (figure: Figure): Promise<void> => download(await rasterise(svgOf(figure)), 'png');
