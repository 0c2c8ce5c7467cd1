import type { Command } from 'commander';

/** Each command, in the order of the help. Only the one that is asked for is loaded. */
export const COMMANDS: Readonly<Record<string, () => Promise<(program: Command) => void>>> = {
  run: async () => (await import('./run.ts')).addRunCommand,
  check: async () => (await import('./check.ts')).addCheckCommand,
  blocks: async () => (await import('./blocks.ts')).addBlocksCommand,
  import: async () => (await import('./import.ts')).addImportCommand,
  reduce: async () => (await import('./reduce.ts')).addReduceCommand,
  edit: async () => (await import('./edit.ts')).addEditCommand,
};
