import { create } from 'zustand';

export type MenuName = 'File' | 'Edit' | 'Diagram' | 'View' | 'Run' | 'Help';

/** Something that a user can do. Menus, shortcuts and the command search are all made from the table of these. */
export interface Command {
  readonly id: string;
  readonly title: string;
  readonly menu?: MenuName;
  /** Commands of one group stand together in their menu. */
  readonly group?: string;
  /** Such as `Mod+Shift+S`, where `Mod` is Ctrl, or Command on a Mac. Menus show the first. */
  readonly keys?: readonly string[];
  /** Its keys work while a text field has the focus too. */
  readonly whileTyping?: boolean;
  enabled?(): boolean;
  run(): unknown;
}

export const useCommands = create<{ readonly commands: ReadonlyMap<string, Command> }>(() => ({ commands: new Map() }));

/** Adds commands, or replaces those with the same id. */
export function registerCommands(added: readonly Command[]): void {
  useCommands.setState(({ commands }) => ({
    commands: new Map([...commands, ...added.map((command) => [command.id, command] as const)]),
  }));
}

export const isEnabled = (command: Command): boolean => command.enabled?.() ?? true;

export function runCommand(id: string): void {
  const command = useCommands.getState().commands.get(id);
  if (command && isEnabled(command)) command.run();
}
