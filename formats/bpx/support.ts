import { isJsonObject, type Json } from '../../core/diagram.ts';
import { InputError, type Problem, quote } from '../../core/problems.ts';
import { type BpxDocument, showPath } from './document.ts';
import { PARAMETERS } from './fields.ts';

const NEWEST_MAJOR_VERSION = 1;

export function checkHeader(document: BpxDocument): void {
  const version = document.peek(['Header', 'BPX']);
  if (version === undefined || document.peek([PARAMETERS]) === undefined) {
    throw new InputError(`This is not a BPX file: it needs ${showPath(['Header', 'BPX'])} and "${PARAMETERS}".`);
  }
  const text = typeof version === 'object' ? JSON.stringify(version) : String(version);
  const major = /^\s*v?(\d+)(?:\.|\s*$)/i.exec(text)?.[1];
  if (major === undefined || Number(major) > NEWEST_MAJOR_VERSION) {
    throw new InputError(`BPX version ${quote(text)} is not supported: only 0.x and 1.x are.`);
  }
  document.take(['Header']);
}

const isZero = (json: Json | undefined): boolean =>
  isJsonObject(json) ? Object.values(json).every((item) => item === 0) : !json;

/** The parts of a file that would change its results, and that no model takes in. */
export function unsupportedParts(document: BpxDocument): Problem[] {
  const section = ['State', 'Degradation'];
  return document
    .keys(section)
    .map((key) => [...section, key])
    .filter((path) => !isZero(document.peek(path)))
    .map((path) => ({
      message: `${showPath(path)}: a degraded state is not supported.`,
      hint: 'Remove it to run the fresh cell.',
    }));
}
