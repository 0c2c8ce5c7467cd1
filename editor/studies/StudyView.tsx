import './studies.css';
import { Check, FlaskConical } from 'lucide-react';
import { useMemo } from 'react';
import type { Table } from '../../cli/linear/tables.ts';
import { describeProblem } from '../../core/problems.ts';
import { reporting } from '../host/report.ts';
import { plotsOfFigure } from '../results/figure-plots.ts';
import { formatNumber } from '../results/format.ts';
import { PlotGrid } from '../results/PlotGrid.tsx';
import { applyValues } from './apply.ts';
import type { Report } from './report.ts';
import { StudyForm } from './StudyForm.tsx';
import { type Outcome, useStudies } from './state.ts';

const MOST_ROWS = 200;

export const useOutcome = (): Outcome | undefined => useStudies(({ kind, outcomes }) => outcomes[kind]);

function TableView({ title, table: [headings, ...rows] }: { readonly title: string; readonly table: Table }) {
  if (rows.length === 0) return null;
  const cells = (row: Table[number]) => [
    ...row.map((field) => (typeof field === 'number' ? formatNumber(field) : field)).entries(),
  ];
  return (
    <section aria-label={title}>
      <table>
        <caption>{title}</caption>
        <thead>
          <tr>
            {cells(headings).map(([k, text]) => (
              <th key={k}>{text}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...rows.slice(0, MOST_ROWS).entries()].map(([i, row]) => (
            <tr key={i}>
              {cells(row).map(([k, text]) => (
                <td key={k} title={k === 0 ? text : undefined}>
                  {text}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > MOST_ROWS && <p className="muted">And {rows.length - MOST_ROWS} more.</p>}
    </section>
  );
}

function ReportView({
  report: { figure, tables, remarks, apply },
  notes,
}: {
  readonly report: Report;
  readonly notes: readonly string[];
}) {
  const plots = useMemo(() => plotsOfFigure(figure), [figure]);
  const words = [...new Set([...remarks, ...notes])].map((remark) => (
    <p key={remark} className="study-remark">
      {remark}
    </p>
  ));
  return (
    <>
      {plots.length > 0 && (
        <div className="study-plots">
          <PlotGrid plots={plots} />
          {tables.length === 0 && words}
        </div>
      )}
      {tables.length > 0 && (
        <div className="study-tables">
          {apply && (
            <button type="button" className="button" onClick={() => reporting(applyValues)(apply)}>
              <Check />
              Apply to the diagram
            </button>
          )}
          {tables.map((each) => (
            <TableView key={each.title} {...each} />
          ))}
          {words}
        </div>
      )}
    </>
  );
}

export function StudyView() {
  const { report, notes = [], problems = [], wasStopped } = useOutcome() ?? {};
  const isRunning = useStudies(({ kind, running }) => running?.kind === kind);
  const kind = useStudies((studies) => studies.kind);
  return (
    <div className="study">
      <StudyForm />
      {problems.length > 0 ? (
        <div className="study-problems" role="alert">
          {[...new Set(problems.map(describeProblem))].map((text) => (
            <p key={text}>{text}</p>
          ))}
        </div>
      ) : report ? (
        <ReportView key={kind} report={report} notes={notes} />
      ) : (
        <div className="results-empty">
          <FlaskConical />
          {isRunning ? 'Working…' : wasStopped ? 'Cancelled.' : 'Choose a study, and start it.'}
        </div>
      )}
    </div>
  );
}
