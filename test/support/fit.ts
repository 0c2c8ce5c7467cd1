import { lastValueFrom } from 'rxjs';
import { createRandom } from '../../core/random.ts';
import { fit } from '../../runtime/analysis/fit/fit.ts';
import { openDiagram } from './simulate.ts';

const MEANINGS = ['current', 'voltage', 'temperature'];

/** Signals of a result as if they had been measured. `noise` has standard deviations by name. */
export function tableOf({ time, signals, channels = [] }, names, { noise = {}, seed = 1 } = {}) {
  const columns = names.map((name) => {
    const random = createRandom(seed, name);
    return {
      name,
      meaning: MEANINGS.includes(name) ? name : undefined,
      unit: channels.find((channel) => channel.name === name)?.unit,
      values: Float64Array.from(signals[name], (value) => value + (noise[name] ?? 0) * random.normal()),
    };
  });
  return { time: Float64Array.from(time), columns, notes: [] };
}

/** A fit's result. Takes the options of `fit` and of `openDiagram`, and `set`. */
export async function runFit(diagramOrPath, options) {
  const { result } = await lastValueFrom(fit({ ...openDiagram(diagramOrPath, options), set: options.set }, options));
  return result;
}
