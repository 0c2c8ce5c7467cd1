const IS_MAC = /Mac/.test(navigator.platform);

/** A key press as a command's `keys` would name it. */
export function keysOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const isCommand = IS_MAC ? metaKey : ctrlKey;
  // On a keyboard with no Latin letters, shortcuts go by the key's place.
  const name = isCommand && key > '~' ? code.replace(/^Key|^Digit/, '') : key.length === 1 ? key.toUpperCase() : key;
  const isSymbol = /^[^A-Z]$/.test(name);
  return [isCommand && 'Mod', altKey && 'Alt', shiftKey && !isSymbol && 'Shift', name].filter(Boolean).join('+');
}

export function showKeys(keys: string | undefined): string | undefined {
  const text = keys?.replace('ArrowUp', '↑');
  return IS_MAC ? text?.replace('Mod+', '⌘').replace('Shift+', '⇧').replace('Alt+', '⌥') : text?.replace('Mod', 'Ctrl');
}
