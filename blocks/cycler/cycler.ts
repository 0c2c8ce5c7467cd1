import { defineBlock, math, param, type Signal, type SystemBuilder } from '../../core/index.ts';
import { voltageForPower } from '../shared/power.ts';
import { isImplicit, needsVoltage, protocolParam } from './protocol.ts';
import type { Ending, Sentence } from './sentence.ts';
import { Sequencer } from './sequencer.ts';
import { type Column, cellOf, tabulate } from './step-table.ts';

/** Steps shorter than this, in seconds, make events so frequent that a solver which restarts cheaply pays. */
const SHORT_STEP = 30;

interface Readings {
  readonly voltage: Signal;
  readonly current: Signal;
  readonly charge: Signal;
}

/** Whether any threshold that `thresholdOf` gives has been passed. */
function anyPassed({ voltage, current, charge }: Readings, thresholdOf: (column: Column) => Signal | undefined) {
  const tests: [Column, (threshold: Signal) => Signal][] = [
    ['voltageBelow', (x) => math`${voltage} <= ${x}`],
    ['voltageAbove', (x) => math`${voltage} >= ${x}`],
    ['currentBelow', (x) => math`${current} <= ${x}`],
    ['currentAbove', (x) => math`${current} >= ${x}`],
    ['magnitudeBelow', (x) => math`${current} <= ${x} && ${current} >= -${x}`],
    ['chargeAbove', (x) => math`abs(${charge}) >= ${x}`],
  ];
  const passed = tests.flatMap(([column, test]) => {
    const threshold = thresholdOf(column);
    return threshold ? [test(threshold)] : [];
  });
  return passed.length > 0 ? passed.reduce((a, b) => math`${a} || ${b}`) : undefined;
}

function describeEnding({ measure, text }: Ending): string {
  const subject = { voltage: 'voltage', charge: 'charge moved' }[measure as string] ?? 'current';
  // A placeholder's value may change from run to run, so it goes by its name.
  return `${subject} reached ${/^\{(.+)\}/.exec(text)?.[1] ?? text}`;
}

const isShort = ({ duration }: Sentence): boolean =>
  typeof duration?.value === 'number' && duration.value * duration.factor < SHORT_STEP;

function solveForCurrent(system: SystemBuilder, sequencer: Sequencer, voltage: Signal, guess: Signal, scale: Signal) {
  const current = system.unknown('current', { guess, scale, unit: 'A' });
  const [a, b, c, target] = (['perAmpere', 'perVolt', 'perWatt', 'target'] as const).map((x) => sequencer.value(x));
  const cutOff = math`max(${sequencer.value('voltageBelow')}, ${sequencer.value('lowerCutOff')})`;
  const power = sequencer.uses('perWatt') ? math`${current} * ${voltageForPower(voltage, cutOff)}` : 0;
  system.constrain(math`${a} * ${current} + ${b} * ${voltage} + ${c} * ${power} - ${target}`);
  return current;
}

/** Adds up the charge that each cycle moves. A step counts towards the way that its net charge went. */
function countCycles(system: SystemBuilder, sequencer: Sequencer, charge: Signal) {
  const count = (name: string, inStep: Signal): Signal => {
    const earlier = system.memory(name, { initial: 0, unit: 'C' });
    const total = math`${earlier} + max(${inStep}, 0)`;
    sequencer.advance.push([earlier, math`${sequencer.endsCycle} ? 0 : ${total}`]);
    return total;
  };
  const [discharged, charged] = [count('discharged', charge), count('charged', math`-${charge}`)];
  const capacity = system.memory('cycleCapacity', { initial: 0, unit: 'C' });
  sequencer.advance.push([capacity, math`${sequencer.endsCycle} ? ${discharged} : ${capacity}`]);
  return { discharged, charged, capacity };
}

export const cycler = defineBlock({
  type: 'cycler',
  family: 'sources',
  doc: `Runs a test protocol written in PyBaMM's sentences, and ends the run when it is done.

Steps hold a current, C-rate, voltage, power or resistance, or rest, "for" a time or "until" a voltage, current or \
charge. A step whose end condition already holds is skipped. A step with no voltage condition of its own ends the run \
at the cut-off that it is heading for.`,
  equations: ['a I + b V + c I V = d'],
  params: {
    steps: protocolParam,
    repeat: param.integer({ doc: 'How many cycles to run.', default: 1, min: 1 }),
    capacity: param.number({
      doc: 'The capacity that C-rates refer to, such as "100 Ah" for a pack. By default, the cell\'s.',
      unit: 'C',
      default: 'cell.oneC * 1 h',
      optional: true,
      positive: true,
    }),
    minVoltage: param.number({ doc: 'The lower cut-off.', unit: 'V', default: 'cell.minVoltage', optional: true }),
    maxVoltage: param.number({ doc: 'The upper cut-off.', unit: 'V', default: 'cell.maxVoltage', optional: true }),
    timeout: param.number({
      doc: 'A step with no "for" ends the run if it lasts this long.',
      unit: 's',
      default: '1000 h',
      positive: true,
    }),
  },
  ports: ({ steps }) => ({
    inputs: { voltage: { doc: 'The terminal voltage.', unit: 'V', optional: !steps.steps.some(needsVoltage) } },
    outputs: {
      current: { doc: 'Positive in a discharge.', unit: 'A' },
      step: { doc: 'The step within the cycle, from 1.', unit: '1' },
      cycle: { doc: 'The cycle, from 1.', unit: '1' },
      stepCharge: { doc: 'The charge drawn since the step began; negative in a charge.', unit: 'C' },
      discharged: { doc: 'The charge that this cycle has drawn so far.', unit: 'C' },
      charged: { doc: 'The charge that this cycle has put in so far.', unit: 'C' },
      cycleCapacity: { doc: 'The charge that the last finished cycle drew.', unit: 'C' },
    },
  }),
  continuous({ params, inputs, system, t }) {
    const { steps } = params.steps;
    const oneC = params.capacity && math`${params.capacity} / 3600`;
    const wired: Signal | undefined = inputs.voltage;
    const voltage = wired ?? [0];
    const table = tabulate(params.steps, wired ? { ...params, oneC } : { oneC });
    if (!wired && params.minVoltage) system.note('The voltage is not wired, so the cut-offs are not watched.');
    const rows = table.map(({ row }) => row);
    const sequencer = new Sequencer(system, t, rows, params.repeat);
    const { advance, isLast, startTime } = sequencer;
    const inUse = (column: Column) => (sequencer.uses(column) ? sequencer.value(column) : undefined);

    const guess = isImplicit(steps[0]) ? [0] : cellOf(rows[0], 'target');
    const current = steps.some(isImplicit)
      ? solveForCurrent(system, sequencer, voltage, guess, oneC ?? [1])
      : sequencer.value('target');
    const charge = system.state('stepCharge', { initial: 0, unit: 'C', scale: params.capacity ?? 3600 });
    system.derivative(charge, current);
    advance.push([charge, 0]);
    const { discharged, charged, capacity } = countCycles(system, sequencer, charge);

    const readings = { voltage, current, charge };
    const hasEnded = anyPassed(readings, inUse);
    const [lower, upper, period] = [inUse('lowerCutOff'), inUse('upperCutOff'), inUse('period')];
    const duration = sequencer.value('duration');
    if (period) {
      // Every event is recorded, so one that does nothing else makes a row.
      const count = system.memory('periods', { initial: 1 });
      const offset = math`${count} * ${period}`;
      const isInStep = math`${period} > 0 && ${offset} < ${duration} * (1 - 1e-12)`;
      system.at(math`${isInStep} ? ${startTime} + ${offset} : inf`, { set: [[count, math`${count} + 1`]] });
      advance.push([count, 1]);
    }

    // The last step does not advance, so that the run's final values are still its own.
    const last = steps.length - 1;
    const reasons = [...steps[last].endings.map(describeEnding), `${steps[last].duration?.text} passed`];
    const outcome = system.memory('outcome', { initial: 0 });
    const finish = (reason: number) => [[outcome, reason + 1] as const, [capacity, discharged] as const];
    const isRunning = math`${outcome} < 0.5`;
    const skips = hasEnded && sequencer.watchSkips(steps);
    const record = skips?.record ?? [];

    const endTime = math`${startTime} + max(${duration}, 0)`;
    system.at(math`${isLast} ? inf : ${endTime}`, { set: [...advance, ...record], frequent: steps.some(isShort) });
    system.at(math`${isLast} && ${isRunning} ? ${endTime} : inf`, { set: finish(reasons.length - 1) });
    if (hasEnded && skips) {
      system.whenever(math`${hasEnded} && !${isLast} && !${skips.isStuck}`, { set: [...advance, ...record] });
      for (const [i, ending] of table[last].endings.entries()) {
        const isMet = anyPassed(readings, (column) => (column in ending ? cellOf(ending, column) : undefined));
        system.whenever(math`${isMet ?? 0} && ${isLast} && ${isRunning}`, { set: [...finish(i), ...record] });
      }
    }

    for (const [i, reason] of reasons.entries()) {
      system.whenever(math`abs(${outcome} - ${i + 1}) < 0.5`, { stop: `steps done: ${reason}` });
    }
    const limit = (condition: Signal, stop: string): void => system.whenever(condition, { stop, isLimit: true });
    if (skips) limit(skips.isStuck, 'the end condition of every step already holds');
    if (lower) limit(math`${voltage} <= ${lower}`, 'lower voltage cut-off');
    if (upper) limit(math`${voltage} >= ${upper}`, 'upper voltage cut-off');
    if (steps.some((step) => !step.duration)) {
      const stop = 'a step did not meet its end condition within the timeout';
      system.at(math`${duration} < inf ? inf : ${startTime} + ${params.timeout}`, { stop, isLimit: true });
    }

    const step = math`${sequencer.index} + 1`;
    return { current, step, cycle: sequencer.cycle, stepCharge: charge, discharged, charged, cycleCapacity: capacity };
  },
});
