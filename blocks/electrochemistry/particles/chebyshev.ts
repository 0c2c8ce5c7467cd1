import { defineBlock, multiplyMatrix, param } from '../../../core/index.ts';
import {
  cellsBetween,
  chebyshevPolynomial,
  type Measure,
  meanOver,
  reconstruction,
  slopeAt,
  valueAt,
} from '../chebyshev.ts';
import { DIFFUSION_EQUATION, particleParams, particlePorts, SURFACE_EQUATION } from '../particle.ts';
import { diffuseInShells, type ShellScheme } from './shells.ts';

/** The faces are the Chebyshev points of a diameter, and the profile is the even polynomial that has the shells' means. */
function chebyshevShells(count: number): ShellScheme {
  const faces = Array.from({ length: count + 1 }, (_, i) => Math.sin((Math.PI * i) / (2 * count)));
  const inner = faces.slice(1, -1);
  const basis = Array.from({ length: count }, (_, k) => chebyshevPolynomial(2 * k, 1, 0));
  const means = cellsBetween(faces).map(([from, to]) => meanOver(from, to, 2));
  const read = (wanted: Measure[]): ShellScheme['steps'] => {
    const rows = reconstruction(basis, means, wanted);
    return (x) => multiplyMatrix(rows, x);
  };
  return {
    radii: faces.slice(1),
    openings: inner.map((r) => 3 * r * r),
    steps: read(inner.map(slopeAt)),
    between: read(inner.map(valueAt)),
    surface: read([valueAt(1)]),
  };
}

export const chebyshevParticle = defineBlock({
  type: 'particle/chebyshev',
  family: 'electrochemistry',
  doc: `Solid diffusion by Chebyshev collocation, whose error falls exponentially with \`nr\`.

The equation is collocated in its integral form, as the balance of the lithium inside each point, so it conserves
lithium exactly. Every shell acts on every other: 5 to 10 are usually enough, and many are slow.`,
  equations: [DIFFUSION_EQUATION, SURFACE_EQUATION, String.raw`r_k = R\sin\frac{k\pi}{2n}`],
  params: {
    ...particleParams,
    nr: param.integer({ min: 1, max: 60, default: 8, doc: 'Collocation points, and states, in each particle.' }),
  },
  ports: particlePorts,
  continuous: (context) => diffuseInShells(context, chebyshevShells(context.params.nr)),
});
