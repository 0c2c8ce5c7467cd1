import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { Completions, completed, completionsOf } from './Completions.tsx';

interface Props {
  readonly text: string;
  readonly id?: string;
  readonly label?: string;
  readonly placeholder?: string;
  readonly className?: string;
  readonly isInvalid?: boolean;
  /** Enter then starts a new line. */
  readonly isMultiline?: boolean;
  /** The id of a list of suggestions. */
  readonly list?: string;
  /** The names that a formula can be completed with. */
  loadNames?(): Promise<readonly string[]>;
  onType?(text: string): void;
  /** Also called with the old text when the typing is given up, if `onType` is there to have seen it. */
  onDone(text: string): void;
}

/** Takes effect on Enter or on leaving it; Escape goes back. Long text wraps, unless there are suggestions. */
export function TextInput({
  text,
  label,
  className = '',
  isInvalid,
  isMultiline,
  loadNames,
  onType,
  onDone,
  ...rest
}: Props): ReactNode {
  const [draft, setDraft] = useState<string>();
  const isGivenUp = useRef(false);
  const Element = rest.list ? 'input' : 'textarea';
  const finish = (): void => {
    const typed = isGivenUp.current ? text : (draft ?? text);
    if (typed !== text || (draft !== undefined && onType)) onDone(typed);
    isGivenUp.current = false;
    setDraft(undefined);
  };
  const [names, setNames] = useState<readonly string[]>([]);
  const [active, setActive] = useState(0);
  const offered = completionsOf(draft ?? '', names);
  const type = (typed: string): void => {
    setDraft(typed);
    setActive(0);
    onType?.(typed);
  };
  const complete = (name: string): void => type(completed(draft ?? '', name));
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const { key } = event;
    const step = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? -1 : 0;
    isGivenUp.current = key === 'Escape';
    if (offered.length > 0 && step) setActive((active + step + offered.length) % offered.length);
    else if (offered.length > 0 && (key === 'Tab' || (key === 'Enter' && active > 0))) complete(offered[active]);
    else if (key === 'Escape' || (key === 'Enter' && !isMultiline)) event.currentTarget.blur();
    else return;
    // With Ctrl, Enter goes on to run the diagram.
    if (!event.ctrlKey && !event.metaKey) event.preventDefault();
  };
  return (
    <>
      <Element
        {...rest}
        className={`input ${className}`}
        aria-label={label}
        aria-invalid={isInvalid}
        spellCheck={false}
        value={draft ?? text}
        onChange={({ target }) => type(target.value)}
        onFocus={() => loadNames?.().then(setNames)}
        onBlur={finish}
        onKeyDown={onKeyDown}
      />
      {offered.length > 0 && <Completions names={offered} active={active} onChoose={complete} />}
    </>
  );
}
