import type { ReactNode } from 'react';
import { BUILT_IN_SCOPE } from '../../core/expression/scope.ts';
import { search } from '../frame/search.ts';
import type { Level } from '../state/level.ts';
import { shell } from '../state/shell.ts';
import { topOf } from './binding.ts';

const MOST_SHOWN = 7;
/** The name that ends a formula. After a number it would be a unit. */
const LAST_NAME = /(?<=^|[-+*/^(,[<>=]\s*)\p{L}[\p{L}\d_.]+$/u;

/** The names that a formula in a diagram can use. */
export async function namesInScope(level: Level): Promise<string[]> {
  const { cell } = topOf(level).diagram;
  // A cell that cannot be read is among the diagram's problems already.
  const read = cell ? await shell.readCell(cell).catch(() => undefined) : undefined;
  return [
    ...level.scopes.flatMap(({ params = {} }) => Object.keys(params)),
    ...Object.keys(read?.values ?? {}).map((name) => `cell.${name}`),
    ...BUILT_IN_SCOPE.names(),
  ];
}

/** The names that the last word of a text could be the start or a part of. Of equals, the shortest is first. */
export function completionsOf(text: string, names: readonly string[]): string[] {
  const word = LAST_NAME.exec(text)?.[0];
  return !word || names.includes(word)
    ? []
    : search(
        names.toSorted((a, b) => a.length - b.length),
        word,
        (title) => ({ title }),
      ).slice(0, MOST_SHOWN);
}

export const completed = (text: string, name: string): string => text.replace(LAST_NAME, name);

interface Props {
  readonly names: readonly string[];
  readonly active: number;
  onChoose(name: string): void;
}

export function Completions({ names, active, onChoose }: Props): ReactNode {
  return (
    <div className="popup completions" role="listbox">
      {names.map((name, index) => (
        <button
          key={name}
          type="button"
          role="option"
          tabIndex={-1}
          aria-selected={index === active}
          // The field keeps the focus.
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => onChoose(name)}
        >
          <span>{name}</span>
          {index === active && <kbd>Tab</kbd>}
        </button>
      ))}
    </div>
  );
}
