import { Settings2, X } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { DataTableOptions } from '../../core/data-table.ts';
import { Dialog } from '../files/Dialog.tsx';
import { nameOf } from '../files/paths.ts';
import { reporting } from '../host/report.ts';
import { columnFor, measuredSamples, rootMeanSquareError, unitsFit } from './comparison.ts';
import { formatQuantity } from './format.ts';
import { changeMeasurement, overlayFile, removeMeasurement } from './measured.ts';
import { Swatch } from './PlotView.tsx';
import { measuredHue } from './plot.ts';
import type { Scene } from './scene.ts';
import type { Measurement } from './state.ts';

interface Props {
  readonly measurement: Measurement;
  readonly scene: Scene;
}

function Settings({ measurement, scene: { channels }, onClose }: Props & { onClose(): void }) {
  const { path, table, options, start, pairs } = measurement;
  const pair = (name: string, column: number): void =>
    changeMeasurement(path, { pairs: new Map(pairs).set(name, column) });
  const setSign = (sign: string) =>
    reporting(overlayFile)(path, { ...options, discharge: (sign || undefined) as DataTableOptions['discharge'] });
  return (
    <Dialog title={nameOf(path)} className="measurement-settings" onCancel={onClose}>
      <p className="muted">{table.notes.join('\n')}</p>
      {channels
        .filter(({ width }) => width === 1)
        .map((channel) => {
          const column = columnFor(measurement, channel, channels);
          return (
            <label key={channel.name}>
              <span>{channel.name}</span>
              <select
                className="input"
                value={column ? table.columns.indexOf(column) : -1}
                onChange={({ target }) => pair(channel.name, Number(target.value))}
              >
                <option value={-1}>No column</option>
                {table.columns.map((each, i) => (
                  <option key={i} value={i} disabled={!unitsFit(each, channel)}>
                    {each.name}
                  </option>
                ))}
              </select>
            </label>
          );
        })}
      <hr />
      <label>
        <span>Start at [s]</span>
        <input
          className="input"
          type="number"
          step="any"
          defaultValue={start}
          onChange={({ target }) => changeMeasurement(path, { start: target.valueAsNumber || 0 })}
        />
      </label>
      <label>
        <span>A discharge is</span>
        <select className="input" value={options.discharge ?? ''} onChange={({ target }) => setSign(target.value)}>
          <option value="">as the file implies</option>
          <option value="positive">positive in the file</option>
          <option value="negative">negative in the file</option>
        </select>
      </label>
      <footer>
        <button type="button" className="button primary" onClick={onClose}>
          Done
        </button>
      </footer>
    </Dialog>
  );
}

function Errors({ measurement, scene: { latest, channels } }: Props) {
  const traces = latest?.traces;
  const errors = useMemo(() => {
    if (!traces) return [];
    return traces.channels.flatMap((channel) => {
      const column = columnFor(measurement, channel, traces.channels);
      const run = { x: traces.time, y: traces.signals[channel.name] };
      return column ? [{ channel, error: rootMeanSquareError(run, measuredSamples(measurement, column)) }] : [];
    });
  }, [measurement, traces]);
  if (errors.length === 0) return <p>{latest ? 'No column matches a recorded signal.' : 'Run to compare.'}</p>;
  return (
    <dl aria-label="RMSE">
      {errors
        .filter(({ channel }) => channels.includes(channel))
        .map(({ channel: { name, unit }, error }) => (
          <div key={name}>
            <dt>{name} RMSE</dt>
            <dd>{formatQuantity(error, unit, 3)}</dd>
          </div>
        ))}
    </dl>
  );
}

export function MeasurementList({ scene }: { readonly scene: Scene }) {
  const [opened, setOpened] = useState<string>();
  return (
    <ul aria-label="Measurements">
      {scene.measurements.map((measurement, i) => {
        const { path } = measurement;
        return (
          <li key={path}>
            <Swatch colour={measuredHue(i)} style="points" />
            <strong title={path}>{nameOf(path)}</strong>
            <button
              type="button"
              className="icon-button"
              title="Columns and start time"
              onClick={() => setOpened(path)}
            >
              <Settings2 />
            </button>
            <button
              type="button"
              className="icon-button"
              title={`Remove ${nameOf(path)}`}
              onClick={() => removeMeasurement(path)}
            >
              <X />
            </button>
            <Errors measurement={measurement} scene={scene} />
            {opened === path && (
              <Settings measurement={measurement} scene={scene} onClose={() => setOpened(undefined)} />
            )}
          </li>
        );
      })}
    </ul>
  );
}
