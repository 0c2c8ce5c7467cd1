import type { BlockType, Ports } from '../../core/block.ts';
import { joinPath } from '../../core/diagram.ts';
import type { Param } from '../../core/params.ts';
import { InputError, type ProblemList } from '../../core/problems.ts';
import { type Compilation, callBlock, type Given, type Site } from './compilation.ts';
import type { FlatBlock, LeafBlock, Terminal } from './flat.ts';
import { Frame } from './frame.ts';

/** What stands in for a value that is wrong, so that the block's ports can still be shown. */
const STAND_INS: Readonly<Record<string, unknown>> = { number: [1], vector: [1], function: () => [1] };

function defaultOf(param: Param<unknown, unknown>, earlier: Record<string, unknown>, site: Site): Given | undefined {
  if (param.default === undefined) return undefined;
  const fill = (text: string): string =>
    text.replace(/\{(\w+)\}/g, (whole, name) => (typeof earlier[name] === 'string' ? earlier[name] : whole));
  return { value: typeof param.default === 'string' ? fill(param.default) : param.default, site, isDefault: true };
}

/** Reads the parameters of a block that has behaviour of its own, and gives it its ports. */
export function createLeaf(
  compilation: Compilation,
  problems: ProblemList,
  block: FlatBlock & { readonly definition: BlockType },
  given: ReadonlyMap<string, Given>,
  site: Site,
): LeafBlock {
  const { path, definition } = block;
  const leaf: LeafBlock = { ...block, params: {}, scope: site.frame.scope(site.cell) };
  const units: Record<string, string | undefined> = {};
  let isFaulty = false;

  for (const [name, param] of Object.entries(definition.params ?? {})) {
    const [fullName, place] = [joinPath(path, name), { block: path, param: name }];
    const read = (source: Given): void => {
      // An optional default may well fail, and no one will read its hint, which is slow to find.
      const scope =
        param.optional && source.isDefault
          ? { ...source.site.frame.scope(source.site.cell), names: () => [] }
          : undefined;
      const { value, parameter } = compilation.read(param, fullName, place, source, scope);
      if (parameter) compilation.parameters.set(fullName, parameter);
      leaf.params[name] = value;
      units[name] = parameter?.unit;
    };
    const tryDefault = (): boolean => {
      const source = defaultOf(param, leaf.params, site);
      try {
        if (source) read(source);
        return source !== undefined;
      } catch {
        return false;
      }
    };
    compilation.settable.add(fullName);
    let source: Given | undefined;
    try {
      const written = site.frame.override(fullName) ?? given.get(name);
      source = (written && Frame.forward(written, param.kind)) ?? defaultOf(param, leaf.params, site);
      if (source) read(source);
      else if (!param.optional) throw new InputError({ message: 'It needs a value.', hint: param.doc });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (param.optional && source?.isDefault) continue;
      for (const problem of error.at(place).problems) problems.add(problem);
      isFaulty = true;
      if (!tryDefault()) leaf.params[name] = STAND_INS[param.kind];
    }
  }

  let ports: Ports = {};
  try {
    ports = callBlock({ block: path }, () => definition.ports(leaf.params, units));
  } catch (error) {
    if (!isFaulty) for (const problem of (error as InputError).problems) problems.add(problem);
    leaf.isOpaque = true;
  }
  for (const isInput of [true, false]) {
    for (const [name, port] of Object.entries((isInput ? ports.inputs : ports.outputs) ?? {})) {
      (isInput ? leaf.inputs : leaf.outputs).set(name, { block: path, name, isInput, port, leaf } as Terminal);
    }
  }
  return leaf;
}
