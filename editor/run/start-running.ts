import { own, splitPort } from '../../core/diagram.ts';
import { runner } from '../host/engines.ts';
import { clearResults } from '../results/state.ts';
import { type AnalysisState, useAnalysis } from '../state/analysis.ts';
import { registerCommands } from '../state/commands.ts';
import { useDocument } from '../state/document.ts';
import { usePreview } from '../state/preview.ts';
import { useView } from '../state/view.ts';
import { sameSubstance } from './changes.ts';
import { follow, forgetRuns, setPaused, startRun, stopRun } from './runs.ts';
import { useRun } from './state.ts';

const phase = () => useRun.getState().phase;

function runOrResume(): void {
  // A field that is being typed in makes its edit when it loses the focus.
  (document.activeElement as HTMLElement | null)?.blur();
  if (phase() === 'paused') setPaused(false);
  else startRun();
}

function toggleLive(): void {
  useRun.setState(({ live }) => ({ live: !live }));
  follow();
}

/** Drops the probes of blocks and ports that are gone. */
function pruneProbes({ facts }: AnalysisState): void {
  const { probes } = useRun.getState();
  const kept = probes.filter((path) => {
    const [block, port] = splitPort(path);
    const [parent, last] = block.includes('.') ? splitPort(block) : ['', block];
    return own(last === 'inputs' ? facts.blocks.get(parent)?.inputs : facts.blocks.get(block)?.outputs, port);
  });
  if (kept.length < probes.length) useRun.setState({ probes: kept });
}

export function startRunning(): void {
  const inMenu = { menu: 'Run', group: 'run', whileTyping: true } as const;
  const isDrawing = (): boolean => useView.getState().page === 'editor';
  const pause = (): void => setPaused(true);
  registerCommands([
    { ...inMenu, id: 'run.start', title: 'Run', keys: ['Mod+Enter'], enabled: isDrawing, run: runOrResume },
    { ...inMenu, id: 'run.pause', title: 'Pause', keys: ['F6'], enabled: () => phase() === 'running', run: pause },
    { ...inMenu, id: 'run.stop', title: 'Stop', keys: ['Mod+.'], enabled: () => phase() !== 'idle', run: stopRun },
    { ...inMenu, group: 'live', id: 'run.live', title: 'Turn live mode on or off', run: toggleLive },
  ]);

  useDocument.subscribe((now, before) => {
    if (now.generation !== before.generation) {
      forgetRuns();
      clearResults();
      runner.warmUp();
    } else if (useAnalysis.getState().runProblems.length > 0 && !sameSubstance(now.diagram, before.diagram)) {
      useAnalysis.setState({ runProblems: [] });
    }
  });
  useAnalysis.subscribe((now, before) => {
    if (now.facts !== before.facts) pruneProbes(now);
    if (now.facts !== before.facts || now.inspected !== before.inspected) follow();
  });
  usePreview.subscribe(follow);
}
