import { didYouMean, InputError, quote, SolverError, within } from '../../../core/problems.ts';
import type { CompiledDiagram } from '../../compile/diagram.ts';
import { AFFECTS } from '../../compile/system.ts';
import { Events } from '../../run/events.ts';
import { DiagramRun } from '../../run/run.ts';
import { Dae } from '../../solvers/dae.ts';
import { Newton } from '../../solvers/newton.ts';
import { readAmount } from '../subject.ts';
import type { LinearizeOptions, PointOptions, Work } from './api.ts';
import type { OpenLoop } from './open-loop.ts';
import { pathOf } from './ports.ts';

/** For Newton's method alone, which ends far inside it. */
const TOLERANCE = 1e-8;
const SLICE_MS = 25;
/** A point is steady once a step this long, in seconds, moves nothing. */
const LONGEST_STEP = 1e7;
const SHORTEST_STEP = 1e-9;
const MOST_STEPS = 200;

function* advance(compiled: CompiledDiagram, run: DiagramRun, at: PointOptions['at']): Work<void> {
  const time = at === 'end' ? Infinity : within({ param: 'at' }, () => readAmount(at ?? 0, 's'));
  if (time < 0) throw new InputError({ param: 'at', message: 'A run starts at 0 s.' });
  const { guards, schedules } = compiled.system;
  const end = Math.min(time, run.settings.stop);
  if (end === Infinity && ![...guards, ...schedules].some(({ action }) => action.stop))
    throw new InputError({ param: 'at', message: 'Nothing ends this run.', hint: 'Give a time.' });
  while (!run.stop && run.time < time) {
    run.advance(time, SLICE_MS);
    run.takeRows();
    yield { type: 'progress', stage: 'Running', fraction: end < Infinity ? run.time / end : undefined };
  }
  if (time < Infinity && run.time < time * (1 - 1e-12)) {
    const message = `The run ends at ${Number(run.time.toPrecision(6))} s (${run.stop?.reason}), before ${time} s.`;
    throw new InputError({ param: 'at', message, hint: 'Give an earlier time, or "end".' });
  }
}

/** The two systems are made of the same blocks, so their values have the same names. */
function copyState(run: DiagramRun, dae: Dae): void {
  const { system, memory } = dae;
  const saved = run.snapshot().values as Readonly<Record<string, readonly (number | { $number: string })[]>>;
  for (const [name, { members }] of system.groups) {
    if (saved[name]?.length !== members.length || /input|held/.test(members[0]?.kind)) continue;
    for (const [i, value] of saved[name].entries())
      memory[system.addressOf(members[i])] = typeof value === 'number' ? value : Number(value.$number);
  }
}

function holdInputs({ cuts }: OpenLoop, dae: Dae, hold: LinearizeOptions['hold'] = {}): void {
  const { addresses, wiring } = dae.system;
  for (const [name, amount] of Object.entries(hold)) {
    const cut = cuts.find((each) => each.name === name || each.name === `inputs.${name}`);
    if (!cut) {
      const hint = didYouMean(
        name,
        cuts.map((each) => each.name),
      );
      throw new InputError({ message: `${quote(name)} is not a port among the inputs, so it cannot be held.`, hint });
    }
    const value = within({ param: name }, () => readAmount(amount, wiring.unitOf(cut.port)));
    for (const address of cut.driven.flatMap((port) => addresses.get(port) ?? [])) dae.memory[address] = value;
  }
}

/**
 * Takes implicit Euler steps, as long as will converge, with time standing still. Unlike Newton's method on the rates,
 * they keep what the equations conserve, such as lithium, so a cell comes to rest at the charge that it has.
 */
function* findSteadyState(dae: Dae, newton: Newton, settle: () => void): Work<void> {
  const { vectors, at } = dae;
  const [start, history, change] = at.work;
  vectors.term(0, at.y).into(change);
  for (let count = 0, step = LONGEST_STEP; count < MOST_STEPS && step > SHORTEST_STEP; count++) {
    yield { type: 'progress', stage: 'Settling' };
    vectors.copy(at.y, start);
    vectors.term(-1 / step, start).into(history);
    if (!newton.solveStage(1 / step, history)) {
      vectors.copy(start, at.y);
      step /= 100;
      continue;
    }
    settle();
    dae.weigh(at.y);
    vectors.term(1, at.y).term(-1, start).maskedInto(change, at.zero, at.mass);
    if (step === LONGEST_STEP && vectors.term(1, change).norm(at.weights) < 1) return;
    step = Math.min(10 * step, LONGEST_STEP);
  }
  const { block, text } = dae.system.describeVariable(dae.worstOf(change));
  throw new SolverError(dae.time, {
    block,
    message: `No steady state was found: ${text} keeps changing.`,
    hint: 'An integrator rests only while its input is 0, and a cell only with no current.',
  });
}

/** The open loop on a machine of its own, with its unknowns solved, at the point that the options ask for. */
export function* findOperatingPoint(compiled: CompiledDiagram, loop: OpenLoop, options: LinearizeOptions): Work<Dae> {
  const { at, set = {}, solver, hold, steady } = options;
  const dae = new Dae(loop.plan.system);
  dae.setParameters(compiled.parametersWith(compiled.readPins(set)));
  dae.reset();
  const newton = new Newton(dae);
  const events = new Events(dae, newton, () => {});
  // A diagram that is fresh from its start has states that may follow from the inputs that are held.
  const startsAfresh = at === undefined && hold !== undefined;
  const run = new DiagramRun(compiled, { set, solver, record: {} });
  try {
    yield* advance(compiled, run, at);
    dae.time = run.time;
    for (const [port, addresses] of dae.system.addresses)
      for (const [i, address] of addresses.entries()) dae.memory[address] = run.read(pathOf(port), i);
    holdInputs(loop, dae, hold);
    dae.writeInitialValues(true);
    if (!startsAfresh) copyState(run, dae);
  } finally {
    run.release();
  }

  const settle = (): void => {
    dae.disturbed |= AFFECTS.constraints;
    events.refresh();
    events.resolve();
  };
  dae.setTolerances(TOLERANCE, TOLERANCE);
  if (startsAfresh) events.start();
  settle();
  if (steady) yield* findSteadyState(dae, newton, settle);
  return dae;
}
