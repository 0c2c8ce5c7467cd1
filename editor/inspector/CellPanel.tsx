import { FolderOpen } from 'lucide-react';
import { type ReactNode, useEffect, useId, useState } from 'react';
import type { Cell, CellValue } from '../../core/cell.ts';
import { setBlockField, setField } from '../../core/edits/index.ts';
import { BUILT_IN_CELLS } from '../../workspace/cells.ts';
import { edit } from '../state/document.ts';
import { editLevel } from '../state/drawing.ts';
import type { Level } from '../state/level.ts';
import { shell } from '../state/shell.ts';
import { topOf, useTop } from './binding.ts';
import { EntryRows } from './EntriesEditor.tsx';
import { Faults, IconButton, Section, Select, Suggestions } from './parts.tsx';
import { Sparkline } from './TableEditor.tsx';
import { showInfo } from './values.ts';

/** Undefined until it is read, and if it cannot be: the diagram's problems then say why. */
function useCell(name: string | undefined): Cell | undefined {
  const [read, setRead] = useState<{ name: string; cell: Cell }>();
  useEffect(() => {
    if (name)
      shell.readCell(name).then(
        (cell) => setRead({ name, cell }),
        () => setRead(undefined),
      );
  }, [name]);
  return read?.name === name ? read?.cell : undefined;
}

function CellChooser({
  cell,
  blank,
  onChoose,
}: {
  cell?: string;
  blank: string;
  onChoose(cell: string): unknown;
}): ReactNode {
  const browse = async (): Promise<void> => {
    const path = await shell.chooseFile('cell');
    if (path) onChoose(path);
  };
  return (
    <div className="value-row">
      <Select
        label="Cell"
        value={cell ?? ''}
        blank={blank}
        options={['', ...BUILT_IN_CELLS.keys()]}
        onChoose={onChoose}
      />
      <IconButton icon={FolderOpen} label="Choose a BPX file" onClick={browse} />
    </div>
  );
}

/** Another cell, or other values of it, for one block and all that is inside it. */
export function BlockCell({ level, name }: { readonly level: Level; readonly name: string }): ReactNode {
  const { cell, cellValues = {} } = level.diagram.blocks[name];
  const values = useCell(cell ?? topOf(level).diagram.cell)?.values ?? {};
  const list = useId();
  const change = (entries: typeof cellValues): void => {
    // A name that was just added starts from the cell's own value.
    const filled = Object.entries(entries).map(([key, value]) => [key, value ?? values[key]?.value ?? 0]);
    editLevel(
      'Change cell values',
      setBlockField(name, 'cellValues', filled.length > 0 ? Object.fromEntries(filled) : undefined),
    );
  };
  return (
    <>
      <CellChooser
        cell={cell}
        blank="The diagram's cell"
        onChoose={(next) => editLevel('Change cell', setBlockField(name, 'cell', next))}
      />
      <p className="muted">Values that differ for this block, such as negative.thickness:</p>
      <EntryRows label="cell values" entries={cellValues} first={null} names={list} onChange={change} />
      <Suggestions id={list} names={Object.keys(values)} />
    </>
  );
}

function ValueRow({ name, value, unit }: CellValue & { readonly name: string }): ReactNode {
  const shown = typeof value === 'number' ? showInfo({ value, unit }) : value;
  return (
    <li title={`cell.${name}${typeof shown === 'string' ? ` = ${shown}` : ''}`}>
      <span>{name.slice(name.indexOf('.') + 1)}</span>
      {typeof shown === 'string' ? <span className="grow muted cell-value">{shown}</span> : <Sparkline {...shown} />}
    </li>
  );
}

export function CellPanel(): ReactNode {
  const { diagram, facts } = useTop();
  const cell = useCell(diagram.cell);
  const [query, setQuery] = useState('');
  const values = Object.entries(cell?.values ?? {}).filter(([name]) =>
    name.toLowerCase().includes(query.trim().toLowerCase()),
  );
  const partOf = (name: string): string => (name.includes('.') ? name.split('.')[0] : 'cell');
  return (
    <>
      <div className="stack">
        <CellChooser
          cell={diagram.cell}
          blank="No cell"
          onChoose={(next) => edit('Change cell', (root) => setField(root, 'cell', next))}
        />
        <Faults problems={facts.problems.filter(({ block, param }) => !block && param === 'cell')} />
        <p className="muted">
          Formulas read its values as cell.capacity or cell.negative.thickness. Drop a BPX file on the window to use it.
        </p>
        {cell?.notes.map((note) => (
          <p key={note} className="muted">
            {note}
          </p>
        ))}
        {cell && (
          <input
            className="input"
            type="search"
            placeholder="Search the values"
            value={query}
            onChange={({ target }) => setQuery(target.value)}
          />
        )}
      </div>
      {[...new Set(values.map(([name]) => partOf(name)))].map((part) => (
        <Section key={part} title={part}>
          <ul className="rows cell-values">
            {values.map(([name, value]) => partOf(name) === part && <ValueRow key={name} name={name} {...value} />)}
          </ul>
        </Section>
      ))}
    </>
  );
}
