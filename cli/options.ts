// The options that every command which takes a diagram has in common.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Json, SolverSettings } from '../core/diagram.ts';
import { InputError, quote } from '../core/problems.ts';
import { parseJson } from '../formats/json.ts';
import { isFile } from './files.ts';
import { NUMBER } from './forms.ts';
import type { LoadOptions } from './load.ts';

export interface DiagramFlags {
  readonly cell?: string;
  readonly set?: readonly string[];
  readonly trust?: boolean;
}

export interface SolverFlags {
  readonly solver?: string;
  readonly step?: string;
  readonly maxStep?: string;
  readonly rtol?: string;
  readonly atol?: string;
  readonly stop?: string;
}

/** Lets an option come more than once. */
export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const addDiagramOptions = (command: Command): Command =>
  command
    .option('--cell <name|file>', "a built-in cell or a BPX file, in place of the diagram's")
    .option('--set <name=value>', 'change a parameter of the diagram, or block.parameter (repeatable)', collect)
    .option('--trust', 'run the code that the diagram lists under "modules"');

export function addSolverOptions(command: Command, { stop = true } = {}): Command {
  command
    .option('--solver <method>', 'the integration method, or auto')
    .option('--step <time>', 'the step of a fixed-step method')
    .option('--max-step <time>', 'the longest step of a variable-step method')
    .option('--rtol <number>', 'relative tolerance')
    .option('--atol <number>', 'absolute tolerance');
  return stop ? command.option('--stop <time>', 'the end time: seconds, or with a unit, as in 2h') : command;
}

/** Splits `NAME=VALUE` at its first equals sign. */
export function splitAssignment(flag: string, text: string, form = 'NAME=VALUE'): [name: string, value: string] {
  const sign = text.indexOf('=');
  const [name, value] = [text.slice(0, Math.max(sign, 0)).trim(), text.slice(sign + 1).trim()];
  if (name === '' || value === '') throw new InputError(`${flag} takes ${form}, not ${quote(text)}.`);
  return [name, value];
}

/** A value as it is typed in a shell: JSON where it is that, and otherwise text, such as a quantity or a word. */
export function readValue(text: string): Json {
  if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
  // Whoever types a path means it from the working folder, not from the diagram's.
  if (/\.[a-z]\w*$/i.test(text) && isFile(text)) return resolve(text);
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!/^(\{|\[\s*")/.test(text)) return text;
    throw new InputError({ ...error.problems[0], line: undefined, file: quote(text) });
  }
}

export function loadOptionsOf({ cell, set = [], trust }: DiagramFlags): LoadOptions {
  const pairs = set.map((text) => splitAssignment('--set', text));
  return { cell, trust, set: Object.fromEntries(pairs.map(([name, value]) => [name, readValue(value)])) };
}

/** A number for which `fits` holds. `expected` says in words which those are. */
export function readNumber(flag: string, text: string, expected: string, fits: (value: number) => boolean): number {
  const value = NUMBER.test(text.trim()) ? Number(text) : Number.NaN;
  if (Number.isFinite(value) && fits(value)) return value;
  throw new InputError(`${flag} takes ${expected}, not ${quote(text)}.`);
}

export const readCount = (flag: string, text: string): number =>
  readNumber(flag, text, 'a whole number from 1', (value) => Number.isInteger(value) && value >= 1);

export const readSeed = (text = '0'): number => readNumber('--seed', text, 'a whole number', Number.isInteger);

/** Seconds, or else a quantity or an expression, which the runtime works out. */
export const readInterval = (flag: string, text: string): number | string =>
  NUMBER.test(text) ? readNumber(flag, text, 'a time above 0', (value) => value > 0) : text;

/** Only the settings that were given, so that they can be laid over the diagram's. */
export function solverSettingsOf({ solver, step, maxStep, rtol, atol, stop }: SolverFlags): SolverSettings {
  const given = <T>(text: string | undefined, read: (text: string) => T): T | undefined =>
    text === undefined ? undefined : read(text);
  const settings: SolverSettings = {
    method: solver,
    step: given(step, (text) => readInterval('--step', text)),
    maxStep: given(maxStep, (text) => readInterval('--max-step', text)),
    rtol: given(rtol, (text) => readNumber('--rtol', text, 'a number above 0 and below 1', (x) => x > 0 && x < 1)),
    atol: given(atol, (text) => readNumber('--atol', text, 'a number above 0', (x) => x > 0)),
    stop: given(stop, (text) =>
      NUMBER.test(text) ? readNumber('--stop', text, 'a time of 0 or more', (x) => x >= 0) : text,
    ),
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}
