import { type ReactNode, useRef, useState } from 'react';
import type { Json } from '../../core/diagram.ts';
import { usePreview } from '../state/preview.ts';
import type { Binding } from './binding.ts';
import { type Dial, dialFor } from './values.ts';

const STEPS = 200;

interface Props {
  readonly binding: Binding;
  /** In SI. */
  readonly now: number;
  readonly unit?: string;
  /** With the value under the thumb. */
  onSlide(value: Json): void;
  onCommit(value: Json): void;
}

/** Previews values while it is dragged, and makes one edit when it is let go. */
export function Slider({ binding, now, unit, onSlide, onCommit }: Props): ReactNode {
  const { name, param, value, runName } = binding;
  // The scale is kept for as long as the value is the slider's own, so the thumb stays where it was left.
  const [held, setHeld] = useState<{ dial: Dial; position: number; written: Json }>();
  const isSliding = useRef(false);
  const own = held && (isSliding.current || held.written === value) ? held : undefined;
  const dial = own?.dial ?? dialFor(value, now, { ...param, name, unit });
  if (!dial || !runName) return null;

  const release = (): void => {
    if (!isSliding.current || !held) return;
    isSliding.current = false;
    onCommit(held.written);
    usePreview.setState({ set: {} });
  };
  return (
    <input
      type="range"
      className="slider"
      aria-label={`Slide ${name}`}
      max={STEPS}
      value={Math.round(STEPS * (own?.position ?? dial.positionOf(now)))}
      onChange={({ target }) => {
        const position = target.valueAsNumber / STEPS;
        const [written, exact] = dial.write(dial.valueAt(position));
        isSliding.current = true;
        setHeld({ dial, position, written });
        onSlide(written);
        usePreview.setState({ set: { [runName]: exact } });
      }}
      onPointerUp={release}
      onKeyUp={release}
      onBlur={release}
    />
  );
}
