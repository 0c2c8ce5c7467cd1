import { type ReactNode, useRef, useState } from 'react';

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
  return (
    <Element
      {...rest}
      className={`input ${className}`}
      aria-label={label}
      aria-invalid={isInvalid}
      spellCheck={false}
      value={draft ?? text}
      onChange={({ target }) => {
        setDraft(target.value);
        onType?.(target.value);
      }}
      onBlur={finish}
      onKeyDown={(event) => {
        isGivenUp.current = event.key === 'Escape';
        if (!isGivenUp.current && (event.key !== 'Enter' || (isMultiline && !event.ctrlKey && !event.metaKey))) return;
        event.preventDefault();
        event.currentTarget.blur();
      }}
    />
  );
}
