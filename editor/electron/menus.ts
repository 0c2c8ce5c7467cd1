import type { MenuItemConstructorOptions as Item } from 'electron';
import type { MenuEntry } from './bridge.ts';

export interface MenuContext {
  readonly isMac: boolean;
  readonly recent: readonly string[];
  run(id: string): void;
  open(path: string): void;
}

const ORDER = ['File', 'Edit', 'Diagram', 'View', 'Run', 'Help'];
const SEPARATOR: Item = { type: 'separator' };
/** These raise the page's own clipboard events, for blocks and for text alike. */
const CLIPBOARD_ROLES = new Map<string | undefined, Item['role']>([
  ['Mod+X', 'cut'],
  ['Mod+C', 'copy'],
  ['Mod+V', 'paste'],
]);

/** An ampersand in a label would mark a mnemonic. */
const literal = (text: string): string => text.replaceAll('&', '&&');

function itemOf({ id, title, key }: MenuEntry, { run }: MenuContext): Item {
  const role = CLIPBOARD_ROLES.get(key);
  if (role) return { role };
  // The page handles every key itself, so a shortcut is only shown; and a bare key must stay free for typing.
  const isShortcut = key !== undefined && /^(Mod\+|F\d)/.test(key);
  const accelerator = isShortcut ? key.replace('Mod', 'CmdOrCtrl').replace('Arrow', '') : undefined;
  return { label: literal(title), accelerator, registerAccelerator: false, click: () => run(id) };
}

/** The native menu bar, from the page's table of commands. */
export function menuTemplate(entries: readonly MenuEntry[], context: MenuContext): Item[] {
  const { isMac, recent, open } = context;
  const recentItems = recent.map((path) => ({ label: literal(path), click: () => open(path) }));
  const extras: Record<string, Item[]> = {
    File: [
      { label: 'Open recent', enabled: recent.length > 0, submenu: recentItems },
      SEPARATOR,
      { role: isMac ? 'close' : 'quit' },
    ],
    View: [{ role: 'togglefullscreen' }],
    Help: isMac ? [] : [{ role: 'about' }],
  };
  const menus = ORDER.map((label) => {
    const own = entries.filter(({ menu }) => menu === label);
    const groups = [...new Set(own.map(({ group }) => group))].map((name) =>
      own.filter(({ group }) => group === name).map((entry) => itemOf(entry, context)),
    );
    const parts = [...groups, extras[label] ?? []].filter((items) => items.length > 0);
    return { label, submenu: parts.flatMap((items, i) => (i === 0 ? items : [SEPARATOR, ...items])) };
  }).filter(({ submenu }) => submenu.length > 0);
  return isMac ? [{ role: 'appMenu' }, ...menus, { role: 'windowMenu' }] : menus;
}
