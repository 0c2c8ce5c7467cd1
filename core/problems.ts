import { distance } from 'fastest-levenshtein';

/** Where a problem is. Every field is optional, and the editor uses them to mark and open the place. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  /** The block's path from the top of the diagram, such as `cell.negativeParticle`. */
  readonly block?: string;
  readonly port?: string;
  readonly param?: string;
  /** The wire's two ends, as paths from the top of the diagram. */
  readonly wire?: readonly [from: string, to: string];
}

export interface Problem extends Place {
  readonly message: string;
  /** What to try. */
  readonly hint?: string;
}

export function describeProblem(problem: Problem): string {
  const { file, line, block, port, param, wire, message, hint } = problem;
  const source = file ? `${file}${line ? `:${line}` : ''}` : line ? `line ${line}` : '';
  const parts = [
    block && `block "${block}"`,
    port && `port "${port}"`,
    param && `parameter "${param}"`,
    !block && wire && `wire ${wire[0]} -> ${wire[1]}`,
  ];
  const text = [source, parts.filter(Boolean).join(', '), message].filter(Boolean).join(': ');
  return hint ? `${text} ${hint}` : text;
}

/** Bad input: a file, a diagram or an argument. It carries every fault that was found. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly Problem[];

  constructor(problems: string | Problem | readonly Problem[]) {
    const list = typeof problems === 'string' ? [{ message: problems }] : [problems].flat();
    super(list.map(describeProblem).join('\n'));
    this.problems = list;
  }

  /** The same faults, with `place` filling in whatever they do not say yet. */
  at(place: Place): InputError {
    return new InputError(this.problems.map((problem) => ({ ...place, ...problem })));
  }
}

/** A valid diagram that could not be solved. */
export class SolverError extends Error {
  override readonly name = 'SolverError';

  constructor(
    readonly time: number,
    readonly problem: Problem,
  ) {
    super(`At t = ${Number(time.toPrecision(9))} s, ${describeProblem(problem)}`);
  }
}

/** Runs `work`, and adds `place` to any input error that it throws. */
export function within<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.at(place) : error;
  }
}

/** Gathers faults, so that a user sees all of them at once. */
export class ProblemList {
  readonly problems: Problem[] = [];
  private readonly seen = new Set<string>();

  add(problem: Problem): void {
    const text = describeProblem(problem);
    if (!this.seen.has(text)) this.problems.push(problem);
    this.seen.add(text);
  }

  /** The result of `work`, or undefined once its input error is noted. */
  attempt<T>(place: Place, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) this.add({ ...place, ...problem });
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.problems.length > 0) throw new InputError(this.problems);
  }
}

const LISTED_CHOICES = 12;

/** A hint for a misspelt name: the nearest candidate, or else the candidates themselves when they are few. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const choices = [...candidates];
  const typed = name.slice(0, 200).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const choice of choices) {
    const whole = choice.toLowerCase();
    const lastPart = whole.slice(whole.search(/[^/.]*$/));
    const edits = Math.min(distance(typed, whole), distance(typed, lastPart) + 0.5);
    const isAnagram = whole.length === typed.length && [...whole].sort().join('') === [...typed].sort().join('');
    const score = isAnagram ? Math.min(edits, 1) : edits;
    if (score < least) [nearest, least] = [choice, score];
  }
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return choices.length > 0 && choices.length <= LISTED_CHOICES ? `Choose from: ${choices.join(', ')}.` : undefined;
}

/** Users' text, quoted and cut short enough for a message. */
export function quote(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 77)}...` : text}"`;
}
