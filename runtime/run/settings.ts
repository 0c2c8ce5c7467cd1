import { type OutputSettings, own, type SolverSettings } from '../../core/diagram.ts';
import type { Scope } from '../../core/expression/scope.ts';
import { type Bounds, checkBounds, readQuantity } from '../../core/params.ts';
import { didYouMean, InputError, quote, within } from '../../core/problems.ts';
import { Clock, TimeList, type Timetable } from '../clock.ts';
import { numberOf } from '../compile/parameters.ts';
import type { System } from '../compile/system.ts';
import { LOOP_SOLVERS, METHODS } from '../solvers/methods.ts';
import { sweepOf } from '../solvers/sweep.ts';

/** A run's settings, checked, with nothing left to choose. */
export interface Settings {
  readonly method: string;
  readonly rtol: number;
  readonly atol: number;
  /** Infinity where the blocks end the run. */
  readonly stop: number;
  readonly step: number;
  readonly maxStep: number;
  readonly loops: string;
  readonly loopTolerance: number;
  /** Undefined where every step is recorded. */
  readonly outputs?: Timetable;
}

export const DEFAULT_TOLERANCE = 1e-6;
/** With a stop time, no step is longer than the run divided by this, so that a slow start hides nothing. */
const FEWEST_STEPS = 50;

/** Restarting a multistep method costs a dozen short steps, so one that jumps often is better served without. */
function chooseMethod(system: System, step: number | undefined): string {
  if (step !== undefined) return 'sdirk2';
  const isDriven = [...system.addresses.values()].some((held) => held.some((address) => system.affects[address]));
  const jumpsOften = system.schedules.some(
    ({ action, targets }) => action.frequent && targets.some((address) => system.affects[address]),
  );
  return isDriven || jumpsOften ? 'rosenbrock' : 'bdf';
}

function checkLoops(system: System, loops: string): string {
  const found = own(LOOP_SOLVERS, loops);
  if (!found) {
    const message = `There is no way to solve loops called ${quote(loops)}.`;
    throw new InputError({ param: 'solver.loops', message, hint: didYouMean(loops, Object.keys(LOOP_SOLVERS)) });
  }
  // A loop that cannot be swept is a fault of the diagram, to be found before a run.
  if (found.sweeps) sweepOf(system);
  return loops;
}

export function readSettings(
  system: System,
  solver: SolverSettings,
  output: OutputSettings,
  scope: Scope,
  parameters: () => ArrayLike<number>,
): Settings {
  const read = (param: string, value: number | string | undefined, unit: string, bounds: Bounds): number | undefined =>
    value === undefined
      ? undefined
      : within({ param }, () => {
          const [expr] = readQuantity(value, scope, unit).signal;
          return checkBounds(numberOf(expr, typeof expr === 'number' ? [] : parameters()), bounds, unit);
        });
  const step = read('solver.step', solver.step, 's', { positive: true });
  const stop = read('solver.stop', solver.stop, 's', { min: 0 }) ?? Infinity;
  const every = read('output.every', output.every, 's', { positive: true });
  const { method: named = 'auto' } = solver;
  const method = named === 'auto' ? chooseMethod(system, step) : named;
  const found = own(METHODS, method);
  if (!found) {
    const hint = didYouMean(method, ['auto', ...Object.keys(METHODS)]);
    throw new InputError({ param: 'solver.method', message: `There is no solver ${quote(method)}.`, hint });
  }
  if (found.hasFixedStep && step === undefined) {
    throw new InputError({ param: 'solver.step', message: `The solver ${quote(method)} needs a step.` });
  }
  return {
    method,
    stop,
    step: step ?? 0,
    rtol: read('solver.rtol', solver.rtol, '1', { min: 1e-14, max: 1 }) ?? DEFAULT_TOLERANCE,
    atol: read('solver.atol', solver.atol, '1', { min: 0 }) ?? DEFAULT_TOLERANCE,
    maxStep: read('solver.maxStep', solver.maxStep, 's', { positive: true }) ?? (stop / FEWEST_STEPS || Infinity),
    loops: checkLoops(system, solver.loops ?? 'newton'),
    loopTolerance: read('solver.loopTolerance', solver.loopTolerance, '1', { positive: true }) ?? DEFAULT_TOLERANCE,
    outputs: output.times ? new TimeList(output.times) : every === undefined ? undefined : new Clock(every),
  };
}
