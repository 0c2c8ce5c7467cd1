import { fieldsOf, usualTrials } from '../../blocks/observers/models/learned.ts';
import { resolveTrials, type Trial, trialsParam } from '../../blocks/observers/models/trials.ts';
import { INITIAL_INPUTS, lookUp } from '../../blocks/observers/setup/defaults.ts';
import { namedValues } from '../../blocks/observers/setup/named-values.ts';
import { namesOf } from '../../blocks/observers/setup/signals.ts';
import type { Diagram, Json } from '../../core/diagram.ts';
import type { Model } from '../../core/model.ts';
import { didYouMean, InputError, quote, SolverError, within } from '../../core/problems.ts';
import { type OpenBlock, openBlock } from '../../runtime/analysis/open-block.ts';
import type { Subject } from '../../runtime/analysis/subject.ts';
import { type OutputError, REDUCTION_METHODS, type ReducedPart, type ReduceOptions, type Reduction } from './api.ts';
import { rounded } from './drawing.ts';
import { isUnstable, learnSystem } from './learning.ts';
import { LinearCell, SIDES } from './linear-cell.ts';
import { drawLinearSystem, tangentOf } from './linear-system.ts';
import { drawModalCell } from './modal-cell.ts';
import { groupResidues } from './residue-grouping.ts';
import { compareOutputs } from './validation.ts';

type Method = (typeof REDUCTION_METHODS)[number];
type Made = Pick<Reduction, 'diagram' | 'parts'>;

const OWN_OPTIONS: Readonly<Record<Method, readonly (keyof ReduceOptions)[]>> = {
  'residue-grouping': ['poles', 'bandwidth', 'linear'],
  dmd: ['sampleTime', 'maxStep', 'inputs', 'outputs', 'trials'],
};

/** A scheduled cell's poles are fitted at this state of charge. */
const MIDDLE = 0.5;
const MOST_SUBSTEPS = 10_000;

const usualInputs = (model: Model): number[] => model.inputs.map(({ unit }) => lookUp(INITIAL_INPUTS, unit) ?? 0);

/** The subject, with `reduced` in place of its block and nothing else in it. */
function withReduced(subject: Subject, block: OpenBlock, reduced: Diagram): Subject {
  const { cell, params, blocks } = subject.diagram;
  const { inputs = {}, outputs = {} } = reduced;
  const { cell: ownCell, cellValues } = blocks[block.name];
  const isKept = ([name]: [string, Json]): boolean => Object.hasOwn(params ?? {}, name) || block.isCellValue(name);
  const diagram: Diagram = {
    cell,
    params,
    inputs,
    subsystems: { ...subject.diagram.subsystems, 'reduced model': reduced },
    blocks: { reduced: { type: 'reduced model', cell: ownCell, cellValues } },
    wires: Object.keys(inputs).map((port) => [`inputs.${port}`, `reduced.${port}`]),
    record: Object.fromEntries(Object.keys(outputs).map((port) => [port, `reduced.${port}`])),
  };
  return { ...subject, diagram, set: Object.fromEntries(Object.entries(subject.set ?? {}).filter(isKept)) };
}

function byGrouping(subject: Subject, block: OpenBlock, model: Model, options: ReduceOptions): Made {
  const start = model.value('soc');
  if (start === undefined || model.value('cell.capacity') === undefined) {
    const message = `Residue grouping is for cells, and ${quote(block.name)} is not one.`;
    throw new InputError({ message, hint: 'The method "dmd" takes any block.' });
  }
  const blend = SIDES.find((side) => (model.value(`cell.${side}.materials`) ?? 1) > 1);
  if (blend) {
    const message = `The cell's ${blend} electrode is a blend, and residue grouping takes one material.`;
    throw new InputError({ message, hint: 'The method "dmd" takes any block.' });
  }
  const soc = options.linear ? start : MIDDLE;
  const cell = new LinearCell(block, model.value('temperature') ?? (model.value('cell.initialTemperature') as number));
  const fitted = groupResidues(cell, soc, !options.linear, options);
  const parts: ReducedPart[] = [
    { name: 'soc', order: 1, poles: [0] },
    ...[...fitted.poles].map(([name, poles]) => ({ name, order: poles.length, poles })),
  ];
  const celsius = rounded(cell.temperature - 273.15);
  const origin = `Reduced by residue grouping (Smith 2006) at ${celsius} degC, for up to ${options.bandwidth ?? 10} Hz`;
  const modal = drawModalCell(fitted, cell, soc, `${origin}. Use it with the cell that it came from.`);
  if (!options.linear) return { diagram: modal, parts };

  const host = withReduced(subject, block, modal);
  // Heat is the product of two small changes, so it has no linear part.
  const outputs = Object.keys(modal.outputs ?? {}).filter((name) => name !== 'heat');
  const exact = openBlock({ ...host, set: { ...host.set, 'reduced.soc': soc } }).model.create({ outputs });
  const description = `${origin}, and linearised at a state of charge of ${soc}.`;
  return { diagram: drawLinearSystem(tangentOf(exact), exact, 'Linear modal cell', description), parts };
}

function byLearning(block: OpenBlock, model: Model, options: ReduceOptions): Made {
  const { orders = {}, trials = [], sampleTime = 1, maxStep = sampleTime } = options;
  if (!(sampleTime > 0 && sampleTime < Infinity)) throw new InputError('The sample time must be above 0.');
  if (!(maxStep >= sampleTime / MOST_SUBSTEPS)) {
    throw new InputError(`The longest step must be at least 1/${MOST_SUBSTEPS} of the sample time.`);
  }
  if (model.states.length === 0) throw new InputError(`The block ${quote(block.name)} has no states to reduce.`);
  const vector = model.inputs.find(({ name }) => name.endsWith(']'));
  if (vector) throw new InputError(`Each input must be one number, but ${quote(vector.name)} is part of a vector.`);
  const fields = within({ param: 'orders' }, () => fieldsOf(model, block.read(namedValues(''), orders)));
  const { system, parts } = within({ param: 'trials' }, () => {
    const given = resolveTrials(block.read(trialsParam(''), trials), model, usualInputs(model));
    return learnSystem(
      model,
      fields,
      given.length > 0 ? given : usualTrials(model, usualInputs(model), sampleTime),
      sampleTime,
    );
  });
  const description = `Learned from ${block.model.type} by dynamic mode decomposition with control (Moreno and Schaum 2023).`;
  return { diagram: drawLinearSystem(system, model, 'Learned linear model', description), parts };
}

/** The usual pulses in the opposite order, which no fit has seen. */
function validationTrial(model: Model, { sampleTime = 1, linear }: ReduceOptions): Trial {
  const { initial, segments } = usualTrials(model, usualInputs(model), sampleTime)[1];
  return { initial: linear ? {} : initial, segments: segments.toReversed() };
}

function checkOptions(options: ReduceOptions): Method {
  const { method = 'residue-grouping' } = options;
  if (!REDUCTION_METHODS.includes(method)) {
    throw new InputError({
      message: `There is no method ${quote(method)}.`,
      hint: didYouMean(method, REDUCTION_METHODS),
    });
  }
  for (const other of REDUCTION_METHODS.filter((name) => name !== method)) {
    const stray = OWN_OPTIONS[other].find((name) => options[name] !== undefined);
    if (stray) throw new InputError(`The option ${quote(stray)} belongs to the method ${quote(other)}.`);
  }
  return method;
}

/** Makes a small model of one block of a diagram, and measures its error. */
export function reduceBlock(subject: Subject, options: ReduceOptions = {}): Reduction {
  const method = checkOptions(options);
  const block = openBlock(subject, options.block);
  const { inputs, maxStep, outputs = namesOf(block.model.ports().outputs) } = options;
  const model = block.model.create({ inputs, outputs, maxStep });
  const { diagram, parts } =
    method === 'dmd' ? byLearning(block, model, options) : byGrouping(subject, block, model, options);
  const warnings = parts
    .filter(isUnstable)
    .map(
      ({ name }) => `The dynamics learned for ${quote(name)} are unstable. Give it another order, or richer trials.`,
    );

  const host = withReduced(subject, block, diagram);
  const trial = validationTrial(model, options);
  const { soc = model.value('soc') } = trial.initial;
  const set = soc === undefined ? host.set : { ...host.set, 'reduced.soc': soc };
  let errors: OutputError[] = [];
  try {
    errors = compareOutputs(model, { ...host, set }, trial, options.sampleTime ?? 1);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SolverError)) throw error;
    warnings.push(`The errors could not be measured. ${error.message}`);
  }
  return { diagram, states: parts.reduce((total, { order }) => total + order, 0), parts, errors, warnings };
}
