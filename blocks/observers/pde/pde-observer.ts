import { defineBlock } from '../../../core/index.ts';
import { PDE_PARAMS, pdePorts } from './params.ts';
import { SurfaceObserver } from './surface-observer.ts';

export const pdeObserver = defineBlock({
  type: 'pde-observer',
  family: 'observers',
  doc: `A backstepping observer for a single-particle model (Tang 2017, Moura 2015).

It inverts each reading for one particle's surface, and feeds the error into that particle through gains that speed up
every mode alike. The gains follow the diffusivity and its rate of change, and conserve lithium. The electrolyte and the
temperature run open loop. It has no covariance, and needs a voltage with a slope.`,
  equations: [
    String.raw`e = h^{-1}(V, I) - \hat x(1)`,
    String.raw`\frac{\partial \hat x}{\partial t} = d \, \nabla^2 \hat x + p(r, t) \, e, \quad d = \frac{D}{R^2}`,
    String.raw`\frac{\partial \hat x}{\partial r}(1) = -\rho I + \frac{3 - \lambda \, d(0) / d}{2} \, e`,
  ],
  params: PDE_PARAMS,
  ports: (params) => pdePorts(params),
  sampled: ({ params }) => new SurfaceObserver(params),
});
