// The canvas's pan and zoom, for code outside React.
import type { ReactFlowInstance, Viewport } from '@xyflow/react';
import { type Box, boundsOf, GRID, overlap, type Point, snap } from '../layout/geometry.ts';
import { boxesOf, extentOf } from '../layout/scene.ts';
import { useDrawing } from '../state/drawing.ts';

type Flow = Pick<ReactFlowInstance, 'getViewport' | 'setViewport' | 'screenToFlowPosition'>;

export const ZOOM = { min: 0.08, max: 2.5, largestFit: 1.15, leastReadable: 0.42 };
const MARGIN = { x: 32, y: 40 };

let mounted: { readonly flow: Flow; readonly element: HTMLElement } | undefined;
/** Measured when it changes, since measuring in each frame of a drag would force a layout. */
let size = { width: Infinity, height: Infinity };
let pointer: Point | undefined;
/** Where the user left the camera on each drawing. Until it is moved, it keeps the whole drawing in view. */
const chosen = new Map<string, Viewport>();

export function mountCamera(parts: typeof mounted): void {
  mounted = parts;
}

/** In the window's pixels; undefined once the pointer leaves the canvas. */
export function trackPointer(at: Point | undefined): void {
  pointer = at;
}

export function toCanvas([x, y]: Point): Point {
  const point = mounted?.flow.screenToFlowPosition({ x, y }, { snapToGrid: false }) ?? { x, y };
  return [point.x, point.y];
}

const frame = (): DOMRect => mounted?.element.getBoundingClientRect() ?? new DOMRect();

/** Whether all of a box shows, with the camera at a given place. */
export function isInSight({ x, y, width, height }: Box, [left, top, zoom]: readonly number[]): boolean {
  const [farX, farY] = [left + (x + width) * zoom, top + (y + height) * zoom];
  return left + x * zoom >= 0 && top + y * zoom >= 0 && farX <= size.width && farY <= size.height;
}

export function windowCentre(): Point {
  const { x, y, width, height } = frame();
  return [x + width / 2, y + height / 2.5];
}

/** In the window, where something new should go: at the pointer, or else in the middle. */
export const windowSpot = (): Point => pointer ?? windowCentre();

export const snapped = ([x, y]: Point): Point => [snap(x), snap(y)];

/** Leaves the camera where it is from now on. */
export function holdCamera(viewport = mounted?.flow.getViewport()): void {
  if (viewport) chosen.set(useDrawing.getState().key, viewport);
}

function centredOn(box: Box, zoom: number): Viewport {
  const { width, height } = frame();
  const [x, y] = [width / 2 - (box.x + box.width / 2) * zoom, height / 2 - (box.y + box.height / 2) * zoom];
  return { x: Math.round(x), y: Math.round(y), zoom };
}

function moveTo(viewport: Viewport): void {
  holdCamera(viewport);
  mounted?.flow.setViewport(viewport);
}

/** Goes back to where the user left this drawing, or shows all of it. */
export function restoreCamera(): void {
  const { key, scene } = useDrawing.getState();
  const box = extentOf(scene);
  const { width, height } = frame();
  const fits = Math.min((width - 2 * MARGIN.x) / box.width, (height - 2 * MARGIN.y) / box.height, ZOOM.largestFit);
  const whole = box.width > 0 ? centredOn(box, Math.max(fits, ZOOM.min)) : { x: 0, y: 0, zoom: 1 };
  mounted?.flow.setViewport(chosen.get(key) ?? whole);
}

/** When the canvas changes size, a drawing that was all in sight stays so. */
export function followResize(): void {
  const { key, scene } = useDrawing.getState();
  const { x, y, zoom } = chosen.get(key) ?? { x: 0, y: 0, zoom: 1 };
  const isWhole = (): boolean => isInSight(boundsOf(boxesOf(scene)), [x, y, zoom]);
  const wasWhole = isWhole();
  size = frame();
  if (wasWhole && !isWhole()) chosen.delete(key);
  restoreCamera();
}

/** Pans just far enough for a box's right and bottom edges to show. */
export function panToShow(box: Box): void {
  if (!mounted) return;
  const { x, y, zoom } = mounted.flow.getViewport();
  const [farX, farY] = [(box.x + box.width + GRID) * zoom, (box.y + box.height + GRID) * zoom];
  moveTo({ x: Math.min(x, size.width - farX), y: Math.min(y, size.height - farY), zoom });
}

export function showAll(): void {
  chosen.delete(useDrawing.getState().key);
  restoreCamera();
}

export function zoomTo(change: (zoom: number) => number): void {
  const { x, y, width, height } = frame();
  const [centreX, centreY] = toCanvas([x + width / 2, y + height / 2]);
  const zoom = Math.min(Math.max(change(mounted?.flow.getViewport().zoom ?? 1), ZOOM.min), ZOOM.max);
  moveTo(centredOn({ x: centreX, y: centreY, width: 0, height: 0 }, zoom));
}

/** Brings a box into view, large enough to read. */
export function reveal(box: Box): void {
  const { left, top, right, bottom } = frame();
  const [[x, y], [farX, farY]] = [toCanvas([left, top]), toCanvas([right, bottom])];
  const inner = {
    x: x + box.width,
    y: y + box.height,
    width: farX - x - 2 * box.width,
    height: farY - y - 2 * box.height,
  };
  const zoom = mounted?.flow.getViewport().zoom ?? 1;
  if (zoom < ZOOM.leastReadable || !overlap(box, inner, 1)) moveTo(centredOn(box, Math.max(zoom, 0.8)));
}
