import { differences, largest, type Paper, simulatePaper } from './paper.ts';

const DIAGRAM = 'xavier-2020-split-future-mpc';
const TAILS = [
  ['standard', 'hold'],
  ['split-future', 'zero'],
] as const;

/** The paper's five tunings, with charge times from a separate solution of its equations by an exact QP. */
const TUNINGS = [
  { nc: 2, np: 10, moveWeight: 1e-7, times: [494, 484] },
  { nc: 2, np: 30, moveWeight: 1e-7, times: [532, 484] },
  { nc: 6, np: 10, moveWeight: 1e-7, times: [488, 486] },
  { nc: 2, np: 20, moveWeight: 1e-4, times: [526, 507] },
  { nc: 2, np: 20, moveWeight: 1e-7, times: [515, 484] },
];

async function charge(set) {
  const { time, signals } = await simulatePaper(DIAGRAM, { set });
  const first = (name, holds) => time[signals[name].findIndex(holds)];
  return { ...signals, first, time: first('soc', (soc) => soc >= 0.899) };
}

export default {
  citation: 'Xavier, Kawakita de Souza and Trimboli (2020), 21st IFAC World Congress',
  system: 'Split-future MPC for fast charging',
  blocks: ['mpc'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    'The paper prints no charge time and no open-circuit voltage. The expected times come from a separate solution of its equations, on a made-up NMC curve.',
    'It says that a larger move penalty shortens the charge; by its own equations it lengthens it.',
  ],
  async checks(check) {
    for (const [i, [name, tail]] of TAILS.entries()) {
      const { current, first } = await charge({ tail, moveWeight: 1e-4 });
      const firstMove = current.find((value) => value !== 0);
      check.near(`First current, ${name}`, firstMove, [-16.875, -3.304][i], 0.01, { unit: 'A' });
      const atFull = first('current', (value) => value < -149.9);
      check.near(`Time to full current, ${name}`, atFull, [12, 47][i], 1, { unit: 's' });
      for (const [np, times] of [
        [10, [490, 479]],
        [30, [531, 479]],
      ] as const) {
        const { time } = await charge({ tail, np, maxVoltage: 9 });
        check.near(`Charge time with no voltage limit, ${name}, np = ${np}`, time, times[i], 2, { unit: 's' });
      }
    }

    const runs = [];
    for (const { times, ...set } of TUNINGS) {
      const tuning = `nc = ${set.nc}, np = ${set.np}, penalty ${set.moveWeight}`;
      const pair = await Promise.all(TAILS.map(([, tail]) => charge({ ...set, tail })));
      for (const [i, [name]] of TAILS.entries()) {
        check.near(`Charge time, ${name}, ${tuning}`, pair[i].time, times[i], 3, {
          unit: 's',
          headline: set.np === 30,
        });
        if (set.moveWeight > 1e-7) continue;
        const atLimit = pair[i].first('voltage', (voltage) => voltage >= 4.2);
        check.near(`Time to the voltage limit, ${name}, ${tuning}`, atLimit, 445, 2, { unit: 's' });
      }
      check.above(`Time that split-future saves, ${tuning}`, pair[0].time - pair[1].time, 1, { unit: 's' });
      runs.push(...pair);
    }
    const all = (name) => runs.flatMap((run) => [...run[name]]);
    check.below('Largest charging current', -Math.min(...all('current')), 150.01, { unit: 'A' });
    check.below('Largest discharging current', Math.max(...all('current')), 0.01, { unit: 'A' });
    check.below('Highest voltage', largest(all('voltage')), 4.203, { unit: 'V' });
    check.below('Highest state of charge', largest(all('soc')), 0.9001);

    const [held, zero] = await Promise.all(TAILS.map(([, tail]) => charge({ tail, nc: 6, np: 6 })));
    check.below('Difference between the tails at nc = np', largest(differences(held.current, zero.current)), 1e-6, {
      unit: 'A',
    });
  },
} satisfies Paper;
