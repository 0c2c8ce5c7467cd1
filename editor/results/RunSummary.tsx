import type { Summary } from '../../runtime/results.ts';
import { formatNumber, formatQuantity, formatTime } from './format.ts';
import type { Scene } from './scene.ts';

type Row = readonly [name: string, value: string];

function Facts({ title, rows }: { readonly title: string; readonly rows: readonly Row[] }) {
  if (rows.length === 0) return null;
  return (
    <section>
      <h3>{title}</h3>
      <dl>
        {rows.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}

const solverRows = ({ stats }: Summary, compiled: boolean): Row[] => [
  ['method', stats.method],
  ['unknowns', String(stats.unknowns)],
  ['steps', `${stats.steps}, and ${stats.rejectedSteps} rejected`],
  ['events', String(stats.events)],
  ['compile', compiled ? formatTime(stats.compileMs / 1000, 2) : 'not needed'],
  ['solve', formatTime(stats.solveMs / 1000, 2)],
];

export function RunSummary({ scene: { latest, channels } }: { readonly scene: Scene }) {
  if (!latest) return null;
  const { summary, started, traces, ending = 'still running' } = latest;
  const finals = channels
    .filter(({ width }) => width === 1)
    .map(({ name, unit, labels }): Row => {
      const value = traces.signals[name].at(-1) ?? Number.NaN;
      return [name, labels?.[value] ?? formatQuantity(value, unit, 6)];
    });
  const reports = Object.entries(summary?.reports ?? {}).map(
    ([name, { value, unit }]): Row => [name, formatQuantity(value, unit)],
  );
  const balances = Object.entries(summary?.balances ?? {}).map(
    ([name, { relativeChange }]): Row => [name, formatNumber(relativeChange, 2)],
  );
  const remarks = [...new Set([...(summary?.warnings ?? []), ...(started?.notes ?? [])])];
  const time = formatTime(summary?.stop.time ?? traces.time.at(-1) ?? 0, 6);
  return (
    <div className="run-summary">
      <Facts title="At the end" rows={[['reason', ending], ['time', time], ...finals]} />
      <Facts title="Reports" rows={reports} />
      <Facts title="Solver" rows={summary ? solverRows(summary, started?.compiled ?? true) : []} />
      <Facts title="Relative drift of totals" rows={balances} />
      {remarks.length > 0 && (
        <section>
          <h3>Warnings and notes</h3>
          {remarks.map((remark) => (
            <p key={remark} className="run-remark">
              {remark}
            </p>
          ))}
        </section>
      )}
    </div>
  );
}
