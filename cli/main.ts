import { Command, CommanderError } from 'commander';
import { description, version } from '../package.json';
import { COMMANDS } from './commands.ts';
import { EXIT, reportFailure } from './failure.ts';

const EXAMPLES = `
With no command, the editor opens.

Examples:
  cellwire run dfn-discharge --plot discharge.svg
  cellwire run dfn-discharge --cell my-cell.json --set cell.soc=0.8 --out result.csv
  cellwire blocks cell/dfn`;

async function main(args: readonly string[]): Promise<void> {
  if (args.length === 0) return (await import('./edit.ts')).launchDesktop();
  const program = new Command('cellwire').description(description).version(version);
  program.addHelpText('after', EXAMPLES).exitOverride();
  const needed = Object.hasOwn(COMMANDS, args[0]) ? [COMMANDS[args[0]]] : Object.values(COMMANDS);
  for (const load of needed) (await load())(program);
  await program.parseAsync(args, { from: 'user' });
}

// A reader that stops early, as `head` does, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || reportFailure(error));

main(process.argv.slice(2)).catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  else reportFailure(error);
});
