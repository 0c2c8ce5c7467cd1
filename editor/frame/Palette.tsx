import { memo, type ReactNode, useState } from 'react';
import { paletteOf, placeBlock, summaryOf, titleOf } from '../actions/adding.tsx';
import { toCanvas, windowCentre } from '../canvas/camera.ts';
import { Glyph } from '../canvas/Glyph.tsx';
import { BLOCK_DRAG } from '../canvas/gestures.ts';
import type { TypeDescription } from '../state/descriptions.ts';
import { useDrawing } from '../state/drawing.ts';
import { search } from './search.ts';

const OPEN_AT_FIRST = ['cell', 'sources', 'electrochemistry', 'subsystems'];

const placeInView = (type: string): unknown => placeBlock(type, toCanvas(windowCentre()));

const Entry = memo(function Entry({ entry }: { readonly entry: TypeDescription }): ReactNode {
  return (
    <button
      type="button"
      className="palette-entry"
      draggable
      data-type={entry.type}
      title={summaryOf(entry)}
      onDragStart={({ dataTransfer, currentTarget }) => {
        dataTransfer.setData(BLOCK_DRAG, entry.type);
        dataTransfer.setDragImage(currentTarget, 20, 14);
      }}
      onClick={({ detail }) => detail < 2 && placeInView(entry.type)}
    >
      <Glyph type={entry.type} family={entry.family} />
      <span>{titleOf(entry)}</span>
    </button>
  );
});

export function Palette(): ReactNode {
  const entries = paletteOf(useDrawing((drawing) => drawing.level));
  const [query, setQuery] = useState('');
  const found = search(entries, query, (entry) => ({ title: titleOf(entry), detail: entry.doc, aside: entry.family }));
  const list = (some: readonly TypeDescription[]): ReactNode =>
    some.map((entry) => <Entry key={entry.type} entry={entry} />);
  return (
    <aside className="palette" aria-label="Palette">
      <input
        className="input"
        type="search"
        placeholder="Search blocks"
        value={query}
        onChange={({ target }) => setQuery(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && found[0] && placeInView(found[0].type)}
      />
      <div className="palette-list">
        {query.trim()
          ? list(found)
          : [...new Set(entries.map(({ family }) => family))].map((family) => (
              <details key={family} open={OPEN_AT_FIRST.includes(family)}>
                <summary>{family}</summary>
                {list(entries.filter((entry) => entry.family === family))}
              </details>
            ))}
        {found.length === 0 && <p className="muted">No block matches.</p>}
      </div>
    </aside>
  );
}
