import { readSource, useSurroundings } from '../files/sources.ts';
import { Engine } from '../worker/engine.ts';

const around = { surroundings: useSurroundings.getState, readFile: readSource };

// A worker each, so that no run holds up the checking of an edit, and no study a run.
export const inspector = new Engine({ ...around, timeLimitMs: 30_000 });
export const runner = new Engine(around);
export const analyst = new Engine(around);
