// What the names of inputs and outputs stand for, and which are meant when none are given.
import { joinPath, own, splitPort } from '../../../core/diagram.ts';
import { didYouMean, InputError, quote } from '../../../core/problems.ts';
import type { CompiledDiagram } from '../../compile/diagram.ts';
import { type Flat, type FlatBlock, ownInputs, type Terminal } from '../../compile/flat.ts';
import { isTerminal } from '../../compile/wiring.ts';
import { attempt } from '../subject.ts';

/** A place where the loop is opened. */
export interface Cut {
  readonly name: string;
  readonly port: Terminal;
  /** The ports that are driven from outside in its place: itself if it is an input, or else all that it feeds. */
  readonly driven: readonly Terminal[];
}

export const pathOf = ({ block, name, isInput }: Terminal): string =>
  joinPath(block, isInput ? `inputs.${name}` : name);

const terminalsOf = ({ blocks }: Flat): Terminal[] =>
  [...blocks.values()].flatMap(({ inputs, outputs }) => [...inputs.values(), ...outputs.values()]);

/** Names are read as in `record`: an output comes before an input of the same name. */
export function findPort({ blocks }: Flat, path: string): Terminal | undefined {
  const [holder, name] = splitPort(`.${path}`);
  const block = blocks.get(holder.replace(/\.(inputs|outputs)$/, '').slice(1));
  return (holder.endsWith('.inputs') ? undefined : block?.outputs.get(name)) ?? block?.inputs.get(name);
}

export const signalPath = ({ diagram, recorded, system }: CompiledDiagram, name: string): string => {
  const scope = system.wiring.flat.leaves.find(({ path, definition }) => path === name && definition.recordsInputs);
  const [shown] = scope?.inputs.values() ?? [];
  return own(diagram.record, name) ?? (shown && recorded.some((each) => each.name === name) ? pathOf(shown) : name);
};

/** Undefined for an input that is a parameter. */
export function findCut(compiled: CompiledDiagram, name: string): Cut | undefined {
  const { wiring } = compiled.system;
  const port = findPort(wiring.flat, signalPath(compiled, name));
  const isWired = port !== undefined && wiring.widthOf(port) > 0;
  if (!isWired && !(attempt(() => compiled.parameter(name)) instanceof InputError)) return undefined;
  if (!port) {
    const ports = terminalsOf(wiring.flat).map(({ block, name }) => joinPath(block, name));
    const hint = didYouMean(name, [...ports, ...compiled.compilation.settable]);
    throw new InputError({ message: `There is no port or number parameter ${quote(name)} to be an input.`, hint });
  }
  if (wiring.widthOf(port) !== 1) {
    const fault = isWired ? `has ${wiring.widthOf(port)} elements` : 'is not wired';
    throw new InputError(`An input must be a single value, but ${quote(name)} ${fault}.`);
  }
  const driven = port.leaf && !port.isInput ? terminalsOf(wiring.flat).filter(({ source }) => source === port) : [port];
  if (driven.length === 0) throw new InputError(`${quote(name)} feeds nothing, so it cannot be an input.`);
  return { name, port, driven };
}

const topBlocks = ({ diagram, system }: CompiledDiagram): FlatBlock[] =>
  Object.keys(diagram.blocks).flatMap((name) => system.wiring.flat.blocks.get(name) ?? []);

/** The blocks at the top that take a current and give a voltage, which an observer of them only seems to. */
export const findCells = (compiled: CompiledDiagram): FlatBlock[] =>
  topBlocks(compiled).filter(
    ({ inputs, outputs }) => inputs.has('current') && outputs.has('voltage') && !inputs.has('voltage'),
  );

export function defaultInputs(compiled: CompiledDiagram): string[] {
  const { wiring } = compiled.system;
  const declared = ownInputs(wiring.flat).filter((port) => wiring.widthOf(port) === 1);
  if (declared.length > 0) return declared.map(pathOf);
  const cells = findCells(compiled);
  if (cells.length === 1) return [`${cells[0].path}.current`];
  const used = new Set(terminalsOf(wiring.flat).map(({ source }) => source));
  return wiring.flat.leaves
    .filter(({ path, definition }) => definition.family === 'sources' && !path.includes('.'))
    .flatMap(({ outputs }) => [...outputs.values()].filter((port) => used.has(port) && wiring.widthOf(port) === 1))
    .map(pathOf);
}

/** The recorded signals, but for those of sampled blocks and of the blocks that the inputs take the place of. */
export function defaultOutputs(compiled: CompiledDiagram, cuts: readonly Cut[]): string[] {
  const { wiring } = compiled.system;
  const sourceOf = (port: Terminal | undefined) => {
    const origin = port && wiring.originOf(port);
    return origin && isTerminal(origin) ? origin.leaf : undefined;
  };
  const replaced = new Set(cuts.map(({ port }) => sourceOf(port)));
  const names = compiled.recorded.map(({ name }) => name);
  const kept = names.filter((name) => {
    const source = sourceOf(findPort(wiring.flat, signalPath(compiled, name)));
    return !source || (!source.definition.sampled && !replaced.has(source));
  });
  if (kept.length > 0) return kept;
  const cells = findCells(compiled);
  return cells.length > 0 ? cells.map(({ path }) => `${path}.voltage`) : names;
}
