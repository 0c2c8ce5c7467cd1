// Automatic layout. Of a few annealed drawings, that whose routed wires look best wins. ELK draws large diagrams.
import type { ELK, ElkNode, LayoutOptions } from 'elkjs/lib/elk.bundled.js';
import { type Diagram, type Note, own, type Placement, type Wire } from '../../core/diagram.ts';
import { ownerOf, restyled } from '../../core/edits/index.ts';
import { anneal } from './anneal.ts';
import { type Box, boundsOf, GRID, snap } from './geometry.ts';
import { clearOf } from './room.ts';
import { anchorOf, boxesOf, extentOf, isStubbed, type Layout, sceneOf } from './scene.ts';
import { untidiness } from './score.ts';
import { noteSize, type Shape } from './shapes.ts';

type Shapes = ReadonlyMap<string, Shape>;

const LAYERED: LayoutOptions = {
  'elk.algorithm': 'layered',
  'elk.layered.thoroughness': '1',
  'elk.direction': 'RIGHT',
  'elk.padding': '[top=0,left=0,bottom=0,right=0]',
  'elk.aspectRatio': '1.5',
  'elk.spacing.nodeNode': '30',
  'elk.spacing.componentComponent': '40',
  'elk.spacing.edgeNode': '20',
  'elk.spacing.edgeEdge': '10',
  'elk.layered.spacing.nodeNodeBetweenLayers': '60',
  'elk.layered.spacing.edgeNodeBetweenLayers': '25',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '10',
};

/** In blocks and wires. */
const LARGEST_ANNEALED = 200;

function graphOf(shapes: Shapes, wires: readonly Wire[]): ElkNode {
  const rank = ({ type, form }: Shape): number => (form !== 'terminal' ? 1 : type === 'inputs' ? 0 : 2);
  const children = [...shapes.values()]
    .sort((a, b) => rank(a) - rank(b))
    .map(({ id, width, height, ports }) => ({
      id,
      width,
      height,
      layoutOptions: { 'elk.portConstraints': 'FIXED_POS' },
      ports: ports.map(({ end, side, y }) => ({
        id: `.${side}.${end}`,
        x: side === 'input' ? 0 : width,
        y,
        width: 0,
        height: 0,
        layoutOptions: { 'elk.port.side': side === 'input' ? 'WEST' : 'EAST' },
      })),
    }));
  const ports = new Set(children.flatMap((child) => child.ports.map(({ id }) => id)));
  const edges = wires
    .map(([from, to], index) => ({ id: `.wire${index}`, sources: [`.output.${from}`], targets: [`.input.${to}`] }))
    .filter(({ sources, targets }) => ports.has(sources[0]) && ports.has(targets[0]));
  return { id: '.', layoutOptions: LAYERED, children, edges };
}

let elk: ELK | undefined;

async function layered(shapes: Shapes, wires: readonly Wire[]): Promise<Layout> {
  // It is large, and few diagrams need it.
  elk ??= new (await import('elkjs/lib/elk.bundled.js')).default();
  const { children = [] } = await elk.layout(graphOf(shapes, wires));
  return Object.fromEntries(children.map(({ id, x = 0, y = 0 }): [string, Placement] => [id, [snap(x), snap(y)]]));
}

async function bestDrawing(shapes: Shapes, wires: readonly Wire[], effort: number): Promise<Layout> {
  if (shapes.size === 0) return {};
  const size = shapes.size + wires.length;
  if (size > LARGEST_ANNEALED) return layered(shapes, wires);
  const steps = Math.min(1000 * shapes.size, 2e6 / size) * Math.min(effort, 4);
  const gap = wires.length > 30 ? 5 * GRID : 4 * GRID;
  const candidates = Array.from({ length: size < 40 ? 3 * effort : effort }, (_, seed) =>
    anneal([...shapes.values()], wires, { seed, steps, gap }),
  );
  const scores = candidates.map((layout) => untidiness(sceneOf({ wires }, shapes, layout)));
  return candidates[scores.indexOf(Math.min(...scores))];
}

/** Unwired inputs down the left of a drawing, outputs down its right, and the blocks that are off underneath. */
function placeAround(drawing: Box, shapes: readonly Shape[]): [string, Placement][] {
  const margin = 7 * GRID;
  const next = { inputs: drawing.y, outputs: drawing.y, blocks: drawing.x };
  return shapes.map(({ id, form, type, width }) => {
    const kind = form !== 'terminal' ? 'blocks' : type === 'inputs' ? 'inputs' : 'outputs';
    const at = next[kind];
    next[kind] += kind === 'blocks' ? width + 2 * margin : 4 * GRID;
    if (kind === 'blocks') return [id, [at, drawing.y + drawing.height + margin]];
    return [id, [kind === 'inputs' ? drawing.x - width - margin : drawing.x + drawing.width + margin, at]];
  });
}

/** A new place for every shape; stubs stay stubs. An `effort` of 1 takes a second at most, and more tries more drawings. */
export async function arrange(diagram: Pick<Diagram, 'wires' | 'layout'>, shapes: Shapes, effort = 1): Promise<Layout> {
  const drawn = (diagram.wires ?? []).filter(
    (wire) => shapes.has(ownerOf(wire[0])) && shapes.has(ownerOf(wire[1])) && !isStubbed(wire, shapes, diagram.layout),
  );
  const wired = new Set(drawn.flatMap(([from, to]) => [ownerOf(from), ownerOf(to)]));
  const isAside = ({ id, form, isOff }: Shape): boolean => isOff || (form === 'terminal' && !wired.has(id));
  const main = await bestDrawing(new Map([...shapes].filter(([, shape]) => !isAside(shape))), drawn, effort);
  const around = boundsOf(Object.entries(main).map(([id, [x, y]]) => ({ ...(shapes.get(id) as Shape), x, y })));
  const places = [...Object.entries(main), ...placeAround(around, [...shapes.values()].filter(isAside))];
  return Object.fromEntries(
    places.map(([id, at]) => [id, restyled(at, { stubs: own(diagram.layout, id)?.[2]?.stubs })]),
  );
}

/** The same notes, side by side under the blocks. */
export function arrangeNotes(
  notes: readonly Note[],
  shapes: Shapes,
  wires: readonly Wire[] = [],
  layout: Layout,
): Note[] {
  const bounds = extentOf(sceneOf({ wires }, shapes, layout));
  let x = bounds.x;
  return notes.map(({ text }) => {
    const at = [x, bounds.y + bounds.height + 4 * GRID] as const;
    x += noteSize(text).width + 2 * GRID;
    return { text, at };
  });
}

/** Places for the shapes that a diagram's layout leaves out: its own ports at its sides, and blocks underneath. */
export async function arrangeMissing(diagram: Diagram, shapes: Shapes): Promise<Layout> {
  const { wires = [], layout = {} } = diagram;
  const missing = [...shapes].filter(([id]) => !own(layout, id));
  if (missing.length === shapes.size && !diagram.notes) return arrange(diagram, shapes);

  const scene = sceneOf({ notes: diagram.notes }, shapes, layout);
  const taken: Box[] = boxesOf(scene);
  const bounds = boundsOf(taken);
  const placed: [string, Placement][] = [];
  const rest = new Map(missing);
  for (const [id, { form, type, width, height }] of missing) {
    const peerEnd = wires.find((wire) => wire[0] === id || wire[1] === id)?.find((end) => end !== id);
    const peer = peerEnd ? scene.blocks.get(ownerOf(peerEnd)) : undefined;
    const port = peer?.shape.ports.find(({ end }) => end === peerEnd);
    if (form !== 'terminal' || !peer || !port) continue;
    const x = type === 'inputs' ? bounds.x - width - 6 * GRID : bounds.x + bounds.width + 6 * GRID;
    const box = clearOf({ x, y: anchorOf(peer, port).at[1] - height / 2, width, height }, taken);
    taken.push(box);
    placed.push([id, [box.x, box.y]]);
    rest.delete(id);
  }
  const all = boundsOf(taken);
  const below = Object.entries(rest.size > 0 ? await arrange(diagram, rest) : {});
  for (const [id, [x, y, ...style]] of below)
    placed.push([id, [x + all.x, y + all.y + all.height + 6 * GRID, ...style]]);
  return Object.fromEntries(placed);
}
