// Small pieces that the panels are built from.
import katex from 'katex';
import 'katex/dist/katex.min.css';
import type { LucideIcon } from 'lucide-react';
import { type MouseEvent, type ReactNode, useLayoutEffect, useRef } from 'react';
import type { Problem } from '../../core/problems.ts';
import { type MenuItem, showPopup } from '../state/popup.ts';
import { sentenceOf } from '../state/problems.ts';

export function Section({
  title,
  isClosed,
  children,
}: {
  title: string;
  isClosed?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <details className="panel-section" open={!isClosed}>
      <summary>{title}</summary>
      <div className="stack">{children}</div>
    </details>
  );
}

interface IconButtonProps {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly isPressed?: boolean;
  readonly isDisabled?: boolean;
  onClick(event: MouseEvent<HTMLElement>): unknown;
}

export function IconButton({ icon: Icon, label, isPressed, isDisabled, onClick }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      className="icon-button"
      title={label}
      aria-label={label}
      aria-pressed={isPressed}
      disabled={isDisabled}
      onClick={onClick}
    >
      <Icon />
    </button>
  );
}

export function Button({ icon: Icon, label, onClick }: Omit<IconButtonProps, 'isPressed' | 'isDisabled'>): ReactNode {
  return (
    <button type="button" className="button" onClick={onClick}>
      <Icon />
      {label}
    </button>
  );
}

/** A click handler that opens a menu under what was clicked. */
export const dropping =
  (items: readonly MenuItem[]) =>
  ({ currentTarget }: MouseEvent<HTMLElement>): void => {
    const { left, bottom } = currentTarget.getBoundingClientRect();
    showPopup({ at: [left, bottom + 2], items });
  };

interface SelectProps {
  readonly id?: string;
  readonly label?: string;
  readonly value: string;
  /** A value that is not among them is offered too. */
  readonly options: readonly string[];
  /** What the empty value is called. */
  readonly blank?: string;
  onChoose(value: string): unknown;
}

export function Select({ id, label, value, options, blank = 'Choose…', onChoose }: SelectProps): ReactNode {
  return (
    <select
      id={id}
      aria-label={label}
      className="input"
      value={value}
      onChange={({ target }) => onChoose(target.value)}
    >
      {[...new Set([...options, value])].map((option) => (
        <option key={option} value={option}>
          {option || blank}
        </option>
      ))}
    </select>
  );
}

/** What a text field offers when its `list` is this `id`. */
export function Suggestions({ id, names }: { readonly id: string; readonly names: readonly string[] }): ReactNode {
  return (
    <datalist id={id}>
      {[...new Set(names)].map((name) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}

/** Help text, with what stands in backticks set as code. */
export const Prose = ({ text }: { readonly text: string }): ReactNode =>
  [...text.split('`').entries()].map(([index, piece]) => (index % 2 ? <code key={index}>{piece}</code> : piece));

export function Faults({ problems }: { readonly problems: readonly Problem[] }): ReactNode {
  return [...new Set(problems.map(sentenceOf))].map((sentence) => (
    <p key={sentence} className="fault">
      {sentence}
    </p>
  ));
}

/** LaTeX, typeset and shrunk to fit. KaTeX builds elements, and without `trust` makes no links or HTML. */
export function Equation({ latex }: { readonly latex: string }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const box = element.current;
    if (!box) return;
    katex.render(`\\displaystyle ${latex}`, box, { throwOnError: false, strict: false, maxSize: 10 });
    box.style.fontSize = '';
    if (box.scrollWidth > box.clientWidth)
      box.style.fontSize = `${Math.max(0.7, (0.97 * box.clientWidth) / box.scrollWidth)}em`;
  }, [latex]);
  return <div ref={element} className="equation" />;
}
