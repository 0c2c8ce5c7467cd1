import { describeProblem, InputError, SolverError } from '../core/problems.ts';

export const EXIT = { solverFailed: 1, badInput: 2, defect: 70, SIGINT: 130, SIGTERM: 143 } as const;

const MOST_SHOWN = 50;

/** Names and messages come from files, so they may not steer the terminal. */
export const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, '?');

export const tell = (text: string): void => console.error(printable(text));

/** Says what went wrong on standard error, and sets the exit status. */
export function reportFailure(error: unknown): void {
  if (error instanceof InputError) {
    const { problems } = error;
    for (const problem of problems.slice(0, MOST_SHOWN)) tell(`error: ${describeProblem(problem)}`);
    if (problems.length > MOST_SHOWN) tell(`There are ${problems.length - MOST_SHOWN} more errors.`);
    process.exitCode = EXIT.badInput;
  } else if (error instanceof SolverError) {
    tell(`error: ${error.message}`);
    process.exitCode = EXIT.solverFailed;
  } else {
    tell(`Cellwire itself has failed. Please report this, with the diagram.\n${(error as Error)?.stack ?? error}`);
    process.exitCode = EXIT.defect;
  }
}
