import type { SolverError } from '../../core/problems.ts';
import type { Dae } from './dae.ts';
import { Newton } from './newton.ts';
import { type Loop, type Stage, sweepOf } from './sweep.ts';

/** The bracket is halved while a residual at its ends is larger than this, since a line fits badly there. */
const LARGEST_FOR_SECANT = 1;
/** Of the first bracket, in units of the unknown's scale. Later ones start from the last move. */
const FIRST_WIDTH = 1e-3;
const MOST_WIDENINGS = 120;
const MOST_NARROWINGS = 300;
/** A loop with no sweep is cheap, and its error would blur the residual of the loop around it. */
const INNER_TOLERANCE_SHARE = 1e-6;

export interface ShootingSettings {
  /** Of each loop's last constraint, in its own unit. */
  readonly tolerance: number;
  /** Whether to change from bisection to regula falsi near the root. */
  readonly usesSecant: boolean;
}

/** The search for one loop's unknown: widen a bracket until the residual changes sign, then narrow it. */
class Search {
  private readonly body: readonly (() => boolean)[];
  private readonly address: number;
  private readonly tolerance: number;
  private readonly isSweep: boolean;
  private first?: number;
  private width = 0;
  /** The ends of the bracket, and the residuals there. The last trial is at `b`. */
  private a = 0;
  private b = 0;
  private atA = 0;
  private atB = 0;

  constructor(
    private readonly dae: Dae,
    private readonly loop: Loop,
    private readonly settings: ShootingSettings,
    bind: (stage: Stage) => () => boolean,
  ) {
    this.body = loop.body.map(bind);
    this.address = dae.at.y + loop.variable;
    this.tolerance = settings.tolerance * (loop.body.length > 0 ? 1 : INNER_TOLERANCE_SHARE);
    this.isSweep = loop.body.length > 0 && !loop.body.some((stage) => 'body' in stage && stage.body.length > 0);
  }

  solve(): boolean {
    const start = this.dae.memory[this.address];
    const firstWidth = FIRST_WIDTH * this.dae.scaleOf(this.loop.variable);
    this.first ??= start;
    // A wild trial of the loop around this one may have left it far from home.
    if (this.searchFrom(start, this.width || firstWidth) || this.searchFrom(this.first, firstWidth)) return true;
    this.dae.memory[this.address] = start;
    this.width = 0;
    return false;
  }

  private searchFrom(start: number, width: number): boolean {
    this.tryAt(start);
    if (this.isSolved()) return true;
    if (!this.widen(start, width) || !this.narrow()) return false;
    this.width = 1.5 * (this.b - start);
    return true;
  }

  private isSolved(): boolean {
    return Math.abs(this.atB) <= this.tolerance;
  }

  private tryAt(guess: number): void {
    const { dae, body } = this;
    dae.memory[this.address] = guess;
    if (this.isSweep) dae.counts.sweeps++;
    let reached = 0;
    while (reached < body.length && body[reached]()) reached++;
    this.b = guess;
    this.atB = reached < body.length ? Number.NaN : dae.machine.kernel(this.loop.residual).run()[0];
  }

  /** Walks the way that the residual shrinks, in steps that double, and backs off from where the sweep has no value. */
  private widen(start: number, width: number): boolean {
    let step = width;
    this.a = start;
    this.atA = this.atB;
    for (let tries = 0; tries < MOST_WIDENINGS; tries++) {
      this.tryAt(this.a + step);
      if (this.isSolved() || this.atA * this.atB < 0) return true;
      if (Number.isNaN(this.atB)) step *= Number.isNaN(this.atA) ? -2 : 0.25;
      else if (Math.abs(this.atB) >= Math.abs(this.atA)) step *= -2;
      else {
        this.a = this.b;
        this.atA = this.atB;
        step *= 2;
      }
    }
    return false;
  }

  /** Regula falsi halves the residual of an end that stays put (the Illinois rule), so that both ends close in. */
  private narrow(): boolean {
    for (let tries = 0; tries < MOST_NARROWINGS && !this.isSolved(); tries++) {
      const { a, b, atA, atB } = this;
      const middle = (a + b) / 2;
      // No number lies between the ends. That is the root, unless the residual jumps there.
      if (middle === a || middle === b) return Math.abs(atB) <= Math.sqrt(this.tolerance);
      const isNear = this.settings.usesSecant && Math.max(Math.abs(atA), Math.abs(atB)) <= LARGEST_FOR_SECANT;
      this.tryAt(isNear ? b - (atB * (b - a)) / (atB - atA) : middle);
      if (Number.isNaN(this.atB)) return false;
      if (this.atB * atB < 0) {
        this.a = b;
        this.atA = atB;
      } else if (isNear) this.atA /= 2;
    }
    return this.isSolved();
  }
}

/**
 * Solves the constraints by shooting, with no Jacobian (Wickramanayake et al. 2024). The stages of an implicit method,
 * which move states and unknowns together, are still Newton's.
 */
export class Shooting extends Newton {
  private readonly stages: readonly (() => boolean)[];
  private failed = 0;

  constructor(
    private readonly target: Dae,
    private readonly settings: ShootingSettings,
  ) {
    super(target);
    this.stages = sweepOf(target.system).map((stage) => this.bind(stage));
  }

  override solveConstraints(): boolean {
    for (let i = 0; i < this.stages.length; i++) if (!this.stages[i]()) return false;
    return true;
  }

  override settle(): boolean {
    return this.solveConstraints();
  }

  override explain(): SolverError {
    return this.target.failure(this.target.time, this.failed, (name) => ({
      message: `Shooting finds no value of ${name} that meets the equations.`,
      hint: 'Check that what is asked for can be reached, or solve the loops by "newton".',
    }));
  }

  private bind(stage: Stage): () => boolean {
    const { target: dae } = this;
    if ('body' in stage) {
      const search = new Search(dae, stage, this.settings, (inner) => this.bind(inner));
      return () => search.solve() || this.blame(stage.variable);
    }
    const { variables, program } = stage;
    return () => {
      const values = dae.machine.kernel(program).run();
      for (let k = 0; k < variables.length; k++) {
        if (!Number.isFinite(values[k])) return this.blame(variables[k]);
        dae.memory[dae.at.y + variables[k]] = values[k];
      }
      return true;
    };
  }

  private blame(variable: number): false {
    this.failed = variable;
    return false;
  }
}
