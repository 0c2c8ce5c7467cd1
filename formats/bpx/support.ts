import { isJsonObject, type Json } from '../../core/diagram.ts';
import { InputError, type Problem, quote } from '../../core/problems.ts';
import { type BpxDocument, showPath } from './document.ts';
import { ELECTRODES, PARAMETERS, type Path, USER_DEFINED } from './fields.ts';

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
  const under = (section: Path, matches: (key: string) => boolean): Path[] =>
    document
      .keys(section)
      .filter(matches)
      .map((key) => [...section, key]);
  const electrodes = Object.values(ELECTRODES).map((name) => [PARAMETERS, name]);
  const isBranch = (key: string): boolean => /lithiation/i.test(key) && /OCP/i.test(key);
  const refuse = (paths: Path[], feature: string, hint: string): Problem[] =>
    paths
      .filter((path) => !isZero(document.peek(path)))
      .map((path) => ({ message: `${showPath(path)}: ${feature} not supported.`, hint }));
  return [
    ...refuse(
      electrodes.map((electrode) => [...electrode, 'Particle']),
      'blended electrodes are',
      "Put one material's fields directly under the electrode.",
    ),
    ...refuse(
      [...electrodes, USER_DEFINED].flatMap((section) => under(section, isBranch)),
      'OCP hysteresis is',
      'Remove the branches, and give their mean as "OCP [V]".',
    ),
    ...refuse(
      under(['State', 'Degradation'], () => true),
      'a degraded state is',
      'Remove it to run the fresh cell.',
    ),
  ];
}
