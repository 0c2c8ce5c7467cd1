import '@xyflow/react/base.css';
import './canvas.css';
import './block.css';
import './wire.css';
import {
  Background,
  MiniMap,
  type OnEdgesChange,
  type OnNodesChange,
  ReactFlow,
  type ReactFlowProps,
  useReactFlow,
  useViewportStore,
} from '@xyflow/react';
import { type ReactNode, useCallback, useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { offerBlocks } from '../actions/adding.tsx';
import { move } from '../actions/arranging.ts';
import { boundsOf, GRID } from '../layout/geometry.ts';
import { boxesOf, type Moves, noteIndex, type Scene, withMoves } from '../layout/scene.ts';
import { type Drawing, useDrawing } from '../state/drawing.ts';
import { useMarks } from '../state/problems.ts';
import { useView } from '../state/view.ts';
import { Block, classes, Note } from './Block.tsx';
import { followResize, holdCamera, isInSight, mountCamera, restoreCamera, trackPointer, ZOOM } from './camera.ts';
import { type CanvasNode, Elements, type WireEdge } from './elements.ts';
import { colourOf } from './Glyph.tsx';
import {
  acceptBlock,
  changeSelection,
  finishWire,
  isOnPane,
  openOrRename,
  plotWire,
  pointOf,
  showContextMenu,
} from './gestures.ts';
import { LooseWire, Wire } from './Wire.tsx';

const onEdgesChange: OnEdgesChange<WireEdge> = (changes) => changeSelection('edges', changes.getByType('select'));

/** The document is the only state. React Flow draws it and reports gestures, and decides nothing. */
const BEHAVIOUR: ReactFlowProps<CanvasNode, WireEdge> = {
  nodeTypes: { block: Block, note: Note },
  edgeTypes: { wire: Wire },
  connectionLineComponent: LooseWire,
  connectionRadius: 0,
  connectOnClick: false,
  isValidConnection: () => false,
  minZoom: ZOOM.min,
  maxZoom: ZOOM.max,
  snapToGrid: true,
  snapGrid: [GRID, GRID],
  nodeDragThreshold: 3,
  selectionOnDrag: true,
  panOnDrag: [1, 2],
  zoomOnDoubleClick: false,
  deleteKeyCode: null,
  selectionKeyCode: null,
  multiSelectionKeyCode: ['Shift', 'Meta', 'Control'],
  disableKeyboardA11y: true,
  nodesFocusable: false,
  edgesFocusable: false,
  attributionPosition: 'bottom-left',
  onEdgesChange,
  onConnectEnd: finishWire,
  onMoveEnd: (event, viewport) => event && holdCamera(viewport),
  onNodeDragStart: () => holdCamera(),
  onNodeDoubleClick: (_, { id }) => openOrRename(id),
  onEdgeDoubleClick: (_, { id }) => openOrRename(id),
  onEdgeClick: (event, { id }) => event.shiftKey || plotWire(id),
  onPaneContextMenu: (event) => showContextMenu(event, {}),
  onEdgeContextMenu: (event, { id }) => showContextMenu(event, { wires: [id] }),
  onNodeContextMenu(event, { id }) {
    const index = noteIndex(id);
    showContextMenu(event, index === undefined ? { blocks: [id] } : { notes: [index] });
  },
};

const mapColour = (node: CanvasNode): string =>
  node.type === 'block' ? colourOf(node.data.shape.family) : 'var(--grid)';

/** The minimap, while some of the drawing is out of sight. */
function Overview({ scene }: { readonly scene: Scene }): ReactNode {
  const extent = useMemo(() => boundsOf(boxesOf(scene)), [scene]);
  const isWhole = useViewportStore(({ transform }) => isInSight(extent, transform));
  if (isWhole || scene.blocks.size === 0) return null;
  return <MiniMap<CanvasNode> pannable zoomable nodeColor={mapColour} style={{ width: 140, height: 90 }} />;
}

/** The scene with the blocks that are being dragged. They reach the document, as one step, when they are let go. */
function useDragging({ scene }: Drawing): [Scene, OnNodesChange<CanvasNode>] {
  const [moves, setMoves] = useState<Moves>();
  const onNodesChange = useCallback<OnNodesChange<CanvasNode>>((changes) => {
    changeSelection('nodes', changes.getByType('select'));
    const moved = changes.getByType('position');
    if (moved.length === 0) return;
    const next: Moves = new Map(moved.flatMap(({ id, position: at }) => (at ? [[id, [at.x, at.y]]] : [])));
    if (!moved[0].dragging) move('Move', next);
    setMoves(moved[0].dragging ? next : undefined);
  }, []);
  return [useMemo(() => (moves ? withMoves(scene, moves) : scene), [scene, moves]), onNodesChange];
}

function useCamera({ key, scene }: Drawing) {
  const flow = useReactFlow();
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!element.current) return undefined;
    mountCamera({ flow, element: element.current });
    const observer = new ResizeObserver(followResize);
    observer.observe(element.current);
    return () => observer.disconnect();
  }, [flow]);
  // The camera reads both from the store.
  useLayoutEffect(restoreCamera, [key, scene]);
  return element;
}

export function Canvas(): ReactNode {
  const drawing = useDrawing();
  const selection = useView((view) => view.selection);
  const showsMinimap = useView((view) => view.showsMinimap);
  const isFar = useViewportStore(({ transform }) => transform[2] < ZOOM.leastReadable);
  const marks = useMarks();
  const [scene, onNodesChange] = useDragging(drawing);
  const [elements] = useState(() => new Elements());
  const nodes = useMemo(() => elements.nodesOf(scene, selection, marks), [elements, scene, selection, marks]);
  const edges = useMemo(() => elements.edgesOf(scene, selection, marks), [elements, scene, selection, marks]);
  return (
    <section
      ref={useCamera(drawing)}
      className={classes('canvas', isFar && 'far', scene !== drawing.scene && 'moving')}
      aria-label="Canvas"
      aria-busy={!drawing.isSettled}
      onPointerMove={(event) => trackPointer(pointOf(event))}
      onPointerLeave={() => trackPointer(undefined)}
      // Before the selection changes, so that a field which is being typed in is saved to its own block.
      onPointerDownCapture={({ target }) =>
        target === document.activeElement || (document.activeElement as HTMLElement).blur()
      }
      onDoubleClick={(event) => isOnPane(event) && offerBlocks({ at: pointOf(event) })}
      onDragOver={acceptBlock}
      onDrop={acceptBlock}
    >
      <ReactFlow {...BEHAVIOUR} nodes={nodes} edges={edges} onNodesChange={onNodesChange}>
        <Background gap={2 * GRID} size={1.4} color="var(--grid)" />
        {showsMinimap && <Overview scene={drawing.scene} />}
      </ReactFlow>
      {drawing.shapes.size + scene.notes.length === 0 && (
        <p className="canvas-hint">
          <b>Start typing to add a block</b>
          or drag one from the palette. Then drag from port to port to wire them.
        </p>
      )}
    </section>
  );
}
