import { runTrial, type Trial, trialLength } from '../../blocks/observers/models/trials.ts';
import { namesOf, placesOf } from '../../blocks/observers/setup/signals.ts';
import { portName } from '../../blocks/shared/ports.ts';
import type { BlockReference, Diagram } from '../../core/diagram.ts';
import type { Model } from '../../core/model.ts';
import type { Subject } from '../../runtime/analysis/subject.ts';
import { compile } from '../../runtime/index.ts';
import type { OutputError } from './api.ts';

/** Puts the trial's tables in place of a diagram's inputs, so that a sampled block sees each change on time. */
function driven(diagram: Diagram, model: Model, trial: Trial, sampleTime: number): Diagram {
  const { segments } = trial;
  const times = Array.from(
    { length: segments.length + 1 },
    (_, k) => sampleTime * trialLength({ ...trial, segments: segments.slice(0, k) }, sampleTime),
  );
  const tables = model.inputs.map(({ name }, i): [string, BlockReference] => {
    const values = [...segments.map(({ inputs }) => inputs[i]), 0];
    return [`${portName(name)} table`, { type: 'profile', params: { times, values, interpolation: 'hold' } }];
  });
  const wires = diagram.wires?.map(([from, to]) => [from.replace(/^inputs\.(.*)/, '$1 table.value'), to] as const);
  return { ...diagram, inputs: {}, blocks: { ...diagram.blocks, ...Object.fromEntries(tables) }, wires };
}

/** Runs a model and its reduction through a trial, and compares the outputs that both have, where they are as wide. */
export function compareOutputs(model: Model, host: Subject, trial: Trial, sampleTime: number): OutputError[] {
  const reduced = compile(driven(host.diagram, model, trial, sampleTime), host.environment, { set: host.set });
  const tallies = namesOf(model.outputs)
    .map((signal) => ({ name: portName(signal), places: placesOf(signal, model.outputs), squares: 0, largest: 0 }))
    .filter(({ name, places }) =>
      reduced.channels.some((other) => other.name === name && other.width === places.length),
    );
  const run = reduced.start();
  const [point, outputs] = [model.initial(trial.initial), new Float64Array(model.outputs.length)];
  let [steps, count] = [0, 0];
  for (const { inputs, before } of runTrial(model, trial, sampleTime)) {
    point.states.set(before);
    if (!run.advanceTo(steps++ * sampleTime)) break;
    if (!model.output(point, inputs, outputs)) continue;
    count++;
    for (const tally of tallies) {
      for (const [k, place] of tally.places.entries()) {
        const error = run.read(tally.name, k) - outputs[place];
        tally.squares += error ** 2 / tally.places.length;
        tally.largest = Math.max(tally.largest, Math.abs(error));
      }
    }
  }
  return (count > 0 ? tallies : []).map(({ name, places, squares, largest }) => ({
    name,
    unit: model.outputs[places[0]].unit,
    rms: Math.sqrt(squares / count),
    largest,
  }));
}
