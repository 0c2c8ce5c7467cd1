import { describeProblem, InputError, type Problem, SolverError } from '../core/problems.ts';

export const EXIT = { solverFailed: 1, badInput: 2, defect: 70, SIGINT: 130, SIGTERM: 143 } as const;

const MOST_SHOWN = 50;
const MOST_ALIKE = 3;
const SHORT_LIST = 20;

/** Names and messages come from files, so they may not steer the terminal. */
export const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, '?');

export const tell = (text: string): void => console.error(printable(text));

/** One cause, such as a gap in the cell's file, can fault dozens of blocks, and would bury the other causes. */
function firstOfEachCause(problems: readonly Problem[]): Problem[] {
  const counts = new Map<string, number>();
  return problems.filter(({ message, hint: cause = message }) => {
    const count = (counts.get(cause) ?? 0) + 1;
    counts.set(cause, count);
    return count <= MOST_ALIKE;
  });
}

/** Says what went wrong on standard error, and sets the exit status. */
export function reportFailure(error: unknown): void {
  if (error instanceof InputError) {
    const { problems } = error;
    const shown = problems.length <= SHORT_LIST ? problems : firstOfEachCause(problems).slice(0, MOST_SHOWN);
    for (const problem of shown) tell(`error: ${describeProblem(problem)}`);
    if (shown.length < problems.length) tell(`These are ${shown.length} of ${problems.length} errors.`);
    process.exitCode = EXIT.badInput;
  } else if (error instanceof SolverError) {
    tell(`error: ${error.message}`);
    process.exitCode = EXIT.solverFailed;
  } else {
    tell(`Cellwire itself has failed. Please report this, with the diagram.\n${(error as Error)?.stack ?? error}`);
    process.exitCode = EXIT.defect;
  }
}
