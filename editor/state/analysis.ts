import { create } from 'zustand';
import type { Diagram } from '../../core/diagram.ts';
import type { Problem } from '../../core/problems.ts';
import type { Facts, TypeDescription } from './descriptions.ts';

/** What the worker has found out. The shell writes it, and the canvas and panels read it. */
export interface AnalysisState {
  /** With custom blocks and the user's own subsystems, which are listed under their paths. */
  readonly library: ReadonlyMap<string, TypeDescription>;
  readonly facts: Facts;
  /** The diagram that `facts` are of. They trail the document by a moment. */
  readonly inspected?: Diagram;
  /** Why the last run failed. */
  readonly runProblems: readonly Problem[];
}

export const useAnalysis = create<AnalysisState>(() => ({
  library: new Map(),
  facts: { problems: [], blocks: new Map() },
  runProblems: [],
}));
