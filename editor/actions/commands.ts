// The page's own commands. The shell adds those for files and runs.
import { showAll, zoomTo } from '../canvas/camera.ts';
import { type Alignment, GRID } from '../layout/geometry.ts';
import { noteId } from '../layout/scene.ts';
import type { Command, MenuName } from '../state/commands.ts';
import { redo, undo, useDocument } from '../state/document.ts';
import { openLevel } from '../state/drawing.ts';
import { select, showDock, useView, type ViewState } from '../state/view.ts';
import { addNote, offerBlocks } from './adding.tsx';
import {
  alignSelection,
  arrangeAll,
  deleteSelection,
  flipSelection,
  nudge,
  selectAll,
  selectedBoxes,
  toggleStubs,
} from './arranging.ts';
import { copy, cut, duplicate, paste } from './clipboard.ts';
import { find } from './finding.tsx';
import {
  enter,
  groupSelection,
  leave,
  makeOwn,
  onlyBlock,
  saveToLibrary,
  subsystemInHand,
  ungroupSelection,
  wayInto,
} from './hierarchy.ts';

const view = (): ViewState => useView.getState();

function selectedIds(): string[] {
  const { blocks, wires, notes } = view().selection;
  return [...blocks, ...notes.map(noteId), ...wires];
}

const hasSelection = (): boolean => selectedIds().length > 0;
const hasBoxes = (): boolean => selectedBoxes().length > 0;
const hasBlocks = (): boolean => view().selection.blocks.length > 0;
const isInside = (): boolean => openLevel().parent !== undefined;
const isSubsystem = (name = onlyBlock()): boolean => !!name && !!openLevel().knowledge.description(name)?.diagram;

const toggle = (flag: 'showsPalette' | 'showsPanels' | 'showsMinimap') => (): void =>
  useView.setState({ [flag]: !view()[flag] });

type Row = readonly [id: string, title: string, keys: string, run: () => unknown, enabled?: () => boolean];

/** They act on the canvas, so none works on the start page. */
const section = (menu: MenuName | undefined, group: string, rows: readonly Row[]): Command[] =>
  rows.map(([id, title, keys, run, enabled = () => true]) => ({
    id,
    title,
    menu,
    group,
    keys: keys.split(' ').filter(Boolean),
    run: () => run(),
    enabled: () => view().page === 'editor' && enabled(),
  }));

const ALIGNMENTS: Readonly<Record<Alignment, string>> = {
  left: 'Align left edges',
  centre: 'Align centres',
  right: 'Align right edges',
  top: 'Align top edges',
  middle: 'Align middles',
  bottom: 'Align bottom edges',
  across: 'Space evenly across',
  down: 'Space evenly down',
};

const ARROWS = { Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] };

// biome-ignore format: one command to a line
export const EDITING_COMMANDS: readonly Command[] = [
  ...section('Edit', 'history', [
    ['undo', 'Undo', 'Mod+Z', undo, () => useDocument.getState().past.length > 0],
    ['redo', 'Redo', 'Mod+Shift+Z Mod+Y', redo, () => useDocument.getState().future.length > 0],
  ]),
  ...section('Edit', 'clipboard', [
    ['cut', 'Cut', 'Mod+X', cut, hasBoxes],
    ['copy', 'Copy', 'Mod+C', copy, hasBoxes],
    ['paste', 'Paste', 'Mod+V', paste],
    ['duplicate', 'Duplicate', 'Mod+D', duplicate, hasBoxes],
    ['delete', 'Delete', 'Delete Backspace', deleteSelection, hasSelection],
  ]),
  ...section('Edit', 'selection', [
    ['select-all', 'Select all', 'Mod+A', selectAll],
    ['find', 'Find…', 'Mod+F', find],
  ]),
  ...section('Diagram', 'add', [
    ['add-block', 'Add block…', '/', offerBlocks],
    ['add-note', 'Add note', '', addNote],
  ]),
  ...section('Diagram', 'block', [
    ['rename', 'Rename', 'F2', () => useView.setState({ renaming: selectedIds()[0] }), () => selectedIds().length === 1],
    ['flip', 'Flip', 'Mod+I', flipSelection, hasBlocks],
    ['stubs', 'Draw as stubs, or in full', '', toggleStubs, () => view().selection.wires.length > 0],
  ]),
  ...section('Diagram', 'hierarchy', [
    ['enter', 'Open subsystem or model', 'Enter', () => enter(wayInto(onlyBlock())), () => !!wayInto(onlyBlock())],
    ['leave', 'Up one level', 'Alt+ArrowUp', leave, isInside],
    ['group', 'Group into subsystem', 'Mod+G', groupSelection, hasBlocks],
    ['ungroup', 'Ungroup', 'Mod+Shift+G', ungroupSelection, isSubsystem],
    ['make-own', 'Make own copy', '', makeOwn, () => !!subsystemInHand() && !subsystemInHand()?.address],
    ['save-to-library', 'Save to my library…', '', saveToLibrary, () => isSubsystem() || isInside()],
  ]),
  ...section('Diagram', 'align', [
    ['arrange', 'Arrange automatically', 'Mod+Shift+L', arrangeAll],
    ...Object.entries(ALIGNMENTS).map(([how, title]): Row => {
      return [`align-${how}`, title, '', () => alignSelection(how as Alignment), () => selectedBoxes().length > 1];
    }),
  ]),
  ...section('View', 'zoom', [
    ['zoom-in', 'Zoom in', 'Mod+= +', () => zoomTo((zoom) => zoom * 1.25)],
    ['zoom-out', 'Zoom out', 'Mod+- -', () => zoomTo((zoom) => zoom / 1.25)],
    ['zoom-actual', 'Actual size', 'Mod+1', () => zoomTo(() => 1)],
    ['zoom-fit', 'Fit to window', 'Mod+0', showAll],
  ]),
  ...section('View', 'panels', [
    ['palette', 'Show or hide the palette', 'Mod+B', toggle('showsPalette')],
    ['panels', 'Show or hide the inspector', 'Mod+Shift+B', toggle('showsPanels')],
    ['dock', 'Show or hide the results', 'Mod+J', () => showDock(view().dock ? undefined : 'results')],
    ['problems', 'Show the problems', 'Mod+Shift+M', () => showDock('problems')],
    ['minimap', 'Show or hide the minimap', '', toggle('showsMinimap')],
  ]),
  ...section(undefined, 'keys', [
    ['escape', 'Deselect, or go up one level', 'Escape', () => (hasSelection() || !isInside() ? select({}) : leave())],
    ...Object.entries(ARROWS).flatMap(([way, [dx, dy]]): Row[] => [
      [`nudge-${way}`, `Move ${way.toLowerCase()}`, `Arrow${way}`, () => nudge(dx * GRID, dy * GRID), hasBoxes],
      [`shove-${way}`, `Move far ${way.toLowerCase()}`, `Shift+Arrow${way}`, () => nudge(dx * 50, dy * 50), hasBoxes],
    ]),
  ]),
];
