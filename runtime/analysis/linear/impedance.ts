import { joinPath } from '../../../core/diagram.ts';
import { InputError, quote } from '../../../core/problems.ts';
import { unitsAgree } from '../../../core/units.ts';
import type { Simulation } from '../../api.ts';
import type { CompiledDiagram } from '../../compile/diagram.ts';
import type { CompiledSimulation } from '../../simulation.ts';
import type { ImpedanceOptions, Spectrum, Work } from './api.ts';
import { describe, readFrequencies, respond } from './descriptor.ts';
import { openLoop } from './open-loop.ts';
import { findOperatingPoint } from './operating-point.ts';
import { findCells, findPort } from './ports.ts';

const DEFAULT_FREQUENCIES = { low: 1e-3, high: 1e3 };

/** The block whose impedance is meant; the empty path for a diagram that is a cell itself. */
function findCell(compiled: CompiledDiagram, { input, output }: ImpedanceOptions): string {
  const { flat } = compiled.system.wiring;
  const cells = findCells(compiled).map(({ path }) => path);
  if (flat.top.inputs.has('current') && flat.top.outputs.has('voltage')) cells.splice(0, Infinity, '');
  const named = [input, output]
    .map((path) => path && findPort(flat, path)?.block)
    .find((path) => path && cells.includes(path));
  if (named || cells.length === 1 || (input && output)) return named || (cells.length === 1 ? cells[0] : '');
  throw new InputError({
    message:
      cells.length === 0
        ? 'No block takes a "current" and gives a "voltage".'
        : `There are several cells: ${cells.map(quote).join(', ')}.`,
    hint: 'Name the current as the input, and the voltage as the output.',
  });
}

export function* measuringImpedance(simulation: Simulation, options: ImpedanceOptions = {}): Work<Spectrum> {
  const { compiled } = simulation as CompiledSimulation;
  const frequencies = readFrequencies(options.frequencies ?? DEFAULT_FREQUENCIES);
  const cell = findCell(compiled, options);
  const { input = joinPath(cell, 'inputs.current'), output = `${cell || 'outputs'}.voltage`, at, soc } = options;
  const loop = openLoop(compiled, [input], [output]);
  const { unit, width } = loop.plan.system.signal(loop.paths[0]);
  if (width !== 1 || !unitsAgree(unit ?? 'V', 'V')) throw new InputError(`${quote(output)} is not a single voltage.`);
  if (loop.cuts.length === 0 || !unitsAgree(loop.inputs[0].unit ?? 'A', 'A'))
    throw new InputError(`${quote(input)} is not a port that carries a current.`);

  const set = { ...options.set, ...(soc !== undefined && { [joinPath(cell, 'soc')]: soc }) };
  const hold = at === undefined ? { [input]: 0 } : undefined;
  const dae = yield* findOperatingPoint(compiled, loop, { at, set, hold, solver: options.solver });
  const [[{ real, imaginary }]] = yield* respond(describe(loop, dae), frequencies);
  const isBare = loop.plan.system.wiring.flat.leaves.some(({ params }) => params.doubleLayer === false);
  return {
    time: dae.time,
    current: dae.memory[loop.plan.inputAddresses[0]],
    voltage: dae.machine.kernel(loop.plan.outputProgram).run()[0],
    frequencies,
    // A positive current discharges, and so lowers the voltage.
    real: real.map((part) => 0 - part),
    imaginary: imaginary.map((part) => 0 - part),
    notes: [
      ...loop.notes,
      ...(isBare
        ? ['There is no double layer, and so no semicircle. The cell model\'s parameter "doubleLayer" adds one.']
        : []),
    ],
  };
}
