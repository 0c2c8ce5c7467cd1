import { ChevronRight, LockKeyhole, Maximize, Search, StickyNote, Workflow, ZoomIn, ZoomOut } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { makeOwn } from '../actions/hierarchy.ts';
import { useDocument } from '../state/document.ts';
import { useDrawing } from '../state/drawing.ts';
import { openPath } from '../state/view.ts';
import { CommandButton } from './CommandButton.tsx';

/** The way down to the open diagram, and the canvas's own buttons. */
export function Breadcrumbs(): ReactNode {
  const level = useDrawing((drawing) => drawing.level);
  const top = useDocument(({ diagram }) => diagram.name ?? 'Diagram');
  const { path, type, address } = level;
  const crumbs = [top, ...path.map((step) => step.replace('.', ': '))];
  return (
    <div className="canvas-bar">
      <nav aria-label="Breadcrumbs">
        {[...crumbs.entries()].map(([depth, crumb]) => (
          <Fragment key={depth}>
            {depth > 0 && <ChevronRight />}
            <button
              type="button"
              className="crumb"
              aria-current={depth === path.length}
              onClick={() => openPath(path.slice(0, depth))}
            >
              {crumb}
            </button>
          </Fragment>
        ))}
        {address && type && <span className="origin">{type}</span>}
        {!address && (
          <button
            type="button"
            className="crumb origin"
            title="Your first change here gives the diagram its own copy."
            onClick={() => makeOwn(level)}
          >
            <LockKeyhole />
            {type} · Make own copy
          </button>
        )}
      </nav>
      <CommandButton id="find" icon={Search} />
      <CommandButton id="add-note" icon={StickyNote} />
      <CommandButton id="arrange" icon={Workflow} />
      <hr />
      <CommandButton id="zoom-out" icon={ZoomOut} />
      <CommandButton id="zoom-in" icon={ZoomIn} />
      <CommandButton id="zoom-fit" icon={Maximize} />
    </div>
  );
}
