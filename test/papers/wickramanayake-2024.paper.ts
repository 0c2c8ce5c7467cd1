import { differences, largest, loadPaper, type Paper, valueAt } from './paper.ts';

const NAME = 'wickramanayake-2024-shooting-p2d';
const DISCHARGE = { steps: ['Discharge at 1C until 3.0 V'] };
const FILM_ONLY = { type: 'reaction-limited', params: { exchangeCurrent: 0 } };
const ISOTHERMAL = { ...DISCHARGE, thermal: 'isothermal', sei: FILM_ONLY };
const NEWTON = { method: 'bdf', loops: 'newton' };
const NX = 9;
const AREA_DENSITY = 17;
const MEAN_REACTION = AREA_DENSITY / 100e-6;

const compile = async (set) => (await loadPaper(NAME, { set })).compile();
const rowAt = (result, name, time) => {
  const width = result.channels.find((channel) => channel.name === name).width;
  const row = result.time.indexOf(time);
  return result.signals[name].slice(row * width, (row + 1) * width);
};
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function cpuSeconds(simulation) {
  const before = process.cpuUsage();
  simulation.solve();
  return process.cpuUsage(before).user / 1e6;
}

async function discharge(check, simulation) {
  const result = simulation.solve({ output: { every: 1 } });
  const voltageAt = (run, time) => valueAt(run.time, run.signals.voltage, time);
  for (const [time, expected] of [
    [0, 4.098],
    [600, 3.902],
    [1800, 3.654],
    [3000, 3.217],
  ]) {
    check.near(`1C: voltage at ${time} s`, voltageAt(result, time), expected, 0.003, { unit: 'V' });
  }
  check.near('1C: time to 3.0 V', result.stop.time, 3445, 10, { unit: 's' });
  const salt = rowAt(result, 'concentration', 1800);
  check.near('Salt in the first cell at 1800 s', salt[0], 2506, 25, { unit: 'mol/m3' });
  check.near('Salt in the last cell at 1800 s', salt.at(-1), 1590, 16, { unit: 'mol/m3' });
  const shares = rowAt(result, 'negativeReaction', 0).map((reaction) => reaction / MEAN_REACTION);
  check.near('First reaction over its mean, at the collector', shares[0], 0.218, 0.03 * 0.218);
  check.near('First reaction over its mean, at the separator', shares.at(-1), 2.92, 0.03 * 2.92);

  const fine = (await compile({ ...ISOTHERMAL, nr: 100 })).solve({ solver: NEWTON });
  const errors = fine.time.map((time, row) => Math.abs(voltageAt(result, time) / fine.signals.voltage[row] - 1));
  check.below('Mean voltage error against 100 shells (paper: 0.44 against COMSOL)', 100 * mean(errors), 1, {
    unit: '%',
    headline: true,
  });

  const fluxErrors = result.time.map(
    (_, row) => mean(result.signals.negativeReaction.subarray(row * NX, (row + 1) * NX)) / MEAN_REACTION - 1,
  );
  check.below('Worst error of the mean reaction', largest(fluxErrors), 1e-3);
  check.below('Jacobians formed for the loops', result.stats.jacobians, 0);
}

async function solver(check, simulation) {
  const [hybrid, bisection, newton] = ['shooting', 'bisection', 'newton'].map((loops) =>
    simulation.solve({ solver: { loops, loopTolerance: 1e-8, rtol: 1e-9, atol: 1e-9, stop: 600 } }),
  );
  check.below('Sweeps of the hybrid search over those of bisection', hybrid.stats.sweeps / bisection.stats.sweeps, 0.5);
  const apart = largest(differences(hybrid.signals.negativeReaction, newton.signals.negativeReaction));
  check.below("Reactions against Newton's, over their mean", apart / MEAN_REACTION, 1e-5);

  check.below('CPU time of a 1C discharge on 23 elements (paper: 2.2 on 20)', cpuSeconds(simulation), 2.2, {
    unit: 's',
    headline: true,
  });
  const costs = [];
  for (const [nx, nxSeparator] of [
    [42, 16],
    [126, 48],
  ]) {
    const refined = await compile({ ...ISOTHERMAL, nx, nxSeparator });
    costs.push((2 * nx + nxSeparator) * refined.solve({ solver: { stop: 100 } }).stats.sweeps);
  }
  check.below('Sweeps times elements, on 300 elements over that on 100', costs[1] / costs[0], 5);
}

async function thermal(check) {
  const slow = (await compile({ ...DISCHARGE, sei: FILM_ONLY })).solve();
  const peak = Math.max(...slow.signals.temperature);
  check.near('1C: peak rise', peak - 298.15, 0.136, 0.0136, { unit: 'K' });
  check.between('1C: time of the peak', slow.time[slow.signals.temperature.indexOf(peak)], 2100, 2500, { unit: 's' });
  const fast = (await compile({ steps: ['Discharge at 5C until 3.0 V'], sei: FILM_ONLY })).solve({
    solver: { step: 0.2 },
  });
  check.near('5C: rise at 3.0 V', fast.final.temperature - 298.15, 3.66, 0.05 * 3.66, { unit: 'K' });
  check.near('5C: time to 3.0 V', fast.stop.time, 393, 8, { unit: 's' });
}

/** Ten cycles, by the variable-step solver. */
async function cycled(sei) {
  const record = {
    cycle: 'cycler.cycle',
    current: 'cycler.current',
    lost: 'cell.capacityLost',
    film: 'cell.sei.thickness',
  };
  const result = (await compile({ cycles: 10, ...(sei && { sei }) })).solve({ solver: NEWTON, record });
  const { cycle, current, lost } = result.signals;
  const after = (number) => (number === 0 ? 0 : lost[cycle.lastIndexOf(number)] / 3600);
  const charging = result.time.reduce(
    (sum, time, row) => sum + (row > 0 && current[row] < 0 ? time - result.time[row - 1] : 0),
    0,
  );
  return { first: after(1), tenth: after(10) - after(9), film: result.final.film, charging };
}

async function film(check) {
  const shipped = (await compile({})).solve();
  check.near('Kinetic law: lost in the first cycle', shipped.final.capacityLost / 3600, 4.4e-4, 4.4e-5, {
    unit: 'Ah/m2',
  });
  const kinetic = await cycled();
  check.near('Kinetic law: loss in cycle 10 over that in cycle 1', kinetic.tenth / kinetic.first, 1, 0.05);
  check.near('Film at the collector after 10 cycles', 1e9 * kinetic.film[0], 1.61, 0.05 * 1.61, { unit: 'nm' });
  check.near('Film at the separator after 10 cycles', 1e9 * kinetic.film.at(-1), 1.92, 0.05 * 1.92, { unit: 'nm' });

  const concentration = 0.03 * 4541;
  const params = {
    order: 'half',
    diffusivity: 3.5e-20,
    concentration,
    exchangeCurrent: `faraday * 1e-3 * ${Math.sqrt(concentration)}`,
  };
  const limited = await cycled({ type: 'reaction-diffusion', params });
  const parabolic = 1e9 * Math.sqrt(1e-18 + 4.57e-22 * limited.charging);
  check.near('Diffusion law: film after 10 cycles', 1e9 * mean(limited.film), parabolic, 0.03 * parabolic, {
    unit: 'nm',
  });
  check.below('Diffusion law: loss in cycle 10 over that in cycle 1', limited.tenth / limited.first, 0.5);
}

export default {
  citation: 'Wickramanayake et al. (2024), Batteries 10, 126',
  system: 'Thermal P2D with SEI growth, solved by shooting',
  blocks: ['swept-charge', 'sei/reaction-limited', 'sei/reaction-diffusion', 'thermal/layered', 'heat-profile'],
  diagrams: [NAME],
  basis: 'exact',
  notes: [
    'The COMSOL curves are only figures, so the reference is the same cell on 100 shells, and the targets come from an independent calculation.',
    'Both electrodes have 9 mesh cells, where the paper gives the positive one 16. The properties follow the mean temperature, not the local one.',
    'The search is on the potential next to each collector, from a bracket about its last value, so it also works ' +
      'at rest. Regula falsi uses the Illinois rule.',
    "The paper's fade of 10% in 50 cycles does not follow from its Table 5, which gives 0.13%.",
  ],
  async checks(check) {
    const simulation = await compile(ISOTHERMAL);
    await discharge(check, simulation);
    await solver(check, simulation);
    await thermal(check);
    await film(check);
  },
} satisfies Paper;
