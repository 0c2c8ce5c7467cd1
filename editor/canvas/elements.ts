// A scene as React Flow's nodes and edges.
import { type Edge, type Node, Position } from '@xyflow/react';
import type { Selection } from '../../core/edits/index.ts';
import { ownerOf } from '../../core/edits/index.ts';
import type { Problem } from '../../core/problems.ts';
import type { Box, Point } from '../layout/geometry.ts';
import { findJunctions, type Route } from '../layout/route.ts';
import type { PlacedShape, Scene } from '../layout/scene.ts';
import type { PortShape, Shape } from '../layout/shapes.ts';
import type { Marks } from '../state/problems.ts';

export type BlockNode = Node<{ shape: Shape; isFlipped: boolean; problems?: readonly Problem[] }, 'block'>;
export type NoteNode = Node<{ text: string }, 'note'>;
export type CanvasNode = BlockNode | NoteNode;

export type WireEdge = Edge<
  {
    route: Route;
    junction?: Point;
    text?: string;
    source: PortShape;
    isStubbed: boolean;
    /** A block at one end is switched off. */
    isOff: boolean;
    emphasis?: 'lit' | 'dim';
    problems?: readonly Problem[];
  },
  'wire'
>;

const FEWEST_CROWDED = 16;

export const handleId = ({ side, name }: PortShape): string => `${side}:${name}`;

export const edgeOf = ({ side }: PortShape, isFlipped: boolean): Position =>
  (side === 'output') === isFlipped ? Position.Left : Position.Right;

/** Known beforehand, so that React Flow need not measure anything. */
const handlesOf = ({ shape, isFlipped }: PlacedShape): BlockNode['handles'] =>
  shape.ports.map((port) => {
    const position = edgeOf(port, isFlipped);
    const type = port.side === 'output' ? 'source' : 'target';
    return { id: handleId(port), type, position, x: position === Position.Left ? 0 : shape.width, y: port.y };
  });

const frameOf = ({ x, y, width, height }: Box) => ({ position: { x, y }, width, height, measured: { width, height } });

/** Gives the same object as last time for as long as it is made of the same things, so React skips it. */
class Cache<T> {
  private entries = new Map<string, { inputs: readonly unknown[]; value: T }>();

  get(id: string, inputs: readonly unknown[], make: () => T): T {
    const known = this.entries.get(id);
    if (known?.inputs.every((input, i) => input === inputs[i])) return known.value;
    const value = make();
    this.entries.set(id, { inputs, value });
    return value;
  }
}

export class Elements {
  private readonly nodes = new Cache<CanvasNode>();
  private readonly data = new Cache<Pick<BlockNode, 'data' | 'handles'>>();
  private readonly edges = new Cache<WireEdge>();

  nodesOf(scene: Scene, selection: Selection, marks: Marks): CanvasNode[] {
    const chosen = new Set(selection.blocks);
    const notes = scene.notes.map((note, index) => {
      const { id, text, x, y } = note;
      const selected = selection.notes.includes(index);
      const make = (): NoteNode => ({ id, type: 'note', selected, data: { text }, ...frameOf(note) });
      return this.nodes.get(id, [text, x, y, selected], make);
    });
    const blocks = [...scene.blocks.values()].map((block) => {
      const { id, shape, isFlipped, x, y } = block;
      const [selected, problems] = [chosen.has(id), marks.blocks.get(id)];
      const content = this.data.get(id, [shape, isFlipped, problems], () => ({
        data: { shape, isFlipped, problems },
        handles: handlesOf(block),
      }));
      const make = (): BlockNode => ({ id, type: 'block', selected, ...content, ...frameOf(block) });
      return this.nodes.get(id, [content, x, y, selected], make);
    });
    return [...notes, ...blocks];
  }

  edgesOf(scene: Scene, selection: Selection, marks: Marks): WireEdge[] {
    const junctions = findJunctions(scene.wires, scene.routes);
    const chosen = new Set(selection.wires);
    const nets = new Set(scene.wires.flatMap(({ id, net }) => (chosen.has(id) ? [net] : [])));
    // In a crowded diagram, the wires of one selected block or signal stand out from the rest.
    const block = selection.blocks.length === 1 ? selection.blocks[0] : undefined;
    const isCrowded = scene.wires.length >= FEWEST_CROWDED && (selection.blocks.length || nets.size) === 1;
    return scene.wires.map(({ id, wire: [from, to, text], source, target, isStubbed }) => {
      const [route, junction] = [scene.routes.get(id) ?? [], junctions.get(id)];
      const [selected, problems] = [chosen.has(id), marks.wires.get(id)];
      const isOff = [from, to].some((end) => scene.blocks.get(ownerOf(end))?.shape.isOff);
      const touches = ownerOf(from) === block || ownerOf(to) === block;
      const isRelated = isOff ? touches && scene.blocks.get(block ?? '')?.shape.isOff : touches || nets.has(from);
      const emphasis = isRelated
        ? isCrowded || isStubbed || nets.has(from)
          ? 'lit'
          : undefined
        : isCrowded
          ? 'dim'
          : undefined;
      return this.edges.get(
        id,
        [emphasis, route, junction?.join(), text, source, isStubbed, isOff, selected, problems],
        () => ({
          id,
          type: 'wire',
          zIndex: emphasis === 'dim' ? -1 : 0,
          selected,
          source: ownerOf(from),
          target: ownerOf(to),
          sourceHandle: handleId(source),
          targetHandle: handleId(target),
          data: { route, junction, text, source, isStubbed, isOff, emphasis, problems },
        }),
      );
    });
  }
}
