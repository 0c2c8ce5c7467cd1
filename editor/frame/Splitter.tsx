import type { ReactNode } from 'react';

interface Props {
  readonly label: string;
  /** The pane that it sizes lies against the window's right or bottom edge. */
  readonly edge: 'right' | 'bottom';
  readonly size: number;
  onResize(size: number): void;
}

const SMALLEST = { right: 300, bottom: 140 };
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: 20, ArrowUp: 20, ArrowRight: -20, ArrowDown: -20 };

export function Splitter({ label, edge, size, onResize }: Props): ReactNode {
  const whole = (): number => (edge === 'right' ? innerWidth : innerHeight);
  const resize = (wanted: number): void => onResize(Math.max(SMALLEST[edge], Math.min(wanted, 0.8 * whole())));
  return (
    <hr
      className={`splitter ${edge}`}
      tabIndex={0}
      aria-label={label}
      aria-valuenow={size}
      aria-orientation={edge === 'right' ? 'vertical' : 'horizontal'}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX, clientY }) => {
        if (currentTarget.hasPointerCapture(pointerId)) resize(whole() - (edge === 'right' ? clientX : clientY));
      }}
      onKeyDown={(event) => {
        if (!KEY_STEPS[event.key]) return;
        event.preventDefault();
        resize(size + KEY_STEPS[event.key]);
      }}
    />
  );
}
