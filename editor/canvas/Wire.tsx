import { type ConnectionLineComponentProps, EdgeLabelRenderer, type EdgeProps } from '@xyflow/react';
import type { CSSProperties, ReactNode } from 'react';
import { own } from '../../core/diagram.ts';
import { labelWire } from '../../core/edits/index.ts';
import { findLanding } from '../actions/wiring.ts';
import { type Point, segmentsOf } from '../layout/geometry.ts';
import { type Anchor, plainRoute, type Route } from '../layout/route.ts';
import { anchorOf } from '../layout/scene.ts';
import { measureOf, type PortShape } from '../layout/shapes.ts';
import { editLevel, useDrawing } from '../state/drawing.ts';
import { sentenceOf } from '../state/problems.ts';
import { useView } from '../state/view.ts';
import { classes } from './Block.tsx';
import { type CanvasNode, handleId, type WireEdge } from './elements.ts';
import { InlineText } from './InlineText.tsx';

const CORNER_RADIUS = 5;
const STUB_LENGTH = 24;

function toward([x, y]: Point, [toX, toY]: Point, distance: number): Point {
  const step = Math.min(distance, Math.hypot(toX - x, toY - y) / 2);
  return [x + Math.sign(toX - x) * step, y + Math.sign(toY - y) * step];
}

function pathOf(route: Route): string {
  const bends = route.slice(1, -1).map((corner, i) => {
    return `L${toward(corner, route[i], CORNER_RADIUS)}Q${corner} ${toward(corner, route[i + 2], CORNER_RADIUS)}`;
  });
  return `M${route[0]}${bends.join('')}L${route.at(-1)}`;
}

function arrowOf(route: Route): string {
  const [x, y] = route[route.length - 1];
  const back = Math.sign((route.at(-2)?.[0] ?? x) - x);
  return `M${x + 3 * back},${y}l${8 * back},-4v8z`;
}

/** A short tail at each end, drawn from the port outward. */
function stubsOf(route: Route): string {
  const tail = (port: Point, next: Point): string => `M${port}h${STUB_LENGTH * Math.sign(next[0] - port[0])}`;
  return tail(route[0], route[1]) + tail(route[route.length - 1], route[route.length - 2]);
}

/** Wires are coloured by what they carry, which makes a crowded diagram readable. */
const COLOURS: Readonly<Record<string, string>> = {
  V: 'blue',
  A: 'amber',
  'A/m2': 'amber',
  'A/m3': 'amber',
  K: 'orange',
  W: 'pink',
  'W/m3': 'pink',
  'mol/m3': 'green',
};

function tintOf(unit = ''): CSSProperties | undefined {
  const colour = own(COLOURS, unit);
  return colour ? ({ '--wire': `var(--${colour})` } as CSSProperties) : undefined;
}

const placedAt = ([x, y]: Point) => ({ left: x, top: y });

function Label({
  id,
  route,
  text,
  isTyping,
}: {
  id: string;
  route: Route;
  text: string;
  isTyping: boolean;
}): ReactNode {
  const [{ x, y, width }] = segmentsOf(route).sort((a, b) => b.width - a.width);
  const write = (typed: string): unknown => editLevel('Label wire', labelWire(id, typed));
  return (
    <EdgeLabelRenderer>
      <div className="wire-label" style={placedAt([x + width / 2, y])}>
        {isTyping ? <InlineText label="Label" text={text} onDone={write} /> : text}
      </div>
    </EdgeLabelRenderer>
  );
}

export function Wire({ id, data }: EdgeProps<WireEdge>): ReactNode {
  const isTyping = useView((view) => view.renaming === id);
  if (!data || data.route.length < 2 || (data.isOff && data.emphasis !== 'lit')) return null;
  const { route, junction, text = '', source, problems, emphasis, isStubbed } = data;
  const path = pathOf(route);
  const isCut = isStubbed && emphasis !== 'lit' && !problems;
  return (
    <g
      className={classes('wire', source.width > 1 && 'vector', problems && 'faulty', isCut && 'cut', emphasis)}
      style={tintOf(source.unit)}
      data-wire={id}
    >
      <title>{problems?.map(sentenceOf).join('\n') ?? `${id} ${measureOf(source)}\nClick to plot it.`}</title>
      <path className="reach" d={isCut ? stubsOf(route) : path} />
      {isCut && <path className="stubs" d={stubsOf(route)} />}
      <path className="line" d={path} />
      <path className="tip" d={arrowOf(route)} />
      {junction && <circle className="tip" cx={junction[0]} cy={junction[1]} r={3.5} />}
      {((text && !isCut) || isTyping) && <Label id={id} route={route} text={text} isTyping={isTyping} />}
    </g>
  );
}

export function portAt(nodeId: string, id: string | null | undefined): PortShape | undefined {
  const { shapes } = useDrawing.getState();
  return shapes.get(nodeId)?.ports.find((port) => handleId(port) === id);
}

/** The wire that is being drawn. It snaps to where it would end, or says why it cannot end there. */
export function LooseWire({ fromHandle, toX, toY }: ConnectionLineComponentProps<CanvasNode>): ReactNode {
  const { scene, level } = useDrawing.getState();
  const [block, start] = [scene.blocks.get(fromHandle.nodeId), portAt(fromHandle.nodeId, fromHandle.id)];
  if (!block || !start) return null;
  const landing = findLanding(start, [toX, toY], scene, level.knowledge);
  const fixed = anchorOf(block, start);
  const loose: Anchor = landing?.anchor ?? { at: [toX, toY], direction: fixed.direction };
  const route = start.side === 'output' ? plainRoute(fixed, loose) : plainRoute(loose, fixed);
  return (
    <g className={classes('wire loose', landing?.refusal && 'faulty', landing && 'landed')}>
      <path className="line" d={pathOf(route)} />
      <circle className="ring" cx={loose.at[0]} cy={loose.at[1]} r={landing ? 8 : 3} />
      {landing?.refusal && (
        <EdgeLabelRenderer>
          <div className="refusal" role="alert" style={placedAt(loose.at)}>
            {landing.refusal}
          </div>
        </EdgeLabelRenderer>
      )}
    </g>
  );
}
