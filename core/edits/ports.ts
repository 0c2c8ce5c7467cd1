// A subsystem's own ports, which are named `inputs.NAME` and `outputs.NAME`.
import { type InputDeclaration, splitPort } from '../diagram.ts';
import {
  checkName,
  followSignals,
  instancesOf,
  mapWireEnds,
  type Point,
  type Sheet,
  type SheetEdit,
  type Side,
  setEntry,
  withKeyRenamed,
} from './sheet.ts';

export const splitOwnPort = (port: string): [side: Side, name: string] => splitPort(port) as [Side, string];

export const addPort =
  (side: Side, name: string, at: Point): SheetEdit =>
  ({ diagram }) => {
    checkName(name, diagram[side]);
    setEntry(diagram, side, name, {});
    setEntry(diagram, 'layout', `${side}.${name}`, at);
  };

export const declarePort =
  (port: string, declaration: InputDeclaration): SheetEdit =>
  ({ diagram }) =>
    setEntry(diagram, ...splitOwnPort(port), declaration);

/** Takes a port's wires, inside and outside, and its recordings to its new name; with none, removes them. */
function follow(sheet: Sheet, port: string, to?: string): void {
  const [side, name] = splitOwnPort(port);
  const inside = (end: string): string | undefined => (end === port ? to && `${side}.${to}` : end);
  mapWireEnds(sheet.diagram, inside);
  followSignals(sheet, (signal) => (side === 'outputs' && signal === name ? to : inside(signal)));
  for (const { parent, name: block } of instancesOf(sheet)) {
    mapWireEnds(parent, (end, at) => (at === side && end === `${block}.${name}` ? to && `${block}.${to}` : end));
  }
}

export const removePort =
  (port: string): SheetEdit =>
  (sheet) => {
    setEntry(sheet.diagram, ...splitOwnPort(port), undefined);
    follow(sheet, port);
  };

export const renamePort =
  (port: string, to: string): SheetEdit =>
  (sheet) => {
    const { diagram } = sheet;
    const [side, name] = splitOwnPort(port);
    if (name === to) return;
    checkName(to, diagram[side]);
    diagram[side] = withKeyRenamed(diagram[side] ?? {}, name, to);
    if (diagram.layout) diagram.layout = withKeyRenamed(diagram.layout, port, `${side}.${to}`);
    follow(sheet, port, to);
  };
