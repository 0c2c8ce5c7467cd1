import './results.css';
import './plots.css';
import { ChartLine, FileSpreadsheet, Maximize2, Minimize2, ZoomOut } from 'lucide-react';
import { useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Diagram } from '../../core/diagram.ts';
import { reporting } from '../host/report.ts';
import { sameSubstance } from '../run/changes.ts';
import { useRun } from '../run/state.ts';
import { useDocument } from '../state/document.ts';
import { useOutcome } from '../studies/StudyView.tsx';
import type { Outcome } from '../studies/state.ts';
import { exportCsv, exportPng, exportSvg, exportTable, figureOf } from './export.ts';
import { MeasurementList } from './MeasurementList.tsx';
import { chooseAndOverlay } from './measured.ts';
import { PlotGrid } from './PlotGrid.tsx';
import type { Plot } from './plot.ts';
import { RunList } from './RunList.tsx';
import { type Scene, sceneOf } from './scene.ts';
import { useResults } from './state.ts';
import { RESULT_VIEWS } from './views.ts';

function Staleness({ ran, what }: { readonly ran?: Diagram; readonly what: string }) {
  const diagram = useDocument((document) => document.diagram);
  const isIdle = useRun(({ phase }) => phase === 'idle');
  const isStale = useMemo(() => ran !== undefined && !sameSubstance(ran, diagram), [ran, diagram]);
  return isStale && isIdle ? <span className="results-stale">The diagram has changed since this {what}</span> : null;
}

function Actions({
  scene,
  plots,
  study,
}: {
  readonly scene: Scene;
  readonly plots: readonly Plot[];
  readonly study?: Partial<Outcome>;
}) {
  const expanded = useResults((results) => results.expanded);
  const report = study?.report;
  const figure = () => report?.figure ?? figureOf(plots);
  const drawn = report?.figure.panels[0] ?? plots[0];
  const exports = [
    ['CSV', study ? report : scene.latest, () => (report ? exportTable(report.csv()) : exportCsv(scene))],
    ['SVG', drawn, () => exportSvg(figure())],
    ['PNG', drawn, () => exportPng(figure())],
  ] as const;
  return (
    <div className="results-actions">
      {!study && scene.window !== scene.span && (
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
    useShallow(({ runs, measurements, zoom, profileTime, lined }) => ({
      runs,
      measurements,
      zoom,
      profileTime,
      lined,
    })),
  );
  const wanted = useResults((results) => results.view);
  const expanded = useResults((results) => results.expanded);
  const probes = useRun((run) => run.probes);
  const scene = useMemo(() => sceneOf(source, probes), [source, probes]);
  const offered = RESULT_VIEWS.filter(({ isOffered }) => isOffered(scene));
  const view = offered.find(({ id }) => id === wanted) ?? offered[0];
  const plots = useMemo(() => view.plots?.(scene) ?? [], [view, scene]);
  const outcome = useOutcome();
  const study: Partial<Outcome> | undefined = view.id === 'studies' ? (outcome ?? {}) : undefined;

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
        <Staleness
          ran={study ? study.report && study.diagram : scene.latest?.request.diagram}
          what={study ? 'study' : 'run'}
        />
        <Actions scene={scene} plots={plots} study={study} />
      </header>
      <div className="results-view">
        {plots.length > 0 && <PlotGrid key={view.id} plots={plots} />}
        {view.Content ? (
          <view.Content scene={scene} />
        ) : (
          plots.length === 0 && <Empty hasRun={scene.latest !== undefined} />
        )}
      </div>
      {!study && (source.runs.length > 1 || source.measurements.length > 0) && (
        <aside>
          <RunList />
          <MeasurementList scene={scene} />
        </aside>
      )}
    </section>
  );
}
