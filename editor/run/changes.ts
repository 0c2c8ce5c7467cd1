import { type Diagram, declarationOf, type Json } from '../../core/diagram.ts';

/** A diagram less what cannot change a result. */
export function substanceOf(diagram: Diagram): Diagram {
  const { name: _name, description: _description, layout: _layout, notes: _notes, ...rest } = diagram;
  const inner = Object.entries(diagram.subsystems ?? {}).map(([name, each]) => [name, substanceOf(each)]);
  return { ...rest, wires: diagram.wires?.map(([from, to]) => [from, to]), subsystems: Object.fromEntries(inner) };
}

export const sameJson = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);

export const sameSubstance = (a: Diagram, b: Diagram): boolean => a === b || sameJson(substanceOf(a), substanceOf(b));

/** Splits a diagram into its parameters' values, named as in a run's `set`, and all the rest. */
function separate(diagram: Diagram): { values: Map<string, Json | undefined>; structure: unknown } {
  const { params = {}, blocks, ...rest } = substanceOf(diagram);
  const values = new Map<string, Json | undefined>();
  const declarations = Object.entries(params).map(([name, entry]) => {
    const { default: value, ...declaration } = declarationOf(entry);
    values.set(name, value);
    return [name, declaration];
  });
  const bareBlocks = Object.entries(blocks).map(([name, { params = {}, ...block }]) => {
    for (const [param, value] of Object.entries(params)) values.set(`${name}.${param}`, value);
    return [name, block];
  });
  return { values, structure: [rest, declarations, bareBlocks] };
}

export interface Changes {
  /** The new value of each parameter that differs; undefined for one that went back to its default. */
  readonly values: ReadonlyMap<string, Json | undefined>;
  /** Something other than those values differs too. */
  readonly structural: boolean;
}

export function changesBetween(before: Diagram, after: Diagram): Changes {
  const [old, now] = [separate(before), separate(after)];
  const names = [...new Set([...now.values.keys(), ...old.values.keys()])];
  const changed = names.filter((name) => !sameJson(old.values.get(name), now.values.get(name)));
  return {
    values: new Map(changed.map((name) => [name, now.values.get(name)])),
    structural: !sameJson(old.structure, now.structure),
  };
}
