import './run.css';
import { Pause, Play, Square, Zap } from 'lucide-react';
import { formatTime } from '../results/format.ts';
import { useResults } from '../results/state.ts';
import { runCommand } from '../state/commands.ts';
import { useRun } from './state.ts';

function Progress() {
  const { phase, time, fraction, following } = useRun();
  const latest = useResults(({ runs }) => runs[0]);
  const isBusy = phase !== 'idle';
  const end = latest?.summary?.stop.time ?? latest?.traces.time.at(-1) ?? 0;
  const outcome = latest?.summary
    ? `${formatTime(end)} in ${formatTime(latest.summary.stats.solveMs / 1000, 2)}`
    : latest?.ending && `${latest.ending} at ${formatTime(end)}`;
  const doing = phase === 'compiling' ? 'Compiling…' : `${phase === 'paused' ? 'Paused at ' : ''}${formatTime(time)}`;
  return (
    <div className="run-progress" data-phase={phase} data-following={following} title={isBusy ? '' : latest?.ending}>
      <output aria-label="Run status">{isBusy && !(following && time === 0 && outcome) ? doing : outcome}</output>
      {isBusy && <progress aria-label="Progress" value={fraction} />}
    </div>
  );
}

export function RunControls() {
  const phase = useRun((run) => run.phase);
  const live = useRun((run) => run.live);
  // Brief live runs would make the buttons flicker.
  const canPause = useRun((run) => run.phase === 'running' && !run.following);
  return (
    <div className="run-controls" data-phase={phase}>
      <Progress />
      <button
        type="button"
        className="button"
        aria-pressed={live}
        title="Live mode: the curves follow every edit and slider"
        onClick={() => runCommand('run.live')}
      >
        <Zap />
        Live
      </button>
      <button
        type="button"
        className="icon-button run-stop"
        aria-label="Stop"
        title="Stop"
        disabled={phase === 'idle'}
        onClick={() => runCommand('run.stop')}
      >
        <Square />
      </button>
      <button
        type="button"
        className="button primary run-start"
        onClick={() => runCommand(canPause ? 'run.pause' : 'run.start')}
      >
        {canPause ? <Pause /> : <Play />}
        {canPause ? 'Pause' : phase === 'paused' ? 'Resume' : 'Run'}
      </button>
    </div>
  );
}
