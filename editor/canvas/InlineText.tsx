import type { ReactNode } from 'react';
import { useView } from '../state/view.ts';

interface Props {
  readonly label: string;
  readonly text: string;
  /** Enter then starts a new line, and a click elsewhere ends the typing. */
  readonly isMultiline?: boolean;
  onDone(text: string): void;
}

function takeFocus(field: HTMLTextAreaElement | null): void {
  field?.focus({ preventScroll: true });
  field?.select();
}

/** Text being typed on the canvas, in the place of a name, a label or a note. */
export function InlineText({ label, text, isMultiline, onDone }: Props): ReactNode {
  return (
    <textarea
      ref={takeFocus}
      className={`inline-text nodrag nopan nowheel ${isMultiline ? 'multiline' : ''}`}
      aria-label={label}
      rows={1}
      spellCheck={false}
      defaultValue={text}
      onDoubleClick={(event) => event.stopPropagation()}
      onKeyDown={(event) => {
        const { key, currentTarget: field } = event;
        if (key === 'Escape') field.value = text;
        if (key === 'Escape' || (key === 'Enter' && (!isMultiline || event.ctrlKey || event.metaKey))) {
          event.preventDefault();
          field.blur();
        }
      }}
      onBlur={({ currentTarget: field }) => {
        useView.setState({ renaming: undefined });
        if (field.value.trim() !== text) onDone(field.value.trim());
      }}
    />
  );
}
