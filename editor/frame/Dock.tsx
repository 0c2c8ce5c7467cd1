import './dock.css';
import { ChevronDown, ChevronUp, CircleAlert, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Problem } from '../../core/problems.ts';
import { goToProblem } from '../actions/finding.tsx';
import { useProblems } from '../state/problems.ts';
import { shell } from '../state/shell.ts';
import { type DockTab, showDock, useView } from '../state/view.ts';
import { CommandButton } from './CommandButton.tsx';

const MOST_PROBLEMS_SHOWN = 300;

function placeOf({ block, port, param, wire, file, line }: Problem): string {
  const source = file && (line ? `${file}:${line}` : file);
  return (wire ? [wire.join(' → ')] : [block?.replaceAll('.', ' › '), port, param, source]).filter(Boolean).join(' · ');
}

function ProblemList({ problems }: { readonly problems: readonly Problem[] }): ReactNode {
  return (
    <ul className="problem-list" aria-label="Problems">
      {[...problems.slice(0, MOST_PROBLEMS_SHOWN).entries()].map(([index, problem]) => (
        <li key={index}>
          <button type="button" onClick={() => goToProblem(problem)}>
            <CircleAlert />
            <span>
              <b>{placeOf(problem)}</b> {problem.message} <span className="muted">{problem.hint}</span>
            </span>
          </button>
        </li>
      ))}
      {problems.length > MOST_PROBLEMS_SHOWN && (
        <li className="muted">And {problems.length - MOST_PROBLEMS_SHOWN} more.</li>
      )}
      {problems.length === 0 && (
        <li className="muted">
          <CircleCheck /> Nothing is wrong with this diagram.
        </li>
      )}
    </ul>
  );
}

/** Results and problems, under the canvas. Closed, it keeps its tabs. */
export function Dock({ height }: { readonly height: number }): ReactNode {
  const open = useView((view) => view.dock);
  const problems = useProblems();
  const tab = (name: DockTab, title: ReactNode): ReactNode => (
    <button type="button" role="tab" aria-selected={open === name} onClick={() => showDock(name)}>
      {title}
    </button>
  );
  return (
    <section className="dock" style={{ height: open && height }}>
      <div className="tab-bar" role="tablist">
        {tab('results', 'Results')}
        {tab('problems', <>Problems {problems.length > 0 && <span className="badge">{problems.length}</span>}</>)}
        <span className="first-problem">
          {open !== 'problems' && problems[0] && `${placeOf(problems[0])}  ${problems[0].message}`}
        </span>
        <CommandButton id="dock" icon={open ? ChevronDown : ChevronUp} />
      </div>
      {open && (
        <div className="dock-body">{open === 'results' ? <shell.Results /> : <ProblemList problems={problems} />}</div>
      )}
    </section>
  );
}
