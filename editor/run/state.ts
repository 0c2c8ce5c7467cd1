import { create } from 'zustand';

export interface RunState {
  readonly phase: 'idle' | 'compiling' | 'running' | 'paused';
  /** The run under way follows an edit, and was not asked for. */
  readonly following: boolean;
  /** How far it has come. */
  readonly time: number;
  readonly fraction?: number;
  /** Once there are results, they follow every edit and slider. */
  readonly live: boolean;
  /** Paths of the signals whose wires were clicked. */
  readonly probes: readonly string[];
}

export const useRun = create<RunState>(() => ({ phase: 'idle', following: false, time: 0, live: true, probes: [] }));
