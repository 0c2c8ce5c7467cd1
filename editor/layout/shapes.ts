// How large each block is drawn, and where its ports are.
import { type Block, type BlockReference, type Diagram, type Json, own, splitPort } from '../../core/diagram.ts';
import { isOwnPort, ownerOf } from '../../core/edits/index.ts';
import type { InspectedPort } from '../../runtime/api.ts';
import type { PortLists, TypeDescription } from '../state/descriptions.ts';
import { GRID, roundUp, textWidth } from './geometry.ts';

export interface PortShape extends InspectedPort {
  readonly name: string;
  /** As a wire names it. */
  readonly end: string;
  readonly side: 'input' | 'output';
  /** What is written beside it. */
  readonly label: string;
  /** Below the block's top edge. */
  readonly y: number;
  readonly isWired: boolean;
  readonly isRecorded: boolean;
  /** It is hidden behind its block's last row, where it lies. */
  readonly isFolded: boolean;
}

export interface Shape {
  readonly id: string;
  /** A card lists its ports by name; a chip's need none; a terminal is one of the diagram's own ports. */
  readonly form: 'card' | 'chip' | 'terminal';
  readonly title: string;
  readonly caption: string;
  readonly type: string;
  /** `unknown` for a type that the library lacks. */
  readonly family: string;
  readonly isSubsystem: boolean;
  /** Its `when` leaves it out. */
  readonly isOff: boolean;
  readonly width: number;
  readonly height: number;
  readonly ports: readonly PortShape[];
  /** How many of its ports can be folded away. With any, its last row folds and unfolds them. */
  readonly spareCount: number;
}

/** What is known of the blocks of one diagram. */
export interface Knowledge {
  /** By name; the empty name gives the diagram's own ports. */
  ports(name: string): PortLists | undefined;
  description(name: string): TypeDescription | undefined;
  isOff(name: string): boolean;
  /** The value of a block's `model` parameter, with `$NAME` followed to the diagram's own parameter. */
  model(name: string, param: string): BlockReference | undefined;
}

const ROW = 2 * GRID;
const HEADER = 4 * GRID;
/** The glyph and the margins around the title. */
const HEADER_CHROME = 54;
const WIDEST = 320;
/** A card that would be wider than this has its outputs below its inputs instead of beside them. */
const WIDEST_SIDE_BY_SIDE = 240;
/** A card always shows so many ports a side, and folds the unused rest if there are at least as many again. */
const ALWAYS_SHOWN = 3;
const PLAIN_PORT = /^(?:(?:in|out)\d*|value)$/;

/** A unit as it is printed: `mol/m³` for `mol/m3`, and nothing for a pure number. */
export const showUnit = (unit = '1'): string =>
  unit === '1'
    ? ''
    : unit.replace(/(?<=\p{L})\^?([23])(?![\d.])/gu, (_, power) => (power === '2' ? '²' : '³')).replaceAll('*', '·');

/** A port's unit and width, such as `mol/m³ ×20`. */
export const measureOf = ({ unit, width }: InspectedPort): string =>
  [showUnit(unit), width > 1 ? `×${width}` : ''].filter(Boolean).join(' ');

const valueIn = (block: Block, description: TypeDescription | undefined, name: string): Json | undefined =>
  own(block.params, name) ?? own(description?.params, name)?.default;

/** What follows a type in a caption: how many copies or steps it has, or the model that it works on. */
function detailOf(block: Block, description: TypeDescription | undefined, model = ''): string {
  const steps = valueIn(block, description, 'steps');
  if (block.copies !== undefined) return `× ${block.copies}`;
  if (Array.isArray(steps)) return steps.length === 1 ? '1 step' : `${steps.length} steps`;
  return model;
}

/** The line under a block's name: the value that says most about the block, or else its type. */
function captionOf(block: Block, description: TypeDescription | undefined, model?: string): string {
  const name = own({ constant: 'value', gain: 'gain', function: 'expression', 'min-max': 'operation' }, block.type);
  const value = name && valueIn(block, description, name);
  if (value === undefined)
    return [description?.type ?? block.type, detailOf(block, description, model)].filter(Boolean).join(' · ');
  const text = `${block.type === 'gain' ? '× ' : ''}${typeof value === 'string' ? value : JSON.stringify(value)}`;
  return text.length > 26 ? `${text.slice(0, 25)}…` : text;
}

/** The signs of a sum's inputs, or the operators of a product's. */
function marksOf(block: Block, description: TypeDescription | undefined): string[] {
  const name = own({ sum: 'signs', product: 'operators' }, block.type);
  const marks = String((name && valueIn(block, description, name)) ?? '').match(/[-+*/]/g) ?? [];
  return marks.map((mark) => own({ '-': '−', '*': '×', '/': '÷' }, mark) ?? mark);
}

const labelWidth = (port: PortShape | undefined): number =>
  port ? 14 + textWidth(port.label, 11.5) + (measureOf(port) ? 4 + textWidth(measureOf(port), 10) : 0) : 0;

const inRows = (ports: readonly PortShape[], first: number): PortShape[] =>
  ports.map((port, row) => ({ ...port, y: first + row * ROW }));

type Body = Pick<Shape, 'form' | 'width' | 'height' | 'ports' | 'spareCount'>;

function sparePorts(ports: readonly PortShape[]): PortShape[] {
  const isNeeded = ({ side, optional, isWired, isRecorded }: PortShape): boolean =>
    isWired || isRecorded || (side === 'input' && !optional);
  const spare = ports.slice(ALWAYS_SHOWN).filter((port) => !isNeeded(port));
  return spare.length < ALWAYS_SHOWN ? [] : spare;
}

function cardBody(
  allInputs: readonly PortShape[],
  allOutputs: readonly PortShape[],
  headerWidth: number,
  { isOff, isUnfolded }: { readonly isOff: boolean; readonly isUnfolded: boolean },
): Body {
  const spare = isOff ? [...allInputs, ...allOutputs] : [allInputs, allOutputs].flatMap(sparePorts);
  const [inputs, outputs] = [allInputs, allOutputs].map((all) =>
    all.filter((port) => isUnfolded || !spare.includes(port)),
  );
  const rows = Math.max(inputs.length, outputs.length);
  const widths = Array.from({ length: rows }, (_, row) => labelWidth(inputs[row]) + labelWidth(outputs[row]) + 12);
  const isStacked = Math.max(0, ...widths) > Math.max(headerWidth, WIDEST_SIDE_BY_SIDE);
  const shown = [
    ...inRows(inputs, HEADER + GRID),
    ...inRows(outputs, HEADER + GRID + (isStacked ? inputs.length * ROW : 0)),
  ];
  const width = Math.max(headerWidth, ...(isStacked ? shown.map((port) => labelWidth(port) + 12) : widths));
  const height = HEADER + ROW * ((isStacked ? shown.length : rows) + (spare.length > 0 ? 1 : 0));
  const ports = [...allInputs, ...allOutputs].map(
    (port) =>
      shown.find(({ end, side }) => end === port.end && side === port.side) ?? {
        ...port,
        y: height - GRID,
        isFolded: true,
      },
  );
  return { form: 'card', width, height, ports, spareCount: spare.length };
}

function chipBody(inputs: readonly PortShape[], outputs: readonly PortShape[], width: number, marks: string[]): Body {
  const height = ROW * (Math.max(inputs.length, outputs.length, 1) + 1);
  const centred = (ports: readonly PortShape[], labels: readonly string[]): PortShape[] =>
    inRows(ports, height / 2 - (ports.length - 1) * GRID).map((port, i) => ({ ...port, label: labels[i] ?? '' }));
  const ports = [...centred(inputs, marks), ...centred(outputs, [])];
  return { form: 'chip', spareCount: 0, width: width + (marks.length > 0 ? 12 : 0), height, ports };
}

/** The shape of each block, and of each of the diagram's own ports. The `unfolded` blocks show all their ports. */
export function shapesOf(diagram: Diagram, knowledge: Knowledge, unfolded: readonly string[] = []): Map<string, Shape> {
  const wired = { input: new Set<string>(), output: new Set<string>() };
  const wiredPorts = new Map<string, [side: PortShape['side'], name: string][]>();
  for (const [from, to] of diagram.wires ?? []) {
    const isLive = ![from, to].some((end) => own(diagram.blocks, ownerOf(end)) && knowledge.isOff(ownerOf(end)));
    for (const [side, end] of [
      ['output', from],
      ['input', to],
    ] as const) {
      if (!isOwnPort(end)) {
        wiredPorts.set(ownerOf(end), [...(wiredPorts.get(ownerOf(end)) ?? []), [side, splitPort(end)[1]]]);
      }
      if (isLive) wired[side].add(end);
    }
  }
  const recorded = new Set(Object.values(diagram.record ?? {}));
  const portShape = (owner: string, name: string, side: PortShape['side'], port?: InspectedPort): PortShape => {
    const end = `${owner}.${name}`;
    const uses = { isWired: wired[side].has(end), isRecorded: side === 'output' && recorded.has(end), isFolded: false };
    return { width: 0, ...port, name, end, side, label: name, y: GRID, ...uses };
  };

  const shapes = new Map<string, Shape>();
  for (const [id, block] of Object.entries(diagram.blocks)) {
    const description = knowledge.description(id);
    // A wire to a port that the block lacks is still drawn, so that it can be seen and mended.
    const portsOn = (side: PortShape['side']): PortShape[] => {
      const known = knowledge.ports(id)?.[`${side}s`] ?? {};
      const extra = (wiredPorts.get(id) ?? []).flatMap(([where, name]) => (where === side ? [name] : []));
      return [...new Set([...Object.keys(known), ...extra])].map((name) => portShape(id, name, side, own(known, name)));
    };
    const [inputs, outputs] = [portsOn('input'), portsOn('output')];
    const isChip = [...inputs, ...outputs].every(({ name }) => PLAIN_PORT.test(name));
    const caption = captionOf(block, description, knowledge.model(id, 'model')?.type);
    const headerWidth = HEADER_CHROME + Math.max(textWidth(id, 13.3), textWidth(caption, 10.5));
    const body = isChip
      ? chipBody(inputs, outputs, headerWidth, marksOf(block, description))
      : cardBody(inputs, outputs, headerWidth, { isOff: knowledge.isOff(id), isUnfolded: unfolded.includes(id) });
    shapes.set(id, {
      ...body,
      id,
      title: id,
      caption,
      type: description?.type ?? block.type,
      family: description?.family ?? (block.type.startsWith('$') ? 'subsystems' : 'unknown'),
      isSubsystem: description?.diagram !== undefined,
      isOff: knowledge.isOff(id),
      width: Math.min(roundUp(body.width), WIDEST),
    });
  }

  for (const side of ['inputs', 'outputs'] as const) {
    for (const [name, declaration] of Object.entries(diagram[side] ?? {})) {
      const facts = { width: 0, ...declaration, ...own(knowledge.ports('')?.[side], name) };
      const port = portShape(side, name, side === 'inputs' ? 'output' : 'input', facts);
      const width = Math.min(roundUp(labelWidth(port) + 16), WIDEST);
      const look = { form: 'terminal', title: name, caption: '', type: side, family: 'ports' } as const;
      shapes.set(port.end, {
        ...look,
        id: port.end,
        isSubsystem: false,
        isOff: false,
        width,
        height: ROW,
        ports: [port],
        spareCount: 0,
      });
    }
  }
  return shapes;
}

const NOTE = { fontSize: 12.5, lineHeight: 18, padding: 12, widest: 300 };

export function noteSize(text: string): { width: number; height: number } {
  const lines = text.split('\n').map((line) => textWidth(line, NOTE.fontSize));
  const inner = Math.min(Math.max(100, ...lines), NOTE.widest);
  // Lines that wrap are not filled to the end.
  const count = lines.reduce((sum, width) => sum + (width > inner ? Math.ceil(width / (0.92 * inner)) : 1), 0);
  return { width: roundUp(inner + 2 * NOTE.padding), height: roundUp(count * NOTE.lineHeight + 1.5 * NOTE.padding) };
}
