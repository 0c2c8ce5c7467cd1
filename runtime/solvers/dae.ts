import { type Problem, SolverError } from '../../core/problems.ts';
import { AFFECTS, type Layout, type System } from '../compile/system.ts';
import { type Kernel, Machine } from '../kernels/program.ts';
import { paddedLength, type Vector, Vectors } from '../kernels/vectors.ts';
import { LinearSolver } from '../linear/linear-solver.ts';

/** A shift so large that the states stay where they are, which leaves the constraints' own Jacobian. */
export const FROZEN_STATES = 1e40;

const MOST_INITIAL_PASSES = 50;

export class Counts {
  steps = 0;
  rejectedSteps = 0;
  residuals = 0;
  jacobians = 0;
  factorisations = 0;
  sweeps = 0;
  events = 0;
}

/** A system on a machine of its own: the values that a solver works on, and the operations that it works with. */
export class Dae {
  readonly machine: Machine;
  readonly memory: Float64Array;
  readonly vectors: Vectors;
  readonly linear: LinearSolver;
  readonly at: Layout;
  readonly size: number;
  /** The variables' scales, then their lower bounds, then their upper bounds. */
  readonly ranges: Float64Array;
  counts = new Counts();
  /** `AFFECTS` bits of all that has been written since the solver last looked. */
  disturbed = 0;
  private residual?: Kernel;
  private jacobian?: Kernel;
  private parameters?: ArrayLike<number>;

  constructor(readonly system: System) {
    this.machine = new Machine(system.space);
    this.memory = this.machine.memory;
    this.vectors = new Vectors(this.machine, system.size);
    ({ at: this.at, size: this.size } = system);
    this.ranges = this.machine.kernel(system.programs.ranges).values;
    const magnitudeOf = (i: number): number => Math.max(Math.abs(this.memory[this.at.y + i]) || 0, this.scaleOf(i));
    this.linear = new LinearSolver(system.factorisations, this.machine, magnitudeOf);
    for (let i = 0; i < this.size; i++) this.memory[(system.isState[i] ? this.at.mass : this.at.algebraic) + i] = 1;
  }

  get time(): number {
    return this.memory[this.at.time];
  }

  set time(time: number) {
    this.memory[this.at.time] = time;
  }

  scaleOf(index: number): number {
    return Math.abs(this.ranges[index]) || 1;
  }

  /** `values` must not change afterwards, since the same array again is taken to mean no change. */
  setParameters(values: ArrayLike<number>): void {
    if (values === this.parameters) return;
    this.parameters = values;
    for (let i = 0; i < this.system.parameterCount; i++) this.memory[this.at.parameters + i] = values[i];
    this.machine.parameterVersion++;
  }

  setParameter(index: number, value: number): void {
    if (index >= this.system.parameterCount || this.memory[this.at.parameters + index] === value) return;
    this.parameters = undefined;
    this.memory[this.at.parameters + index] = value;
    this.machine.parameterVersion++;
  }

  /** Forgets the last run. */
  reset(): void {
    this.counts = new Counts();
    this.memory.fill(0, this.at.discretes, this.at.f);
    // A failed run may have left the padding of a vector without a number.
    this.memory.fill(0, this.at.rhs, this.at.mass);
    this.memory.fill(0, this.at.work[0], this.at.shift);
    this.time = 0;
    this.linear.reset();
    this.disturbed = AFFECTS.rates | AFFECTS.constraints;
  }

  /** Writes the first values and guesses. One may depend on another, so this repeats until they agree. */
  writeInitialValues(keepsInputs = false): void {
    const { memory, at, size, system } = this;
    const kernel = this.machine.kernel(system.programs.initial);
    for (let pass = 0, hasChanged = true; hasChanged && pass < MOST_INITIAL_PASSES; pass++) {
      const values = kernel.run();
      hasChanged = false;
      for (let i = 0; i < values.length; i++) {
        const kind = i < size ? undefined : system.discretes[i - size].kind;
        if (kind === 'held' || (kind === 'input' && keepsInputs)) continue;
        const address = i < size ? at.y + i : at.discretes + i - size;
        const value = i < size && !system.isState[i] && !Number.isFinite(values[i]) ? 0 : values[i];
        hasChanged ||= system.hasChainedInitials && !Object.is(memory[address], value);
        memory[address] = value;
      }
    }
    this.machine.kernel(system.programs.ranges).run();
  }

  setTolerances(rtol: number, atol: number): void {
    const { memory, at, size } = this;
    memory.fill(1, at.floor + size, at.floor + paddedLength(size));
    memory.fill(1 / rtol, at.precision, at.precision + size);
    for (let i = 0; i < size; i++) memory[at.floor + i] = Math.max((atol * this.scaleOf(i)) / rtol, 1e-100);
  }

  /** Writes a value from outside the solver. True if that changed it. */
  write(address: number, value: number): boolean {
    if (Object.is(this.memory[address], value)) return false;
    this.memory[address] = value;
    this.disturbed |= this.system.affects[address];
    return true;
  }

  /** Sets the weights of the norm, in which 1 is the tolerance, for values like `vector`. */
  weigh(vector: Vector): void {
    this.vectors.term(1, vector).weighInto(this.at.weights, this.at.floor, this.at.precision);
  }

  /** Writes `f`. */
  evaluate(): void {
    this.counts.residuals++;
    this.residual ??= this.machine.kernel(this.system.programs.residual);
    this.residual.run();
  }

  /** Writes `f` and its derivatives. */
  linearise(): void {
    this.counts.jacobians++;
    this.jacobian ??= this.machine.kernel(this.system.programs.jacobian);
    this.jacobian.run();
  }

  factor(shift: number): boolean {
    this.counts.factorisations++;
    return this.linear.factor(shift);
  }

  /** The variable where `vector` is largest against the tolerance, or is first not a number. */
  worstOf(vector: Vector): number {
    let worst = 0;
    const sizeAt = (i: number): number => Math.abs(this.memory[vector + i] * (this.memory[this.at.weights + i] || 1));
    for (let i = 0; i < this.size && Number.isFinite(sizeAt(worst)); i++) if (!(sizeAt(i) <= sizeAt(worst))) worst = i;
    return worst;
  }

  /** An error about the equation that is not a number, if one is not, and otherwise about the given variable. */
  failure(time: number, variable: number, explain: (name: string) => Pick<Problem, 'message' | 'hint'>): SolverError {
    const { system, memory, at } = this;
    if (this.size === 0) return new SolverError(time, explain('the diagram'));
    const row = this.worstOf(at.f);
    if (Number.isFinite(memory[at.f + row])) {
      const { block, text } = system.describeVariable(variable);
      return new SolverError(time, { block, ...explain(text) });
    }
    const subject = `${system.isState[row] ? 'The rate of' : 'The equation for'} ${system.describeVariable(row).text}`;
    return new SolverError(time, {
      ...system.placeOfRow(row),
      message: `${subject} is not a finite number.`,
      hint: 'Look for a division by zero, or a root or logarithm of a negative value, in it or in what feeds it.',
    });
  }
}

const MOST_IDLE = 4;

/** Keeps machines for reuse, since making one costs more than a short run. */
export class DaePool {
  private readonly idle: Dae[] = [];

  /** `defaults` are the parameters as compiled, which choose the pivots that every run starts with. */
  constructor(
    readonly system: System,
    private readonly defaults: ArrayLike<number>,
  ) {}

  /** `needsPivots` is false for a run that will solve no linear system. */
  take(needsPivots = true): Dae {
    const dae = this.idle.pop() ?? new Dae(this.system);
    if (needsPivots && !this.system.factorisations.first) {
      dae.setParameters(this.defaults);
      dae.reset();
      dae.writeInitialValues();
      dae.linearise();
      if (dae.factor(FROZEN_STATES)) this.system.factorisations.first = dae.linear.current;
    }
    dae.reset();
    return dae;
  }

  release(dae: Dae): void {
    if (this.idle.length < MOST_IDLE) this.idle.push(dae);
  }
}
