import { castDraft, current } from 'immer';
import {
  asReference,
  type BlockReference,
  type Diagram,
  declarationOf,
  own,
  splitPort,
  type Wire,
} from '../diagram.ts';
import { InputError, quote } from '../problems.ts';
import { removeParts } from './blocks.ts';
import { cutOut, insertFragment } from './fragments.ts';
import {
  diagramAt,
  findSubsystem,
  followSignals,
  freeKey,
  freeName,
  instancesOf,
  isOwnPort,
  ownerOf,
  type Point,
  type Selection,
  type Sheet,
  type SheetEdit,
  setEntry,
  setField,
  withKeyRenamed,
} from './sheet.ts';

/** Each type that a value names, for a block or as a model, once for each time that it does. */
function typesIn(value: unknown): string[] {
  const types: string[] = [];
  JSON.stringify(value, (key, item) => {
    if ((key === 'type' || key === 'model') && typeof item === 'string') types.push(item);
    return item;
  });
  return types;
}

/** Gives a block's subsystem the block's name, if it is the sheet's own and nothing else is made of it. */
export const nameTypeAfter =
  (name: string): SheetEdit =>
  ({ diagram }) => {
    const { type } = diagram.blocks[name];
    const uses = typesIn(diagram).filter((used) => used === type || used === name);
    if (uses.length > 1 || !diagram.subsystems || !own(diagram.subsystems, type) || own(diagram.subsystems, name))
      return;
    diagram.subsystems = withKeyRenamed(diagram.subsystems, type, name);
    diagram.blocks[name].type = name;
  };

/** Keeps a subsystem in the sheet, under a name like `wish` that hides no other, and gives that name. */
export function defineSubsystem({ root, diagram, address }: Sheet, wish: string, subsystem: Diagram): string {
  const used = typesIn([diagram, subsystem]);
  const name = freeName(
    wish,
    (type) => used.includes(type) || findSubsystem(root as Diagram, address, type) !== undefined,
  );
  const { format: _, ...definition } = subsystem;
  setEntry(diagram, 'subsystems', name, definition);
  return name;
}

/** A subsystem read from a file, with its paths as the top diagram would write them. */
export function withPathsFrom(subsystem: Diagram, resolve: (path: string) => string): Diagram {
  const isPath = (key: string, text: string): boolean =>
    key === 'file' || ((key === 'type' || key === 'cell' || key === 'model') && text.endsWith('.json'));
  return JSON.parse(JSON.stringify(subsystem), (key, value) =>
    typeof value === 'string' && value[0] !== '$' && isPath(key, value) ? resolve(value) : value,
  );
}

/** A model with each `$NAME` followed to that parameter of the diagrams around it, and the prefix that it is declared with. */
export function followModel(value: unknown, scopes: readonly Diagram[]): [model: BlockReference, prefix?: string] {
  let reference = asReference(value);
  let prefix: string | undefined;
  for (const seen = new Set<string>(); reference.type.startsWith('$') && !seen.has(reference.type); ) {
    seen.add(reference.type);
    const declared = declarationOf(
      scopes.map(({ params }) => own(params, reference.type.slice(1))).find(Boolean) ?? {},
    );
    const named = asReference(declared.default);
    reference = { ...named, ...reference, type: named.type, params: { ...named.params, ...reference.params } };
    prefix = declared.prefix ?? prefix;
  }
  return [reference, prefix];
}

/** Moves the selection into a new subsystem, the block `name`. Each signal that crosses its edge gets a port. */
export const group =
  (selection: Selection, name: string, at: Point): SheetEdit =>
  (sheet) => {
    const before = current(sheet.diagram) as Diagram;
    const blocks = selection.blocks.filter((block) => !isOwnPort(block));
    if (blocks.length === 0) throw new InputError('Select the blocks to group first.');
    const isInside = (end: string): boolean => blocks.includes(end.split('.')[0]);
    const inner = cutOut(before, { ...selection, blocks });
    const ports = { inputs: {} as Record<string, object>, outputs: {} as Record<string, object> };
    const [innerWires, outerWires] = [[...(inner.wires ?? [])], [] as Wire[]];
    const portOf = new Map<string, string>();

    for (const wire of before.wires ?? []) {
      const [from, to, ...label] = wire;
      if (isInside(from) === isInside(to)) {
        if (!isInside(from)) outerWires.push(wire);
        continue;
      }
      const side = isInside(to) ? 'inputs' : 'outputs';
      const known = portOf.get(from);
      const port = known ?? freeKey(signalName(from), { ...ports.inputs, ...ports.outputs });
      portOf.set(from, port);
      ports[side][port] = {};
      if (side === 'inputs') innerWires.push([`inputs.${port}`, to]);
      else outerWires.push([`${name}.${port}`, to, ...label]);
      if (!known && side === 'inputs') outerWires.push([from, `${name}.${port}`, ...label]);
      if (!known && side === 'outputs') innerWires.push([from, `outputs.${port}`]);
    }

    followSignals(sheet, (signal) => (isInside(signal) ? `${name}.${signal}` : signal));
    removeParts({ blocks, wires: [], notes: selection.notes })(sheet);
    const type = defineSubsystem(sheet, name, { ...ports, ...inner, wires: innerWires });
    sheet.diagram.blocks[name] = { type };
    sheet.diagram.wires = castDraft(outerWires);
    setEntry(sheet.diagram, 'layout', name, at);
  };

/** What to call the signal at an output: `cell.voltage` is `voltage`, but `gain.out` is `gain`. */
export function signalName(output: string): string {
  const [block, port] = splitPort(output);
  return port === 'out' || port === 'value' ? block.slice(block.lastIndexOf('.') + 1) : port;
}

/** Puts the insides of one of the document's own subsystems in the place of its block. */
export const ungroup =
  (name: string): SheetEdit =>
  (sheet) => {
    const { root, diagram, address } = sheet;
    const block = diagram.blocks[name];
    const home = findSubsystem(root as Diagram, address, block.type);
    if (!home) throw new InputError(`${quote(name)} is not a subsystem of this diagram.`);
    const { inputs = {}, outputs: _, ...inner } = current(diagramAt(root, home)) as Diagram;
    const hasDefaults = Object.values(inputs).some((input) => input.default !== undefined);
    if (
      Object.keys(inner.params ?? {}).length > 0 ||
      hasDefaults ||
      block.cell ||
      block.cellValues ||
      block.when ||
      block.copies
    ) {
      throw new InputError(`${quote(name)} has parameters or defaults of its own, which ungrouping would lose.`);
    }
    const isLastUse = instancesOf({ root, address: home, diagram }).every((use) => use.name === name);
    const outer = (current(diagram) as Diagram).wires ?? [];
    const [x, y] = own(diagram.layout, name) ?? [0, 0];
    const places = Object.keys(inner.blocks).map((part) => own(inner.layout, part) ?? [0, 0]);
    const least = (axis: 0 | 1): number => Math.min(...places.map((point) => point[axis]));

    delete diagram.blocks[name];
    setEntry(diagram, 'layout', name, undefined);
    diagram.wires = castDraft(outer.filter(([from, to]) => ownerOf(from) !== name && ownerOf(to) !== name));
    const names = insertFragment(sheet, inner, [x - least(0), y - least(1)]);
    const lifted = (path: string): string => path.replace(/^[^.]+/, (part) => names.get(part) ?? part);

    // Each follows a signal back across the subsystem's edge. The count ends a loop that has no block in it.
    const fromOutside = (end: string | undefined, crossings = 0): string | undefined => {
      if (!end || ownerOf(end) !== name) return end;
      const feed = inner.wires?.find(([, to]) => to === `outputs.${splitPort(end)[1]}`)?.[0];
      return feed && crossings <= outer.length ? fromInside(feed, crossings + 1) : undefined;
    };
    const fromInside = (end: string, crossings = 0): string | undefined =>
      isOwnPort(end)
        ? fromOutside(outer.find(([, to]) => to === `${name}.${splitPort(end)[1]}`)?.[0], crossings)
        : lifted(end);

    for (const [from, to, ...label] of outer) {
      const source = ownerOf(from) === name && ownerOf(to) !== name && fromOutside(from);
      if (source) diagram.wires.push([source, to, ...label]);
    }
    for (const [from, to, ...label] of inner.wires ?? []) {
      const source = isOwnPort(from) && !isOwnPort(to) && fromInside(from);
      if (source) diagram.wires.push([source, lifted(to), ...label]);
    }
    followSignals(sheet, (signal) => {
      if (!signal.startsWith(`${name}.`)) return signal;
      return ownerOf(signal) === name ? fromOutside(signal) : lifted(signal.slice(name.length + 1));
    });
    if (isLastUse) setEntry(diagramAt(root, home.slice(0, -1)), 'subsystems', block.type, undefined);
    if (diagram.wires.length === 0) setField(diagram, 'wires', undefined);
  };
