import { defineBlock } from '../../../core/index.ts';
import { compileDiagram } from '../../support/simulate.ts';

/**
 * Compiles a block that is fed from lists, one value or vector for each sample. The result runs it on such lists, and
 * gives each output's vector at each sample.
 */
export function replayer(block, inputWidths, outputs, { period = 1, cell } = {}) {
  let lists = {};
  let seen = {};
  const portsOf = (names, port) => Object.fromEntries(names.map((name) => [name, port(name)]));
  const names = Object.keys(inputWidths);
  const player = defineBlock({
    type: 'player',
    family: 'test',
    doc: 'Plays lists.',
    ports: () => ({ outputs: portsOf(names, (name) => ({ width: inputWidths[name] })) }),
    sampled: () => ({
      period,
      output(tick) {
        for (const name of names) tick.outputs[name].set([lists[name][Math.round(tick.t / period)] ?? 0].flat());
      },
    }),
  });
  const listener = defineBlock({
    type: 'listener',
    family: 'test',
    doc: 'Keeps its inputs.',
    ports: () => ({ inputs: portsOf(outputs, () => ({ width: 'any' })) }),
    sampled: () => ({
      period,
      output(tick) {
        for (const name of outputs) seen[name].push([...tick.inputs[name]]);
      },
    }),
  });
  const diagram = {
    cell,
    blocks: { player: { type: 'player' }, subject: block, listener: { type: 'listener' } },
    wires: [
      ...names.map((name) => [`player.${name}`, `subject.${name}`]),
      ...outputs.map((name) => [`subject.${name}`, `listener.${name}`]),
    ],
  };
  const simulation = compileDiagram(diagram, { blocks: [player, listener] });
  return (data, set) => {
    lists = data;
    seen = portsOf(outputs, () => []);
    const { warnings } = simulation.solve({ solver: { stop: (data[names[0]].length - 0.5) * period }, set });
    return { ...seen, warnings };
  };
}
