// What the pointer does on the canvas.
import type { FinalConnectionState } from '@xyflow/react';
import type { DragEvent } from 'react';
import { own } from '../../core/diagram.ts';
import { connect, type Selection } from '../../core/edits/index.ts';
import { offerBlocks, placeBlock } from '../actions/adding.tsx';
import { enter, modelOptions, onlyBlock, swapModel, swapType, variantsOf, wayInto } from '../actions/hierarchy.ts';
import { plotOutput } from '../actions/signals.ts';
import { findLanding } from '../actions/wiring.ts';
import { itemsOf } from '../frame/menus.ts';
import type { Point } from '../layout/geometry.ts';
import { noteIndex } from '../layout/scene.ts';
import { editDrawing, openLevel, useDrawing } from '../state/drawing.ts';
import { modelOf } from '../state/level.ts';
import { notify } from '../state/notices.ts';
import { type MenuItem, showPopup } from '../state/popup.ts';
import { select, useView } from '../state/view.ts';
import { toCanvas } from './camera.ts';
import { portAt } from './Wire.tsx';

/** The kind of data that a block dragged from the palette carries. */
export const BLOCK_DRAG = 'application/x-cellwire-block';

type Pointing = Pick<MouseEvent, 'clientX' | 'clientY' | 'preventDefault' | 'target'>;

export const pointOf = ({ clientX, clientY }: Pick<Pointing, 'clientX' | 'clientY'>): Point => [clientX, clientY];

export const isOnPane = ({ target }: Pick<Pointing, 'target'>): boolean =>
  target instanceof Element && target.classList.contains('react-flow__pane');

/** Adds to or takes from the selection, by the ids of React Flow's nodes or edges. */
export function changeSelection(kind: 'nodes' | 'edges', changes: readonly { id: string; selected: boolean }[]): void {
  if (changes.length === 0) return;
  const { selection } = useView.getState();
  const [blocks, wires, notes] = [new Set(selection.blocks), new Set(selection.wires), new Set(selection.notes)];
  for (const { id, selected } of changes) {
    const [index, verb] = [noteIndex(id), selected ? 'add' : 'delete'] as const;
    if (index !== undefined) notes[verb](index);
    else (kind === 'edges' ? wires : blocks)[verb](id);
  }
  select({ blocks: [...blocks], wires: [...wires], notes: [...notes] });
}

export function finishWire(event: MouseEvent | TouchEvent, { fromHandle }: FinalConnectionState): void {
  const start = fromHandle && portAt(fromHandle.nodeId, fromHandle.id);
  if (!start) return;
  const at = pointOf('changedTouches' in event ? event.changedTouches[0] : event);
  const { scene, level } = useDrawing.getState();
  const landing = findLanding(start, toCanvas(at), scene, level.knowledge);
  if (landing?.wire) editDrawing('Connect', connect(...landing.wire));
  else if (landing?.refusal) notify(landing.refusal, 'error');
  else if (isOnPane({ target: document.elementFromPoint(...at) })) offerBlocks({ at, start });
}

/** A double click opens what has insides, and otherwise edits its text. */
export function openOrRename(id: string): void {
  const step = Object.hasOwn(openLevel().diagram.blocks, id) ? wayInto(id) : undefined;
  if (step) enter(step);
  else useView.setState({ renaming: id });
}

export function plotWire(id: string): void {
  const wire = useDrawing.getState().scene.wires.find((candidate) => candidate.id === id);
  useView.setState({ panel: 'Inspector' });
  if (wire) plotOutput(wire.source.end);
}

export function acceptBlock(event: DragEvent): void {
  if (!event.dataTransfer.types.includes(BLOCK_DRAG)) return;
  event.preventDefault();
  if (event.type !== 'drop') return;
  const [x, y] = toCanvas(pointOf(event));
  placeBlock(event.dataTransfer.getData(BLOCK_DRAG), [x - 20, y - 20]);
}

function variantItems(): MenuItem[] {
  const [level, name] = [openLevel(), onlyBlock()];
  const description = name === undefined ? undefined : level.knowledge.description(name);
  if (name === undefined || !description) return [];
  const items = variantsOf(description, level).map(({ type }) => ({
    title: type,
    isChecked: type === description.type,
    run: () => swapType(name, type),
  }));
  const param = own(description.params, 'model');
  const models = (param?.kind === 'model' ? modelOptions(param, level) : []).map((type) => ({
    title: type,
    isChecked: type === modelOf(level, name, 'model').type,
    run: () => swapModel(name, type),
  }));
  const menus = [
    { title: 'Change to', items },
    { title: 'Model', items: models },
  ];
  return menus.filter((menu) => menu.items.length > 1);
}

const ON_NOTHING = 'add-block add-note paste select-all arrange zoom-fit leave';
const ON_SOMETHING = 'enter group ungroup make-own save-to-library rename flip stubs cut copy duplicate delete';

/** `target` becomes the selection unless it is part of it already. */
export function showContextMenu(event: Pointing, target: Partial<Selection>): void {
  event.preventDefault();
  const { selection } = useView.getState();
  const [[kind, [id]] = [undefined, []]] = Object.entries(target);
  if (!kind || !(selection[kind as keyof Selection] as readonly unknown[]).includes(id)) select(target);
  const usable = (wanted: (id: string) => boolean) => itemsOf(wanted).filter((item) => !item.isDisabled);
  const ids = (kind ? ON_SOMETHING : ON_NOTHING).split(' ');
  const aligning = usable((command) => command.startsWith('align-'));
  const items = [
    ...variantItems(),
    ...ids.flatMap((wanted) => usable((command) => command === wanted)),
    ...(aligning.length > 0 ? [{ title: 'Align', items: aligning }] : []),
  ];
  showPopup({ at: pointOf(event), items });
}
