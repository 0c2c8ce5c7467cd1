import { join } from 'node:path';
import { loadDiagram } from '../../index.ts';
import { BlockClock } from '../../scripts/block-clock.ts';
import { root } from '../support/needs.ts';
import { differences, largest, loadPaper, type Paper, rms } from './paper.ts';

const DIAGRAM = 'li-2024-inversion-charging';
const ONE_C = 2.4;
const NO_SEI_LIMIT = { maxSeiFlux: 1 };

/** By the paper's mode: the signal, its limit, the side that it stays on, and the margin allowed. */
const LIMITS = [
  [2, 'voltage', 4.4, 1, 0.001],
  [3, 'power', 70, 1, 0.1],
  [4, 'temperature', 323.15, 1, 0.1],
  [5, 'platingPotential', 0, -1, 0.001],
  [7, 'surface', 0.98, 1, 0.001],
  [8, 'concentration', 300, -1, 2],
] as const;

/** The shipped diagram, with other blocks and wires where `change` gives them. */
async function variant(change, set, blocks = []) {
  const { diagram } = await loadPaper(DIAGRAM);
  const changed = { ...diagram, ...change(diagram) };
  return (await loadDiagram(changed, { set, blocks, folder: join(root, 'diagrams/papers') })).compile();
}

function withNmpc({ blocks: { request, charger, ...blocks }, wires }) {
  const limits = Object.entries(charger.params.limits).map(([name, { timeConstant, ...limit }]) => [name, limit]);
  const params = { model: '$model', track: { soc: { target: 2 } }, horizon: 1, limits: Object.fromEntries(limits) };
  return {
    blocks: { ...blocks, charger: { type: 'mpc', params } },
    wires: wires.filter(([from]) => from !== 'request.out'),
  };
}

/** The two runs take turns, so whatever else the machine does slows both alike. */
function costRatio(simulations, clocks) {
  for (const clock of clocks) clock.take();
  const runs = simulations.map((simulation) => simulation.start());
  for (let time = 5; time < 900; time += 5) for (const run of runs) run.advanceTo(time);
  return clocks[1].take() / clocks[0].take();
}

function checkLimits(check, name, { signals }) {
  const modes = signals.activeLimit;
  for (const [mode, signal, limit, side, margin] of LIMITS) {
    const excesses = Array.from(signals[signal], (value) => side * (value - limit));
    check.below(`${name}: furthest that ${signal} passes its limit`, Math.max(...excesses), margin);
    const riding = excesses.filter((_, i) => i >= 5 && modes.slice(i - 5, i + 1).every((other) => other === mode));
    if (riding.length > 0)
      check.below(`${name}: furthest that ${signal} is from it in mode ${mode}`, largest(riding), margin);
  }
}

export default {
  citation: 'Li, Wik, Huang and Zou (2024), IEEE Trans. Control Syst. Technol. 32, 225',
  system: 'Fast charging by model inversion, under nine limits',
  blocks: ['governor', 'cell/ladder', 'particle/pade', 'mpc'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    "The governor finds each limit's current by secant steps on any model, where the paper solves polynomials of its own ladder. The roots are the same.",
    "The charger runs its own copy of the model from the known first state, where the paper samples the plant's state.",
    "The paper's plating potential includes the drop across the film, with which the charge would take over twice " +
      "the time that it reports. Both forms are options, and so is the sign of the film's activation energy.",
    "The electrolyte's temperature dependence is an Arrhenius fit, exact at 50 degC, and the solid's conductivity has none.",
    "The paper's PI trim is the governor's `measured` correction, which is integral action on the model's error.",
  ],
  async checks(check) {
    const clocks = [new BlockClock('charger'), new BlockClock('charger')];
    const inversion = (await loadPaper(DIAGRAM, { set: NO_SEI_LIMIT, blocks: clocks[0].blocks })).compile();
    const printed = inversion.solve({ set: { filmActivationEnergy: 20000 } });
    const falling = inversion.solve();
    for (const [name, result, recomputed] of [
      ['Film as printed', printed, 976],
      ['Film falling with T', falling, 931],
    ]) {
      const { time } = result.stop;
      check.near(`${name}: charge time`, time, 1005, 100.5, { unit: 's', headline: result === printed });
      check.near(`${name}: charge time against a separate solution`, time, recomputed, 0.03 * recomputed, {
        unit: 's',
      });
      checkLimits(check, name, result);
    }
    const order = [...new Set(falling.signals.activeLimit)].join(', ');
    check.that('Modes, as they first appear', order === '1, 3, 8, 4, 7, 5, 2', '1, 3, 8, 4, 7, 5, 2', order);
    const allNine = inversion.solve({ set: { maxSeiFlux: 4.6e-8 } }).signals;
    check.near('Highest SEI flux with that limit on, over the limit', largest(allNine.seiFlux) / 4.6e-8, 1, 0.01);

    const optimiser = await variant(withNmpc, NO_SEI_LIMIT, clocks[1].blocks);
    const nmpc = optimiser.solve();
    const shared = Math.floor(Math.min(nmpc.stop.time, falling.stop.time));
    const apart = (name) => differences(nmpc.signals[name].slice(0, shared), falling.signals[name]);
    check.near('Charge time of one-step NMPC', nmpc.stop.time, falling.stop.time, 2, { unit: 's' });
    check.below('Current against one-step NMPC, RMS (0.02 in the paper)', rms(apart('current')) / ONE_C, 0.05, {
      unit: 'C',
      headline: true,
    });
    check.below('State of charge against one-step NMPC', largest(apart('soc')), 0.002);
    check.above('Cost of a sample of NMPC, over that of inversion', costRatio([inversion, optimiser], clocks), 1);

    // Only the limits on current, temperature and plating.
    const three = {
      maxVoltage: 9,
      maxPower: 1e6,
      maxSurface: 9,
      minConcentration: 0,
      filmShare: 1,
      filmActivationEnergy: 20000,
    };
    const plating = (simulation, set) =>
      simulation.solve({ set: { ...three, ...set }, solver: { stop: 300 } }).signals.platingPotential;
    const least = (values) => 1000 * Math.min(...values);
    check.below(
      'Least plating potential with the rate constant doubled in the model',
      least(plating(inversion, { kineticsError: 2 })),
      -10,
      { unit: 'mV' },
    );
    check.above('The same with the right model', least(plating(inversion, {})), -1, { unit: 'mV' });
    const trimmed = await variant(
      ({ wires }) => ({ wires: [...wires, ['cell.platingPotential', 'charger.platingPotential']] }),
      {
        ...NO_SEI_LIMIT,
        'charger.measured': ['platingPotential'],
        'charger.correctionTime': 1,
      },
    );
    check.above(
      'The same with the wrong model and a reference electrode',
      least(plating(trimmed, { kineticsError: 2 })),
      -10,
      { unit: 'mV' },
    );
  },
} satisfies Paper;
