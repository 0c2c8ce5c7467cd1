import { Plus, X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import type { EditorProps } from './binding.ts';
import { equationToLatex } from './latex.ts';
import { Button, dropping, Equation, IconButton } from './parts.tsx';
import { textOf } from './values.ts';

const STEP_EXAMPLES = [
  'Discharge at 1C until {cell.minVoltage} V',
  'Discharge at C/2 for 30 minutes',
  'Discharge at 10 W for 10 minutes',
  'Charge at C/2 until {cell.maxVoltage} V',
  'Hold at {cell.maxVoltage} V until C/20',
  'Rest for 10 minutes',
];

/** A numbered list of texts, such as a cycler's steps or equations. Enter adds a line, and Alt with an arrow moves one. */
export function LinesEditor({ binding, id, verdict, onDraft, onCommit }: EditorProps): ReactNode {
  const { name, param, value, suggestions = [] } = binding;
  const saved = [value ?? param.default ?? []].flat().map((line) => textOf(line));
  const [draft, setDraft] = useState<readonly string[]>();
  const lines = draft ?? saved;
  const list = useRef<HTMLOListElement>(null);
  const focusNext = useRef<number>(undefined);
  useLayoutEffect(() => {
    const field = list.current?.querySelectorAll('textarea')[focusNext.current ?? -1];
    field?.focus();
    field?.setSelectionRange(field.value.length, field.value.length);
    focusNext.current = undefined;
  });

  const filled = (all: readonly string[]): string[] => all.map((line) => line.trim()).filter(Boolean);
  const type = (next: readonly string[], focus?: number): void => {
    focusNext.current = focus;
    setDraft(next);
    onDraft(filled(next));
  };
  const save = (next = lines): void => {
    onCommit(filled(next).join('\n') === saved.join('\n') ? value : filled(next));
    setDraft(undefined);
  };
  const onKeyDown = (event: KeyboardEvent<HTMLElement>, index: number): void => {
    const other = index + (event.key === 'ArrowUp' ? -1 : event.key === 'ArrowDown' ? 1 : Number.NaN);
    if (event.ctrlKey || event.metaKey) return;
    if (event.key === 'Escape' || (event.key === 'Enter' && lines[index] === '')) event.currentTarget.blur();
    else if (event.key === 'Enter') {
      save();
      type(lines.toSpliced(index + 1, 0, ''), index + 1);
    } else if (event.key === 'Backspace' && lines[index] === '')
      type(lines.toSpliced(index, 1), Math.max(index - 1, 0));
    else if (event.altKey && other in lines) type(lines.with(index, lines[other]).with(other, lines[index]), other);
    else return;
    event.preventDefault();
  };
  const isFaulty = (index: number): boolean =>
    verdict.problems.some(
      ({ message }) => /^\w+ (\d+)\b/.exec(message)?.[1] === `${filled(lines.slice(0, index + 1)).length}`,
    );
  const addBlank = (): void => type([...lines, ''], lines.length);
  const offered = name === 'steps' ? STEP_EXAMPLES : suggestions.filter((it) => !lines.includes(it));
  const examples = offered.map((title) => ({ title, run: () => save([...lines, title]) }));

  return (
    <>
      <ol
        ref={list}
        className="lines"
        onBlur={(event) => draft && !event.currentTarget.contains(event.relatedTarget) && save()}
      >
        {[...lines.entries()].map(([index, line]) => {
          const latex = name === 'equations' ? equationToLatex(line) : undefined;
          return (
            <li key={index}>
              <textarea
                id={index === 0 ? id : undefined}
                className={`input ${name === 'steps' ? '' : 'mono'}`}
                aria-label={`${name} ${index + 1}`}
                aria-invalid={line !== '' && isFaulty(index)}
                spellCheck={false}
                value={line}
                onChange={({ target }) => type(lines.toSpliced(index, 1, ...target.value.split(/\r?\n/)))}
                onKeyDown={(event) => onKeyDown(event, index)}
              />
              <IconButton icon={X} label={`Remove line ${index + 1}`} onClick={() => save(lines.toSpliced(index, 1))} />
              {latex && <Equation latex={latex} />}
            </li>
          );
        })}
      </ol>
      <Button
        icon={Plus}
        label={name === 'steps' ? 'Add step' : 'Add'}
        onClick={
          examples.length > 0
            ? dropping([...examples, { title: 'Type your own', group: 'own', run: addBlank }])
            : addBlank
        }
      />
    </>
  );
}
