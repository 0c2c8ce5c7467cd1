import { readSource, useSurroundings } from '../files/sources.ts';
import { Engine } from '../worker/engine.ts';

const around = { surroundings: useSurroundings.getState, readFile: readSource };

// Two workers, so that no run can hold up the checking of an edit.
export const inspector = new Engine({ ...around, timeLimitMs: 30_000 });
export const runner = new Engine(around);
