import { Bdf } from './bdf.ts';
import type { Dae } from './dae.ts';
import { DormandPrince } from './dormand-prince.ts';
import { EULER, RK4 } from './explicit.ts';
import { FixedStepSolver } from './fixed-step.ts';
import { Newton } from './newton.ts';
import { OneIteration } from './one-iteration.ts';
import { Rosenbrock } from './rosenbrock.ts';
import { BACKWARD_EULER, SDIRK2 } from './sdirk.ts';
import { Shooting } from './shooting.ts';
import type { Solver, SolverContext } from './solver.ts';
import { StaggeredSolver } from './staggered.ts';

export interface Method {
  readonly doc: string;
  readonly hasFixedStep: boolean;
  readonly isExplicit: boolean;
  create(context: SolverContext): Solver;
}

export interface LoopSolver {
  /** It needs every loop to follow from one guess. */
  readonly sweeps: boolean;
  create(dae: Dae, tolerance: number): Newton;
}

/** The ways to solve algebraic loops, by the name that `solver.loops` gives. */
export const LOOP_SOLVERS: Readonly<Record<string, LoopSolver>> = {
  newton: { sweeps: false, create: (dae) => new Newton(dae) },
  'one-iteration': { sweeps: false, create: (dae) => new OneIteration(dae) },
  shooting: { sweeps: true, create: (dae, tolerance) => new Shooting(dae, { tolerance, usesSecant: true }) },
  bisection: { sweeps: true, create: (dae, tolerance) => new Shooting(dae, { tolerance, usesSecant: false }) },
};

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
