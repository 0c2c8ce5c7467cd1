import { type Command, isEnabled, useCommands } from '../state/commands.ts';
import { type MenuItem, showPopup } from '../state/popup.ts';
import { showKeys } from './keys.ts';

/** Commands as they stand now, for a menu. Those of one group come together. */
export function itemsOf(isWanted: (id: string, command: Command) => boolean): MenuItem[] {
  const commands = [...useCommands.getState().commands.values()].filter((command) => isWanted(command.id, command));
  const groups = commands.map(({ group }) => group);
  return commands
    .sort((a, b) => groups.indexOf(a.group) - groups.indexOf(b.group))
    .map((command) => ({
      title: command.title,
      group: command.group,
      shortcut: showKeys(command.keys?.[0]),
      isDisabled: !isEnabled(command),
      run: () => command.run(),
    }));
}

export function searchCommands(): void {
  const items = itemsOf((id, { menu }) => menu !== undefined && id !== 'commands').filter((item) => !item.isDisabled);
  const choices = items.map(({ title, shortcut, run }) => ({ title, aside: shortcut, run: () => run?.() }));
  showPopup({ prompt: 'Search the commands', choices });
}
