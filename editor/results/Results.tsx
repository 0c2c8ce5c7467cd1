import './results.css';
import './plots.css';
import { ChartLine, FileSpreadsheet, Maximize2, Minimize2, ZoomOut } from 'lucide-react';
import { useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { reporting } from '../host/report.ts';
import { sameSubstance } from '../run/changes.ts';
import { useRun } from '../run/state.ts';
import { useDocument } from '../state/document.ts';
import { exportCsv, exportPng, exportSvg } from './export.ts';
import { MeasurementList } from './MeasurementList.tsx';
import { chooseAndOverlay } from './measured.ts';
import { PlotGrid } from './PlotGrid.tsx';
import type { Plot } from './plot.ts';
import { RunList } from './RunList.tsx';
import { type Scene, sceneOf } from './scene.ts';
import { useResults } from './state.ts';
import { RESULT_VIEWS } from './views.ts';

function Staleness({ scene: { latest } }: { readonly scene: Scene }) {
  const diagram = useDocument((document) => document.diagram);
  const isIdle = useRun(({ phase }) => phase === 'idle');
  const ran = latest?.request.diagram;
  const isStale = useMemo(() => ran !== undefined && !sameSubstance(ran, diagram), [ran, diagram]);
  return isStale && isIdle ? <span className="results-stale">The diagram has changed since this run</span> : null;
}

function Actions({ scene, plots }: { readonly scene: Scene; readonly plots: readonly Plot[] }) {
  const expanded = useResults((results) => results.expanded);
  const exports = [
    ['CSV', scene.latest, () => exportCsv(scene)],
    ['SVG', plots[0], () => exportSvg(plots)],
    ['PNG', plots[0], () => exportPng(plots)],
  ] as const;
  return (
    <div className="results-actions">
      {scene.window !== scene.span && (
        <button type="button" className="results-action" onClick={() => useResults.setState({ zoom: undefined })}>
          <ZoomOut />
          Show all
        </button>
      )}
      <button type="button" className="results-action" onClick={() => reporting(chooseAndOverlay)()}>
        <FileSpreadsheet />
        Overlay data…
      </button>
      <span className="results-export">Export</span>
      {exports.map(([format, subject, write]) => (
        <button
          key={format}
          type="button"
          className="results-action"
          aria-label={`Export ${format}`}
          disabled={!subject}
          onClick={reporting(write)}
        >
          {format}
        </button>
      ))}
      <button
        type="button"
        className="icon-button"
        title={expanded ? 'Back to the diagram' : 'Fill the window'}
        onClick={() => useResults.setState({ expanded: !expanded })}
      >
        {expanded ? <Minimize2 /> : <Maximize2 />}
      </button>
    </div>
  );
}

function Empty({ hasRun }: { readonly hasRun: boolean }) {
  const isBusy = useRun(({ phase }) => phase !== 'idle');
  const advice = hasRun
    ? 'Nothing is recorded. Click a wire to plot it.'
    : 'Run the diagram, or click a wire to plot it.';
  return (
    <div className="results-empty">
      <ChartLine />
      {isBusy ? 'Running…' : advice}
    </div>
  );
}

export function Results() {
  const source = useResults(
    useShallow(({ runs, measurements, zoom, profileTime }) => ({ runs, measurements, zoom, profileTime })),
  );
  const wanted = useResults((results) => results.view);
  const expanded = useResults((results) => results.expanded);
  const probes = useRun((run) => run.probes);
  const scene = useMemo(() => sceneOf(source, probes), [source, probes]);
  const offered = RESULT_VIEWS.filter(({ isOffered }) => isOffered(scene));
  const view = offered.find(({ id }) => id === wanted) ?? offered[0];
  const plots = useMemo(() => view.plots?.(scene) ?? [], [view, scene]);

  return (
    <section className="results" aria-label="Results" data-expanded={expanded}>
      <header>
        <div className="results-tabs" role="tablist">
          {offered.map(({ id, title }) => (
            <button
              key={id}
              type="button"
              role="tab"
              aria-selected={id === view.id}
              onClick={() => useResults.setState({ view: id })}
            >
              {title}
            </button>
          ))}
        </div>
        <Staleness scene={scene} />
        <Actions scene={scene} plots={plots} />
      </header>
      <div className="results-view">
        {plots.length > 0 && <PlotGrid key={view.id} plots={plots} />}
        {view.Content ? (
          <view.Content scene={scene} />
        ) : (
          plots.length === 0 && <Empty hasRun={scene.latest !== undefined} />
        )}
      </div>
      {(source.runs.length > 1 || source.measurements.length > 0) && (
        <aside>
          <RunList />
          <MeasurementList scene={scene} />
        </aside>
      )}
    </section>
  );
}
