import { Check, ChevronRight } from 'lucide-react';
import { Fragment, type KeyboardEvent, type ReactNode, useEffect, useLayoutEffect, useRef, useState } from 'react';
import type { Point } from '../layout/geometry.ts';
import { closePopup, type MenuItem, type MenuPopup, type PickerPopup, usePopup } from '../state/popup.ts';
import { search } from './search.ts';

const MOST_CHOICES_SHOWN = 200;
const EDGE = 8;

/** Puts an element's corner at a point, or as near to it as stays inside the window. */
function usePlaced(at: Point | undefined, tallest = 0) {
  const element = useRef<HTMLDivElement>(null);
  const [x, y] = at ?? [];
  useLayoutEffect(() => {
    if (!element.current) return;
    const { style, offsetWidth: width, offsetHeight: height } = element.current;
    style.left = `${Math.max(EDGE, Math.min(x ?? (innerWidth - width) / 2, innerWidth - width - EDGE))}px`;
    style.top = `${Math.max(EDGE, Math.min(y ?? 96, innerHeight - Math.max(height, tallest) - EDGE))}px`;
    (element.current.querySelector('input') ?? element.current).focus();
  }, [x, y, tallest]);
  return element;
}

function choose(run: (() => unknown) | undefined): void {
  closePopup();
  run?.();
}

function Menu({ at, items, onLeave }: MenuPopup & { onLeave?(): void }): ReactNode {
  const element = usePlaced(at);
  const [inner, setInner] = useState<MenuPopup & { onLeave(): void }>();
  const openInner = (button: HTMLElement, item: MenuItem): void => {
    const { right, top } = button.getBoundingClientRect();
    const leave = (): void => {
      setInner(undefined);
      button.focus();
    };
    setInner(item.items && { at: [right, top - 4], items: item.items, onLeave: leave });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const buttons = [...(element.current?.querySelectorAll<HTMLElement>('button:enabled') ?? [])];
    const now = buttons.indexOf(document.activeElement as HTMLElement);
    if (event.key === 'ArrowDown') buttons[(now + 1) % buttons.length]?.focus();
    if (event.key === 'ArrowRight' && buttons[now]?.ariaHasPopup) buttons[now].click();
    if (event.key === 'ArrowLeft') onLeave?.();
    if (event.key === 'ArrowUp') buttons.at(Math.max(now, 0) - 1)?.focus();
  };
  return (
    <>
      <div ref={element} className="popup menu" role="menu" tabIndex={-1} onKeyDown={onKeyDown}>
        {items.map((item, index) => (
          <Fragment key={item.title}>
            {index > 0 && item.group !== items[index - 1].group && <hr />}
            <button
              type="button"
              role="menuitem"
              aria-haspopup={item.items && 'menu'}
              disabled={item.isDisabled}
              onPointerEnter={({ currentTarget }) => openInner(currentTarget, item)}
              onClick={({ currentTarget }) => (item.items ? openInner(currentTarget, item) : choose(item.run))}
            >
              <span>{item.title}</span>
              {item.shortcut && <kbd>{item.shortcut}</kbd>}
              {item.isChecked && <Check />}
              {item.items && <ChevronRight />}
            </button>
          </Fragment>
        ))}
      </div>
      {inner && <Menu {...inner} />}
    </>
  );
}

function Picker({ at, prompt, choices, query: first = '' }: PickerPopup): ReactNode {
  const element = usePlaced(at, 380);
  const [query, setQuery] = useState(first);
  const [active, setActive] = useState(0);
  const found = search(choices, query, (choice) => choice).slice(0, MOST_CHOICES_SHOWN);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = event.key === 'ArrowDown' ? 1 : event.key === 'ArrowUp' ? -1 : 0;
    if (step || event.key === 'Enter') event.preventDefault();
    if (event.key === 'Enter') choose(found[active]?.run);
    if (!step) return;
    const next = (active + step + found.length) % found.length;
    setActive(next);
    element.current?.querySelectorAll('[role=option]')[next]?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <div ref={element} className={`popup picker ${at ? '' : 'wide'}`}>
      <input
        aria-label={prompt}
        placeholder={prompt}
        spellCheck={false}
        value={query}
        onKeyDown={onKeyDown}
        onChange={({ target }) => {
          setQuery(target.value);
          setActive(0);
        }}
      />
      <div role="listbox">
        {[...found.entries()].map(([index, { title, detail, aside, icon, run }]) => (
          <button
            key={index}
            type="button"
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            onPointerMove={() => setActive(index)}
            onClick={() => choose(run)}
          >
            {icon}
            <span>
              <b>{title}</b>
              {detail && <small>{detail}</small>}
            </span>
            <kbd>{aside}</kbd>
          </button>
        ))}
        {found.length === 0 && <p className="muted">Nothing matches.</p>}
      </div>
    </div>
  );
}

/** The open menu or list. Escape or a press elsewhere closes it. */
export function Popup(): ReactNode {
  const { popup } = usePopup();
  useEffect(() => {
    if (!popup) return undefined;
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true };
    const isInside = ({ target }: Event): boolean => !!(target as Element).closest('.popup, .menu-bar');
    window.addEventListener('pointerdown', (event) => isInside(event) || closePopup(), options);
    const onKeyDown = (event: globalThis.KeyboardEvent): void => {
      if (event.key !== 'Escape') return;
      event.preventDefault();
      closePopup();
    };
    window.addEventListener('keydown', onKeyDown, options);
    return () => listening.abort();
  }, [popup]);
  if (!popup) return null;
  return 'items' in popup ? <Menu key={popup.at.join()} {...popup} /> : <Picker key={popup.prompt} {...popup} />;
}
