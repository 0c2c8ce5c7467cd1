import { Plus, SquareFunction, X } from 'lucide-react';
import type { ClipboardEvent, ReactNode } from 'react';
import type { Curve } from '../../core/cell.ts';
import { isJsonObject, type Json } from '../../core/diagram.ts';
import { showUnit } from '../layout/shapes.ts';
import { notify } from '../state/notices.ts';
import type { EditorProps } from './binding.ts';
import { Button, IconButton } from './parts.tsx';
import { TextInput } from './TextInput.tsx';
import { showNumber } from './values.ts';

const MOST_ROWS_SHOWN = 200;

export function isCurve(value: Json | undefined): boolean {
  const isList = (list: Json): boolean => Array.isArray(list) && list.every((item) => typeof item === 'number');
  return isJsonObject(value) && isList(value.x) && isList(value.y) && value.z === undefined;
}

const readCell = (text: string): number =>
  text.trim() ? Number(text.replace(',', '.').replace('−', '-')) : Number.NaN;

/** Two columns as a spreadsheet or a CSV file has them. Lines that are not two numbers, such as a header, are skipped. */
export function readColumns(text: string): Curve {
  const separator = [/\t/, /;/, /,/].find((mark) => mark.test(text)) ?? /\s+/;
  const rows = text
    .split(/\r?\n/)
    .map((line) => line.trim().split(separator).map(readCell))
    .filter(([x, y]) => Number.isFinite(x) && Number.isFinite(y));
  return { x: rows.map(([x]) => x), y: rows.map(([, y]) => y) };
}

export function Sparkline({ x, y }: Curve): ReactNode {
  const range = (values: readonly number[]) => [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const [[left, right], [low, high]] = [range(x), range(y)];
  const points = x.map(
    (_, i) => `${(100 * (x[i] - left)) / (right - left || 1)},${100 - (100 * (y[i] - low)) / (high - low || 1)}`,
  );
  if (x.length < 2 || x.length !== y.length) return null;
  return (
    <figure className="sparkline">
      <svg viewBox="0 -4 100 108" preserveAspectRatio="none" aria-hidden="true">
        <polyline points={points.join(' ')} />
      </svg>
      <figcaption>
        {showNumber(low, 3)} to {showNumber(high, 3)}, over {showNumber(left, 3)} to {showNumber(right, 3)}
      </figcaption>
    </figure>
  );
}

/** A curve as rows of points. Pasting two columns replaces them all. */
export function TableEditor({ binding, id, onCommit }: EditorProps): ReactNode {
  const { name, param } = binding;
  const table = (binding.value ?? param.default) as unknown as Curve;
  const { x, y } = table;
  const change = (columns: Partial<Curve>): void => onCommit({ ...table, ...columns });
  const onPaste = (event: ClipboardEvent): void => {
    const pasted = readColumns(event.clipboardData.getData('text'));
    if (pasted.x.length < 2) return;
    event.preventDefault();
    change(pasted);
  };
  const cell = (column: 'x' | 'y', row: number): ReactNode => (
    <TextInput
      label={`${name} ${column} ${row + 1}`}
      text={`${table[column][row] ?? ''}`}
      onDone={(text) => {
        if (Number.isFinite(readCell(text))) change({ [column]: table[column].toSpliced(row, 1, readCell(text)) });
        else notify('A table holds numbers only.', 'error');
      }}
    />
  );
  const nextX = Number((2 * (x.at(-1) ?? 0) - (x.at(-2) ?? (x.at(-1) ?? 0) - 1)).toPrecision(12));
  return (
    <>
      <Sparkline x={x} y={y} />
      <div id={id} className="pairs points" onPaste={onPaste}>
        <small>{param.args?.[0] ?? 'x'}</small>
        <small>{showUnit(param.unit) || 'y'}</small>
        <span />
        {[...x.slice(0, MOST_ROWS_SHOWN).keys()].map((row) => (
          <div key={row}>
            {cell('x', row)}
            {cell('y', row)}
            <IconButton
              icon={X}
              label={`Remove row ${row + 1}`}
              onClick={() => change({ x: x.toSpliced(row, 1), y: y.toSpliced(row, 1) })}
            />
          </div>
        ))}
      </div>
      <small className="muted">
        {x.length > MOST_ROWS_SHOWN && `The first ${MOST_ROWS_SHOWN} of ${x.length} rows. `}Paste two columns to replace
        the table.
      </small>
      <div className="buttons">
        <Button icon={Plus} label="Add row" onClick={() => change({ x: [...x, nextX], y: [...y, y.at(-1) ?? 0] })} />
        {param.kind === 'function' && (
          <Button icon={SquareFunction} label="Use a formula" onClick={() => onCommit(y[0] ?? 0)} />
        )}
      </div>
    </>
  );
}
