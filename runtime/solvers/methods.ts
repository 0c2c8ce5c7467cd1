import { Bdf } from './bdf.ts';
import { DormandPrince } from './dormand-prince.ts';
import { EULER, RK4 } from './explicit.ts';
import { FixedStepSolver } from './fixed-step.ts';
import { Rosenbrock } from './rosenbrock.ts';
import { BACKWARD_EULER, SDIRK2 } from './sdirk.ts';
import type { Solver, SolverContext } from './solver.ts';
import { StaggeredSolver } from './staggered.ts';

export interface Method {
  readonly doc: string;
  readonly hasFixedStep: boolean;
  readonly isExplicit: boolean;
  create(context: SolverContext): Solver;
}

/** What `solver.loops` chooses from. */
export const LOOP_SOLVERS: readonly string[] = ['newton', 'shooting', 'bisection'];

/** The solvers, by the name that `solver.method` gives. `auto` chooses among them. */
export const METHODS: Readonly<Record<string, Method>> = {
  bdf: {
    doc: 'Variable step, stiff, orders 1 to 5. The fastest on long smooth stretches.',
    hasFixedStep: false,
    isExplicit: false,
    create: (context) => new Bdf(context),
  },
  rosenbrock: {
    doc: 'Variable step, stiff, order 4. The fastest when inputs jump often.',
    hasFixedStep: false,
    isExplicit: false,
    create: (context) => new Rosenbrock(context),
  },
  'dormand-prince': {
    doc: 'Variable step, explicit, order 5. For diagrams that are not stiff.',
    hasFixedStep: false,
    isExplicit: true,
    create: (context) => new DormandPrince(context),
  },
  euler: {
    doc: 'Fixed step, explicit, order 1.',
    hasFixedStep: true,
    isExplicit: true,
    create: (context) => new FixedStepSolver(context, EULER),
  },
  rk4: {
    doc: 'Fixed step, explicit, order 4.',
    hasFixedStep: true,
    isExplicit: true,
    create: (context) => new FixedStepSolver(context, RK4),
  },
  'backward-euler': {
    doc: 'Fixed step, stiff, order 1.',
    hasFixedStep: true,
    isExplicit: false,
    create: (context) => new FixedStepSolver(context, BACKWARD_EULER),
  },
  sdirk2: {
    doc: 'Fixed step, stiff, order 2.',
    hasFixedStep: true,
    isExplicit: false,
    create: (context) => new FixedStepSolver(context, SDIRK2),
  },
  staggered: {
    doc: 'Fixed step, order 1: the states with the unknowns held, then the unknowns. It suits shooting.',
    hasFixedStep: true,
    isExplicit: false,
    create: (context) => new StaggeredSolver(context, 0),
  },
  'staggered-averaged': {
    doc: 'The same, with each step averaged with the one before it. It is still of order 1.',
    hasFixedStep: true,
    isExplicit: false,
    create: (context) => new StaggeredSolver(context, 0.5),
  },
};
