import type { Cell } from '../../core/cell.ts';
import { type BlockReference, type Diagram, isJsonObject, joinPath, own, splitPort } from '../../core/diagram.ts';
import { isSubsystem } from '../../core/environment.ts';
import { LIMITS } from '../../core/limits.ts';
import { readQuantity, refuseValue } from '../../core/params.ts';
import { didYouMean, InputError, type Place, type ProblemList, quote, within } from '../../core/problems.ts';
import { parseUnit } from '../../core/units.ts';
import { CELL_PREFIX, CellScope } from './cell-scope.ts';
import type { Compilation, Given, Site } from './compilation.ts';
import { createBorder } from './copies.ts';
import { ownCellValues, readCopies, varyByCopy } from './each.ts';
import type { Flat, FlatBlock, LeafBlock, Terminal } from './flat.ts';
import { Frame } from './frame.ts';
import { createLeaf } from './leaf-block.ts';
import { type FoundType, findType, refuseOversize, tooManyBlocks } from './types.ts';

/** A block reference, and where it was written. */
interface Written {
  readonly reference: BlockReference;
  readonly site: Site;
  readonly prefix?: string;
}

const emptyPorts = () => ({ inputs: new Map<string, Terminal>(), outputs: new Map<string, Terminal>() });

/** Expands subsystems, reads parameters and joins wires. It notes each fault and goes on. */
export class Flattener {
  private readonly blocks = new Map<string, FlatBlock>();
  private readonly leaves: LeafBlock[] = [];
  private readonly borders = new Map<Terminal | undefined, Terminal>();

  constructor(
    private readonly compilation: Compilation,
    private readonly problems: ProblemList,
  ) {}

  flattenDiagram(diagram: Diagram): Flat & { readonly frame: Frame } {
    refuseOversize(diagram, this.compilation.environment);
    const named = diagram.cell === undefined ? undefined : this.loadCell(diagram.cell, undefined, undefined);
    const cell = new CellScope(this.compilation, () => frame.site, named);
    const frame: Frame = new Frame(this.compilation, { path: '', diagram, given: new Map() }, cell);
    this.takeCellOverrides(frame, cell);
    const top = { path: '', type: '', definition: diagram, cell, ...emptyPorts() };
    this.expand(top, frame);
    for (const name of cell.changes.keys()) this.problems.attempt({}, () => cell.value(CELL_PREFIX + name));
    return { top, frame, blocks: this.blocks, leaves: this.leaves };
  }

  flattenModel(written: Written, path: string): Flat {
    if (written.reference.copies !== undefined)
      throw new InputError('A model cannot have copies, though a block inside it can.');
    return { top: this.addBlock(written, path, written.site.frame), blocks: this.blocks, leaves: this.leaves };
  }

  /** `cell.NAME` is a value of the cell, unless a block called `cell` has a parameter NAME. */
  private takeCellOverrides(frame: Frame, cell: CellScope): void {
    const { overrides, environment } = this.compilation;
    const type = own(frame.diagram.blocks, 'cell')?.type;
    const namesake = type && (own(frame.diagram.subsystems, type) ?? environment.library.get(type));
    for (const [fullName, value] of overrides) {
      const name = fullName.slice(CELL_PREFIX.length);
      const isTaken = namesake && own<unknown>(namesake.params, name) !== undefined;
      if (!fullName.startsWith(CELL_PREFIX) || isTaken || !cell.has(name)) continue;
      cell.change(name, { value, site: frame.site });
      overrides.delete(fullName);
    }
  }

  private loadCell(name: string, from: string | undefined, block: string | undefined): Cell | InputError {
    try {
      const cell = within({ block, param: 'cell' }, () => this.compilation.environment.cell(name, from));
      for (const note of cell.notes) this.compilation.notes.add(note);
      return cell;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.report(error);
      return error;
    }
  }

  private report(error: InputError): void {
    for (const problem of error.problems) this.problems.add(problem);
  }

  /** The cell that a reference gives its block. */
  private cellFor({ reference, site }: Written, inherited: CellScope, path: string): CellScope {
    const base =
      reference.cell === undefined
        ? inherited
        : new CellScope(this.compilation, () => site, this.loadCell(reference.cell, site.frame.file, path));
    if (!reference.cellValues) return base;
    const cell = base.withChanges();
    for (const [name, value] of Object.entries(reference.cellValues)) {
      this.problems.attempt({ block: path, param: `cellValues.${name}` }, () => {
        const given = Frame.forward({ value, site: { frame: site.frame, cell: base } }, 'number');
        if (given) cell.change(name, given);
      });
    }
    return cell;
  }

  /** For the type `$NAME`, the reference that the parameter NAME holds. */
  private chosenBy({ reference, site }: Written): Written | undefined {
    if (!reference.type.startsWith('$')) return undefined;
    const given = Frame.forward({ value: reference.type, site }, 'model');
    if (!given) throw new InputError(`The parameter ${quote(reference.type.slice(1))} needs a value.`);
    const chosen = typeof given.value === 'string' ? { type: given.value } : given.value;
    if (!isJsonObject(chosen) || typeof chosen.type !== 'string') {
      refuseValue('a block type, or an object with "type" and "params"', given.value);
    }
    return { reference: chosen as unknown as BlockReference, site: given.site, prefix: given.prefix };
  }

  private addBlock(written: Written, path: string, parent: Frame, copiesAround?: number): FlatBlock {
    if (++this.compilation.blockCount > LIMITS.blocks) throw tooManyBlocks();
    const { type } = written.reference;
    // A wrong choice is the fault of the parameter that made it.
    const place: Place = type.startsWith('$')
      ? { block: parent.path || undefined, param: type.slice(1) }
      : { block: path };
    let chosen: Written | undefined;
    const found = this.problems.attempt(place, () => {
      chosen = this.chosenBy(written);
      const { reference, site, prefix } = chosen ?? written;
      const result = findType(reference.type, site.frame, this.compilation.environment, prefix);
      if (isSubsystem(result.definition)) refuseRecursion(result, parent);
      return result;
    });
    const layers = chosen ? [written, chosen] : [written];
    const cell = layers.reduce(
      (inherited, layer) => ownCellValues(this.cellFor(layer, inherited, path), layer.reference.each, layer.site),
      written.site.cell,
    );
    if (!found) return this.keep({ path, type, cell, isOpaque: true, ...emptyPorts() });

    const { definition, file, enclosing } = found;
    const declared = Object.keys(definition.params ?? {});
    const given = new Map<string, Given>();
    for (const layer of layers) {
      const site = layer === written ? { frame: layer.site.frame, cell } : layer.site;
      for (const [name, value] of Object.entries(layer.reference.params ?? {})) {
        if (declared.includes(name)) given.set(name, { value, site });
        // The variants that a parameter chooses from need not all take what their host offers.
        else if (layer === layers.at(-1)) {
          const message = `${quote(found.type)} has no such parameter.`;
          this.problems.add({ block: path, param: name, message, hint: didYouMean(name, declared) });
        }
      }
    }
    const copies = this.problems.attempt({ block: path }, () => this.countCopies(written, path, copiesAround));
    const ports = { path, type: found.type, file, cell, copies, ...emptyPorts() };
    const block = isSubsystem(definition)
      ? this.expand(
          { ...ports, definition, file: enclosing ? undefined : file },
          new Frame(this.compilation, { path, diagram: definition, file, parent, enclosing, given }, cell),
        )
      : this.addLeaf(
          createLeaf(this.compilation, this.problems, { ...ports, definition }, given, { frame: parent, cell }),
        );
    for (const layer of layers) {
      for (const [name, value] of Object.entries(layer.reference.each ?? {})) {
        varyByCopy(this.compilation, this.problems, block, name, { value, site: layer.site }, layer === layers.at(-1));
      }
    }
    return block;
  }

  private countCopies({ reference, site }: Written, path: string, around?: number): number | undefined {
    if (reference.copies === undefined) return around;
    if (around !== undefined) throw new InputError('It cannot have copies inside a block that has copies.');
    return readCopies(this.compilation, path, { value: reference.copies, site });
  }

  private addLeaf(leaf: LeafBlock): FlatBlock {
    if (leaf.copies && leaf.definition.sampled) {
      this.problems.add({
        block: leaf.path,
        message: 'A sampled block cannot have copies, nor be inside a block that has.',
      });
    }
    this.leaves.push(leaf);
    return this.keep(leaf);
  }

  /** The port that a wire of `host` meets in place of `port`: itself, unless it is on a block with copies. */
  private outsideOf(port: Terminal | undefined, host: FlatBlock): Terminal | undefined {
    const block = port && this.blocks.get(port.block);
    if (!block?.copies || host.copies) return port;
    if (!this.borders.has(port)) {
      const { leaf, outside } = createBorder(block, port as Terminal);
      this.leaves.push(leaf);
      this.borders.set(port, outside);
    }
    return this.borders.get(port);
  }

  private keep(block: FlatBlock): FlatBlock {
    this.blocks.set(block.path, block);
    return block;
  }

  private expand(subsystem: FlatBlock, frame: Frame): FlatBlock {
    const { diagram, path, site } = frame;
    this.keep(subsystem);
    for (const isInput of [true, false]) {
      for (const [name, port] of Object.entries((isInput ? diagram.inputs : diagram.outputs) ?? {})) {
        const place = { block: path || undefined, port: name };
        const isUnit = port.unit !== undefined && this.problems.attempt(place, () => parseUnit(port.unit as string));
        const terminal: Terminal = {
          block: path,
          name,
          isInput,
          port: { ...port, unit: isUnit ? port.unit : undefined },
        };
        const value = port.default;
        if (value !== undefined) {
          const read = () => readQuantity(value, frame.scope(site.cell), terminal.port.unit).signal;
          terminal.fallback = this.problems.attempt(place, read) ?? [0];
        }
        (isInput ? subsystem.inputs : subsystem.outputs).set(name, terminal);
      }
    }
    const children = new Map<string, FlatBlock | undefined>();
    for (const [name, reference] of Object.entries(diagram.blocks)) {
      const block = joinPath(path, name);
      const isThere = this.problems.attempt({ block }, () => frame.holds(reference.when ?? {})) ?? true;
      children.set(name, isThere ? this.addBlock({ reference, site }, block, frame, subsystem.copies) : undefined);
    }
    for (const [from, to] of liveWires(diagram, children)) this.join(from, to, subsystem, children);
    frame.readAll((error) => this.report(error));
    return subsystem;
  }

  private join(from: string, to: string, host: FlatBlock, children: Map<string, FlatBlock | undefined>): void {
    const wire = [joinPath(host.path, from), joinPath(host.path, to)] as const;
    const source = this.problems.attempt({ wire }, () => this.outsideOf(findEnd(from, true, host, children), host));
    const target = this.problems.attempt({ wire }, () => this.outsideOf(findEnd(to, false, host, children), host));
    if (!target) return;
    if (target.source) {
      const message = `Two wires end here, from ${target.wire?.[0]} and ${wire[0]}.`;
      const hint = 'To add signals, use a "sum" block.';
      this.problems.add({ block: target.block || undefined, port: target.name, wire, message, hint });
      return;
    }
    target.source = source ?? 'faulty';
    target.wire = wire;
  }
}

/** Without the wires of blocks that are left out, and those whose place the wire of an optional block takes. */
function liveWires(diagram: Diagram, children: ReadonlyMap<string, FlatBlock | undefined>) {
  const isLeftOut = (end: string): boolean => children.has(splitPort(end)[0]) && !children.get(splitPort(end)[0]);
  const isOptional = (end: string): boolean => own(diagram.blocks, splitPort(end)[0])?.when !== undefined;
  const wires = (diagram.wires ?? []).filter(([from, to]) => !isLeftOut(from) && !isLeftOut(to));
  const taken = new Set(wires.filter(([from]) => isOptional(from)).map(([, to]) => to));
  return wires.filter(([from, to]) => isOptional(from) || !taken.has(to));
}

function refuseRecursion({ type, definition, file, enclosing }: FoundType<Frame>, parent: Frame): void {
  let depth = 0;
  for (let frame: Frame | undefined = parent; frame; frame = frame.parent) {
    const isSameFile = file !== undefined && !enclosing && !frame.enclosing && frame.file === file;
    if (frame.diagram === definition || isSameFile)
      throw new InputError(`The subsystem ${quote(type)} contains itself.`);
    if (++depth > LIMITS.subsystemNesting) {
      throw new InputError(`Subsystems may nest at most ${LIMITS.subsystemNesting} levels deep.`);
    }
  }
}

/** The port at one end of a wire; undefined on a block whose ports are not known. */
function findEnd(end: string, isSource: boolean, host: FlatBlock, children: Map<string, FlatBlock | undefined>) {
  const [name, port] = splitPort(end);
  const isBoundary = !children.has(name) && (name === 'inputs' || name === 'outputs');
  const block = isBoundary ? host : children.get(name);
  if (!block) {
    const message = `There is no block ${quote(name)}.`;
    throw new InputError({ message, hint: didYouMean(name, children.keys()) });
  }
  if (!isBoundary && block.isOpaque) return undefined;
  const place = { block: block.path || undefined, port };
  const [wanted, opposite] = isSource === isBoundary ? [block.inputs, block.outputs] : [block.outputs, block.inputs];
  const isBackwards = isBoundary ? (name === 'inputs') !== isSource : !wanted.has(port) && opposite.has(port);
  if (isBackwards) {
    const message = `A wire cannot ${isSource ? 'start' : 'end'} here.`;
    throw new InputError({ ...place, message, hint: 'A wire goes from an output to an input.' });
  }
  const terminal = wanted.get(port);
  if (terminal && !terminal.port.internal) return terminal;
  const names = [...wanted.values()].filter((other) => !other.port.internal).map((other) => other.name);
  const message = `There is no such ${wanted === block.inputs ? 'input' : 'output'}.`;
  throw new InputError({ ...place, message, hint: didYouMean(port, names) });
}
