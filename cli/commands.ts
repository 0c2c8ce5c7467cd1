import type { Command } from 'commander';

/** Each command, in the order of the help. Only the one that is asked for is loaded. */
export const COMMANDS: Readonly<Record<string, () => Promise<(program: Command) => void>>> = {
  run: async () => (await import('./run.ts')).addRunCommand,
  check: async () => (await import('./check.ts')).addCheckCommand,
  blocks: async () => (await import('./blocks.ts')).addBlocksCommand,
  import: async () => (await import('./import.ts')).addImportCommand,
  linearize: async () => (await import('./linear/linearize.ts')).addLinearizeCommand,
  impedance: async () => (await import('./linear/impedance.ts')).addImpedanceCommand,
  reduce: async () => (await import('./reduce.ts')).addReduceCommand,
  fit: async () => (await import('./fit/command.ts')).addFitCommand,
  sensitivity: async () => (await import('./sensitivity.ts')).addSensitivityCommand,
  sweep: async () => (await import('./sweep/command.ts')).addSweepCommand,
  'sweep-task': async () => (await import('./sweep/task.ts')).addSweepTaskCommand,
  edit: async () => (await import('./edit.ts')).addEditCommand,
};
