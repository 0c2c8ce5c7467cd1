import { useMemo } from 'react';
import { wireId } from '../../core/edits/index.ts';
import type { Problem } from '../../core/problems.ts';
import { useAnalysis } from './analysis.ts';
import { useDrawing } from './drawing.ts';

export const sentenceOf = ({ message, hint }: Problem): string => (hint ? `${message} ${hint}` : message);

/** Faults of the document, then why its last run failed. */
export function useProblems(): readonly Problem[] {
  const { problems } = useAnalysis((analysis) => analysis.facts);
  const runProblems = useAnalysis((analysis) => analysis.runProblems);
  return useMemo(() => {
    const known = new Set(problems.map(({ block, message }) => `${block} ${message}`));
    return [...problems, ...runProblems.filter(({ block, message }) => !known.has(`${block} ${message}`))];
  }, [problems, runProblems]);
}

/** A path as the diagram under `prefix` would write it, or undefined if it lies elsewhere. */
export function below(prefix: string, path: string | undefined): string | undefined {
  if (!prefix) return path;
  return path?.startsWith(`${prefix}.`) ? path.slice(prefix.length + 1) : undefined;
}

export interface Marks {
  /** A subsystem has the problems of all that is inside it. */
  readonly blocks: ReadonlyMap<string, readonly Problem[]>;
  readonly wires: ReadonlyMap<string, readonly Problem[]>;
}

export function marksUnder(prefix: string, problems: readonly Problem[]): Marks {
  const marks = { blocks: new Map<string, Problem[]>(), wires: new Map<string, Problem[]>() };
  const mark = (kind: keyof Marks, id: string, problem: Problem): unknown =>
    marks[kind].set(id, [...(marks[kind].get(id) ?? []), problem]);
  for (const problem of problems) {
    const [from, to] = (problem.wire ?? []).map((end) => below(prefix, end));
    const isOnWire = from?.split('.').length === 2 && to?.split('.').length === 2;
    const path = below(prefix, problem.block) ?? (isOnWire ? undefined : to);
    if (isOnWire) mark('wires', wireId([from, to]), problem);
    if (path) mark('blocks', /^(?:in|out)puts$/.test(path) ? `${path}.${problem.port}` : path.split('.')[0], problem);
  }
  return marks;
}

/** The problems of the open diagram's blocks and wires. */
export function useMarks(): Marks {
  const problems = useProblems();
  const prefix = useDrawing(({ level }) => level.prefix);
  const ofModel = useDrawing(({ level }) => (level.isInModel ? level.facts.problems : undefined));
  return useMemo(() => marksUnder(prefix, ofModel ?? problems), [prefix, ofModel, problems]);
}
