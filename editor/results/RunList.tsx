import { Eye, EyeOff, Pin, X } from 'lucide-react';
import type { Json } from '../../core/diagram.ts';
import { changesBetween } from '../run/changes.ts';
import { formatNumber } from './format.ts';
import { Swatch } from './PlotView.tsx';
import { channelHue, runHue } from './plot.ts';
import { changeRun, isShown, type ListedRun, removeRun, useResults } from './state.ts';

function valueText(value: Json | undefined): string {
  if (typeof value === 'number') return formatNumber(value, 4);
  return typeof value === 'string' ? value : value === undefined ? 'default' : JSON.stringify(value);
}

/** What sets a run apart from another. */
function difference({ request: run }: ListedRun, { request: other }: ListedRun): string {
  const { values, structural } = changesBetween(other.diagram, run.diagram);
  const types = Object.entries(run.diagram.blocks)
    .filter(([name, { type }]) => other.diagram.blocks[name] && other.diagram.blocks[name].type !== type)
    .map(([, { type }]) => type);
  const cell = run.diagram.cell !== other.diagram.cell ? [run.diagram.cell ?? 'no cell'] : [];
  const settings = [...new Map([...values, ...Object.entries(run.set)])].map(
    ([name, value]) => `${name} = ${valueText(value)}`,
  );
  return [...cell, ...types, ...settings].join(', ') || (structural ? 'another drawing' : '');
}

export function RunList() {
  const runs = useResults((results) => results.runs);
  return (
    <ul aria-label="Runs">
      {runs.map((run, i) => {
        const { number, kept } = run;
        const shown = isShown(run, i);
        const other = runs[i === 0 ? 1 : 0];
        const detail = (other ? difference(run, other) : '') || run.ending;
        return (
          <li key={number} data-shown={shown}>
            <Swatch colour={i === 0 ? channelHue(0) : runHue(number)} style={i === 0 ? 'line' : 'dashed'} />
            <strong>
              Run {number}
              {!kept && <small> live</small>}
            </strong>
            {!kept && (
              <button
                type="button"
                className="icon-button"
                title="Keep this run"
                onClick={() => changeRun(number, { kept: true })}
              >
                <Pin />
              </button>
            )}
            {i > 0 && (
              <>
                <button
                  type="button"
                  className="icon-button"
                  title={`${shown ? 'Hide' : 'Show'} run ${number}`}
                  onClick={() => changeRun(number, { shown: !shown })}
                >
                  {shown ? <Eye /> : <EyeOff />}
                </button>
                <button
                  type="button"
                  className="icon-button"
                  title={`Remove run ${number}`}
                  onClick={() => removeRun(number)}
                >
                  <X />
                </button>
              </>
            )}
            <p title={detail}>{detail}</p>
          </li>
        );
      })}
    </ul>
  );
}
