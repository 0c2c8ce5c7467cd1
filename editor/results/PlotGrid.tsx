import { useRef } from 'react';
import { PlotView } from './PlotView.tsx';
import type { Plot } from './plot.ts';
import { useSize } from './use-size.ts';

const LEAST = { width: 215, height: 128 };
const BEST_SHAPE = 2.8;

/** The number of columns that makes the plots largest, at a readable shape, and if possible with no scrolling. */
function columnsFor(count: number, width: number, height: number): number {
  const most = Math.max(1, Math.min(count, Math.floor(width / LEAST.width)));
  const merit = (columns: number): number => {
    const rowHeight = height / Math.ceil(count / columns);
    return Math.min(width / columns / BEST_SHAPE, rowHeight) / (rowHeight < LEAST.height ? 2 : 1);
  };
  let best = 1;
  for (let columns = 2; columns <= most; columns++) if (merit(columns) > merit(best)) best = columns;
  return best;
}

export function PlotGrid({ plots }: { readonly plots: readonly Plot[] }) {
  const grid = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(grid);
  const columns = columnsFor(plots.length, width, height);
  // A plot with equal axes needs height, so it stands beside the others.
  const isTall = plots.length > 1 && plots[0].equalAxes;
  const style = {
    // The first plot takes up whatever the last row would leave empty.
    '--first-rows': isTall ? plots.length - 1 : 1,
    '--first-span': isTall ? 1 : 1 + ((columns - (plots.length % columns)) % columns),
    gridTemplateColumns: isTall ? 'minmax(0, 3fr) minmax(0, 2fr)' : `repeat(${columns}, minmax(0, 1fr))`,
    gridAutoRows: `minmax(${LEAST.height}px, 1fr)`,
  };
  return (
    <div ref={grid} className="plot-grid" style={style}>
      {width > 0 && plots.map((plot) => <PlotView key={plot.id} plot={plot} />)}
    </div>
  );
}
