// Where a wire that is being drawn would end, and whether it may.
import { own } from '../../core/diagram.ts';
import { ownerOf } from '../../core/edits/index.ts';
import { tryParseUnit, unitsAgree } from '../../core/units.ts';
import type { InspectedPort } from '../../runtime/api.ts';
import { overlap, type Point, segmentsOf } from '../layout/geometry.ts';
import type { Anchor } from '../layout/route.ts';
import { anchorOf, type Scene } from '../layout/scene.ts';
import { type Knowledge, type PortShape, showUnit } from '../layout/shapes.ts';

const REACH = { port: 16, wire: 6 };

const spoken = (unit: string): string => showUnit(unit) || 'a pure number';

/** Why an output cannot feed an input, if it cannot. A unit or a width that is not known fits anything. */
export function mismatch(output: InspectedPort, input: InspectedPort): string | undefined {
  const [given, wanted] = [output.unit, input.unit];
  if (given && wanted && tryParseUnit(given) && tryParseUnit(wanted) && !unitsAgree(given, wanted)) {
    return `The output gives ${spoken(given)}, but the input takes ${spoken(wanted)}.`;
  }
  if (output.width > 1 && input.width > 0 && output.width !== input.width) {
    return `The output gives ${output.width} values, but the input takes ${input.width}.`;
  }
  return undefined;
}

/** What an input demands, leaving out what it only took over from the wires that its block has now. */
function demandsOf(input: PortShape, knowledge: Knowledge): InspectedPort {
  if (ownerOf(input.end) === input.end) return { width: 0, unit: input.isWired ? undefined : input.unit };
  const declared = own(knowledge.description(ownerOf(input.end))?.ports.inputs, input.name);
  return { width: declared?.width ? input.width : 0, unit: input.isWired ? declared?.unit : input.unit };
}

export interface Landing {
  /** Where the line ends. */
  readonly anchor: Anchor;
  readonly wire?: readonly [from: string, to: string];
  readonly refusal?: string;
}

export function judge(start: PortShape, other: PortShape, knowledge: Knowledge): Omit<Landing, 'anchor'> {
  if (start.side === other.side) return { refusal: `Both are ${start.side}s. A wire runs from an output to an input.` };
  const [output, input] = start.side === 'output' ? [start, other] : [other, start];
  const refusal = mismatch(output, demandsOf(input, knowledge));
  return refusal ? { refusal } : { wire: [output.end, input.end] };
}

/** A wire ends on the nearest port; on a block, at the port that suits it best; and from an input, on another wire. */
export function findLanding(start: PortShape, [x, y]: Point, scene: Scene, knowledge: Knowledge): Landing | undefined {
  const spot = { x, y, width: 0, height: 0 };
  const distance = ({ anchor }: Landing): number => Math.hypot(anchor.at[0] - x, anchor.at[1] - y);
  const near = [...scene.blocks.values()]
    .filter((block) => overlap(spot, block, REACH.port))
    .flatMap((block) =>
      block.shape.ports.map((port) => ({
        block,
        port,
        anchor: anchorOf(block, port),
        ...judge(start, port, knowledge),
      })),
    )
    .sort((a, b) => distance(a) - distance(b));
  const nearest = near.find(({ port }) => !port.isFolded);
  if (nearest && distance(nearest) <= REACH.port) return nearest.port === start ? undefined : nearest;

  const within = near.filter(
    ({ block, port }) => overlap(spot, block) && block.id !== ownerOf(start.end) && port.side !== start.side,
  );
  const free = within.filter(({ port, wire }) => wire && !(port.side === 'input' && port.isWired));
  const best =
    free.find(({ port }) => port.name === start.name) ??
    free.find(({ port }) => !port.isFolded) ??
    within.find(({ refusal }) => refusal);
  if (best || start.side === 'output') return best;

  const crossed = scene.wires.find(({ id }) =>
    segmentsOf(scene.routes.get(id) ?? []).some((segment) => overlap(spot, segment, REACH.wire)),
  );
  return crossed && { anchor: { at: [x, y], direction: 1 }, ...judge(start, crossed.source, knowledge) };
}
