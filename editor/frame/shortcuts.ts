import { flushSync } from 'react-dom';
import { offerBlocks } from '../actions/adding.tsx';
import { pasteText } from '../actions/clipboard.ts';
import { isEnabled, useCommands } from '../state/commands.ts';
import { usePopup } from '../state/popup.ts';
import { useView } from '../state/view.ts';
import { keysOf } from './keys.ts';

function isTyping({ target }: Event): boolean {
  return target instanceof Element && target.matches('textarea, input:not([type=range], [type=checkbox])');
}

/** These take plain keys for themselves, but leave shortcuts alone. */
function usesPlainKey({ target, key }: KeyboardEvent): boolean {
  return target instanceof Element && target.matches(key === 'Enter' ? 'button, summary, select' : 'select, input');
}

const isCovered = (): boolean =>
  usePopup.getState().popup !== undefined || document.querySelector('dialog[open], [role=dialog]') !== null;

function onKeyDown(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.isComposing || isCovered()) return;
  const keys = keysOf(event);
  const isPlain = !event.ctrlKey && !event.metaKey && !event.altKey;
  const isTaken = isTyping(event) || (isPlain && usesPlainKey(event));
  // A paste waits for its own event, which needs no permission to read the clipboard.
  if (keys === 'Mod+V' || (keys === 'Mod+C' && String(getSelection()))) return;
  const command = [...useCommands.getState().commands.values()].find((candidate) => candidate.keys?.includes(keys));
  if (command && (command.whileTyping || !isTaken)) {
    event.preventDefault();
    // Leaving a field saves what was typed, which a run or a save must see.
    if (isTyping(event)) (event.target as HTMLElement).blur();
    if (isEnabled(command)) command.run();
  } else if (isPlain && !isTaken && /^\p{L}$/u.test(event.key) && useView.getState().page === 'editor') {
    event.preventDefault();
    flushSync(() => offerBlocks({ query: event.key }));
  }
}

function onPaste(event: ClipboardEvent): void {
  if (isTyping(event) || isCovered() || useView.getState().page !== 'editor') return;
  pasteText(event.clipboardData?.getData('text') ?? '');
}

export function listenForShortcuts(): void {
  window.addEventListener('keydown', onKeyDown);
  window.addEventListener('paste', onPaste);
}
