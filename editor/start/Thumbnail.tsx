import { useEffect, useRef, useState } from 'react';
import type { Diagram } from '../../core/diagram.ts';
import { Glyph, tinted } from '../canvas/Glyph.tsx';
import { arrangeMissing } from '../layout/arrange.ts';
import { boundsOf } from '../layout/geometry.ts';
import { knowledgeOf } from '../layout/knowledge.ts';
import { type Scene, sceneOf } from '../layout/scene.ts';
import { shapesOf } from '../layout/shapes.ts';
import { type AnalysisState, useAnalysis } from '../state/analysis.ts';

/** A small diagram is not blown up past this view, in the canvas's pixels. */
const LEAST_VIEW = { width: 720, height: 260 };
const MARGIN = 40;
const GLYPH_SIZE = 110;

/** Files and custom blocks are not read for a picture, and must not look like faults in it. */
const familyOf = ({ family }: { readonly family: string }): string => (family === 'unknown' ? 'subsystems' : family);

const drawn = new WeakMap<Diagram, Promise<Scene>>();

async function draw(diagram: Diagram, library: AnalysisState['library']): Promise<Scene> {
  const facts = { problems: [], blocks: new Map() };
  const shapes = shapesOf(diagram, knowledgeOf(diagram, { library, facts, prefix: '', scopes: [diagram] }));
  const isPlaced = [...shapes.keys()].every((id) => diagram.layout?.[id]);
  const layout = { ...(isPlaced ? {} : await arrangeMissing(diagram, shapes)), ...diagram.layout };
  return sceneOf({ wires: diagram.wires }, shapes, layout);
}

function viewOf({ blocks }: Scene): string {
  const { x, y, width, height } = boundsOf(blocks.values());
  const [across, down] = [
    Math.max(width + 2 * MARGIN, LEAST_VIEW.width),
    Math.max(height + 2 * MARGIN, LEAST_VIEW.height),
  ];
  return `${x + (width - across) / 2} ${y + (height - down) / 2} ${across} ${down}`;
}

/** A diagram in miniature, drawn once it scrolls into sight. */
export function Thumbnail({ diagram }: { readonly diagram: Diagram }) {
  const picture = useRef<SVGSVGElement>(null);
  const library = useAnalysis((analysis) => analysis.library);
  const [scene, setScene] = useState<Scene>();
  useEffect(() => {
    if (!picture.current || library.size === 0) return undefined;
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      if (!drawn.has(diagram)) drawn.set(diagram, draw(diagram, library));
      drawn.get(diagram)?.then(setScene);
    });
    observer.observe(picture.current);
    return () => observer.disconnect();
  }, [diagram, library]);

  return (
    <svg ref={picture} className="thumbnail" viewBox={scene && viewOf(scene)} aria-hidden="true">
      {[...(scene?.routes ?? [])].map(([id, route]) => (
        <polyline key={id} points={route.join(' ')} />
      ))}
      {[...(scene?.blocks.values() ?? [])].map(({ id, x, y, width, height, shape }) => (
        <g key={id} style={tinted(familyOf(shape))}>
          <rect x={x} y={y} width={width} height={height} rx={12} />
          <svg
            x={x}
            y={y + Math.max(0, height - GLYPH_SIZE) / 2}
            width={width}
            height={Math.min(height, GLYPH_SIZE)}
            aria-hidden="true"
          >
            <Glyph type={diagram.blocks[id]?.type ?? ''} family={familyOf(shape)} />
          </svg>
        </g>
      ))}
    </svg>
  );
}
