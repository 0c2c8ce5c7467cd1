// The variants and loads that Ahmed et al. (2024) time, for their checks and for `npm run bench -- variants`.
import { attemptCompile } from '../../runtime/compile/diagram.ts';
import { VARIES } from '../../runtime/graph/graph.ts';
import { openDiagram } from '../support/simulate.ts';
import { loadPaper } from './paper.ts';

export const VARIANTS_DIAGRAM = 'ahmed-2024-solver-variants';

export const eigenfunction = (modes) => ({ type: 'eigenfunction', params: { modes } });
export const PARABOLA = { type: 'polynomial', params: { terms: 2 } };
export const CRANK_NICOLSON = { type: 'crank-nicolson', params: { sampleTime: 0.1 } };

const spm = (particle, more = {}) => ({ set: { model: 'cell/spm', particle, ...more } });
const espm = (electrolyte) => ({ set: { model: 'cell/eam', particle: 'polynomial', electrolyte } });

export const VARIANTS = {
  'SPM, parabola': spm(PARABOLA),
  'SPM, quartic': spm('polynomial'),
  'SPM, 5 modes': spm(eigenfunction(5)),
  'SPM, 50 modes': spm(eigenfunction(50)),
  'SPM, 100 modes': spm(eigenfunction(100)),
  'SPM, Crank-Nicolson': spm(CRANK_NICOLSON),
  'SPM, quartic, thermal': spm('polynomial', { thermal: 'lumped' }),
  'ESPM, polynomial electrolyte': espm('polynomial'),
  'ESPM, finite volumes': espm('finite-volume'),
  'ROM-P2D': {
    ...espm('finite-volume'),
    record: { electrolyte: 'cell.electrolytePotential', solid: 'cell.solidPotential' },
  },
};

const REST = 'Rest for 10 minutes';
const [DISCHARGE, CHARGE] = ['Discharge at 1C for 3000 s', 'Charge at 1C for 3000 s'];

export const LOADS = {
  discharge: { steps: [DISCHARGE] },
  'discharge, rest': { steps: [DISCHARGE, REST] },
  charge: { steps: [CHARGE], 'cell.soc': 0.1 },
  'charge, rest': { steps: [CHARGE, REST], 'cell.soc': 0.1 },
  HPPC: { steps: ['Discharge at 1C for 10 s', 'Rest for 40 s'], repeat: 60 },
};

/** As in a battery management system. */
export const FIXED_STEP = { solver: { method: 'backward-euler', step: 0.1 } };

export async function compileVariant(name, load) {
  const { set, record } = VARIANTS[name];
  return (await loadPaper(VARIANTS_DIAGRAM, { record })).compile({ set: { ...set, ...LOADS[load] } });
}

/** For each simulation, the least CPU time of some runs, in seconds. They take turns, so that all meet the same machine. */
export function leastTimes(simulations, options, rounds) {
  const least = simulations.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [i, simulation] of simulations.entries()) {
      const began = process.cpuUsage();
      simulation.solve(options);
      const { user, system } = process.cpuUsage(began);
      least[i] = Math.min(least[i], (user + system) / 1e6);
    }
  }
  return least;
}

/** The operations in a variant's compiled equations and recorded signals: its cost, with no clock. */
export function operationsOf(name) {
  const { set, record } = VARIANTS[name];
  const { diagram, environment } = openDiagram(`diagrams/papers/${VARIANTS_DIAGRAM}.json`);
  const { compiled } = attemptCompile(diagram, environment, { set });
  const { system } = compiled.pool;
  const { graph } = system;
  const signals = Object.values({ ...diagram.record, ...record }).flatMap((signal) => system.signal(signal).nodes);
  return graph.postOrder([...system.rows, ...signals], (node) => (graph.varies[node] & ~VARIES.parameter) !== 0).length;
}
