import {
  broadcast,
  defineBlock,
  differences,
  math,
  midpoints,
  param,
  type Signal,
  type SystemBuilder,
} from '../../core/index.ts';
import {
  aboveEmpty,
  conductionParams,
  diffusionVoltage,
  electrolyteParams,
  transport,
} from '../electrochemistry/electrolyte.ts';
import { atFirstFace, atLastFace } from '../electrochemistry/mesh.ts';
import {
  area,
  conductivityOf,
  currentInput,
  electrode,
  nx,
  REACTION_DOC,
  surfaceAreaDensity,
  temperatureInput,
  thicknessOf,
  transportEfficiencyOf,
} from '../electrochemistry/properties.ts';

/** Each loop of the ladder is two rungs and the stretch of both rails between them. */
interface Ladder {
  readonly rungs: Signal;
  readonly rails: Signal;
  /** The voltage that the sources leave round each loop. */
  readonly drives: Signal;
  /** The ionic current into the first slice, and out of the last. */
  readonly first: Signal;
  readonly last: Signal;
}

/** The ionic current through every face, by one sweep there and one back (the Thomas algorithm). */
function sweep({ rungs, rails, drives, first, last }: Ladder): Signal {
  // Each face's current is its offset plus its share of the next one's.
  const faces = [{ offset: first, share: [0] as Signal }];
  for (const [k, drive] of drives.entries()) {
    const { offset, share } = faces[k];
    const conductance = math`1 / (${rungs[k]} * (1 - ${share}) + ${rungs[k + 1]} + ${rails[k]})`;
    faces.push({
      offset: math`(${drive} + ${rungs[k]} * ${offset}) * ${conductance}`,
      share: math`${rungs[k + 1]} * ${conductance}`,
    });
  }
  const currents = [...last];
  for (const { offset, share } of faces.toReversed()) currents.unshift(...math`${offset} + ${share} * ${currents[0]}`);
  return currents;
}

/** The same currents as unknowns of the diagram. */
function constrainLoops(system: SystemBuilder, { rungs, rails, drives, first, last }: Ladder, scale: Signal): Signal {
  const inner = system.unknown('ionicCurrent', { width: drives.length, unit: 'A/m2', guess: 0, scale });
  const currents = [...first, ...inner, ...last];
  system.constrain(math`${drives} + ${differences(math`${rungs} * ${differences(currents)}`)} - ${rails} * ${inner}`);
  return currents;
}

function held(system: SystemBuilder, signal: Signal, period: number): Signal {
  const value = system.memory('reaction', { initial: signal, unit: 'A/m3' });
  const count = system.memory('count', { initial: 1 });
  system.at(math`${count} * ${period}`, {
    set: [
      [value, signal],
      [count, math`${count} + 1`],
    ],
    frequent: true,
  });
  return value;
}

const { initialConcentration, transferenceNumber, referenceTemperature } = electrolyteParams;

export const ladder = defineBlock({
  type: 'ladder',
  family: 'electrochemistry',
  doc: `Shares the current out among the slices of one electrode, as a ladder of resistors.

The rails are the solid and the electrolyte, and each rung is a slice's surface: a source behind a resistance. The
reactions always add up to the cell current, so lithium is conserved whatever the kinetics.`,
  equations: [
    String.raw`p_k = E_k + \left(r_k + \frac{R_f}{a}\right) J_k, \quad J_k \Delta x = i_{k+1} - i_k`,
    String.raw`p_k - p_{k-1} = \frac{\Delta x}{B\kappa} i_k - \frac{\Delta x}{\sigma}(I/A - i_k) - \frac{2RT}{F}(1 - t_+)\,\chi\,\Delta\ln c`,
  ],
  params: {
    electrode,
    nx: { ...nx, max: 100 },
    direct: param.boolean({
      default: true,
      doc: "Solve it in one sweep, with no unknowns. Otherwise the solver does, which keeps a long ladder's Jacobian sparse.",
    }),
    holdTime: param.fixed({
      unit: 's',
      min: 0,
      default: 0,
      doc: 'If above 0, `reaction` is worked out once in each such time and held, so the slices advance independently.',
    }),
    filmResistance: param.function({
      args: ['T'],
      unit: 'Ohm m2',
      min: 0,
      default: 0,
      doc: "Of a film on the particles' surface, at temperature T.",
    }),
    ...conductionParams,
    initialConcentration,
    transferenceNumber,
    referenceTemperature,
    solidConductivity: conductivityOf('{electrode}'),
    transportEfficiency: transportEfficiencyOf('{electrode}'),
    thickness: thicknessOf('{electrode}'),
    surfaceAreaDensity,
    area,
  },
  ports: ({ nx }) => ({
    inputs: {
      current: currentInput,
      source: { unit: 'V', width: nx, broadcast: true, doc: "Each slice's potential with no reaction." },
      resistance: { unit: 'Ohm m3', width: nx, broadcast: true, doc: 'Its rise with the reaction.' },
      concentration: { unit: 'mol/m3', width: nx, broadcast: true, doc: "The electrolyte's, across the electrode." },
      temperature: temperatureInput,
    },
    outputs: {
      reaction: { unit: 'A/m3', width: nx, guess: 0, doc: REACTION_DOC },
      potential: { unit: 'V', width: nx, doc: 'Solid less electrolyte potential, with the drop across the film.' },
      separatorPotential: { unit: 'V', doc: 'The same under the film, where the electrode meets the separator.' },
      filmDrop: { unit: 'V', doc: 'The drop across the film there.' },
    },
  }),
  continuous({ params, inputs, system }) {
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const isNegative = params.electrode.startsWith('negative');
    const width = math`${params.thickness} / ${params.nx}`;
    const density = math`${inputs.current} * (1 / ${params.area})`;
    const film = math`${params.filmResistance(temperature)} / ${params.surfaceAreaDensity}`;

    const rungs = math`(${inputs.resistance} + ${film}) * (1 / ${width})`;
    const [first, last] = isNegative ? [[0], density] : [density, [0]];
    const solveLoops = (): Signal => {
      const atFaces = midpoints(inputs.concentration);
      const { value, factor } = transport(params, params.conductivity, atFaces, temperature);
      const solid = math`${width} / ${params.solidConductivity}`;
      const rails = broadcast(
        math`${solid} + (${width} / (${params.transportEfficiency} * ${factor})) / ${value}`,
        atFaces.length,
      );
      const logSteps = differences(math`log(${aboveEmpty(params, inputs.concentration)})`);
      const diffusion = math`${diffusionVoltage(params, atFaces, temperature)} * ${logSteps}`;
      const drives = math`${differences(inputs.source)} + ${density} * ${solid} + ${diffusion}`;
      if (params.direct) return sweep({ rungs, rails, drives, first, last });
      // The current that a tenth of a volt drives through the electrolyte at rest.
      const atRest = params.conductivity(params.initialConcentration, params.referenceTemperature);
      const scale = math`0.1 * ${params.transportEfficiency} * ${atRest} / ${params.thickness}`;
      return constrainLoops(system, { rungs, rails, drives, first, last }, scale);
    };
    const reaction = math`${differences(params.nx > 1 ? solveLoops() : [...first, ...last])} * (1 / ${width})`;

    const atSeparator = isNegative ? atLastFace : atFirstFace;
    const underFilm = math`${inputs.source} + ${inputs.resistance} * ${reaction}`;
    const filmDrop = math`${film} * ${reaction}`;
    return {
      reaction: params.holdTime > 0 ? held(system, reaction, params.holdTime) : reaction,
      potential: math`${underFilm} + ${filmDrop}`,
      separatorPotential: atSeparator(underFilm),
      filmDrop: atSeparator(filmDrop),
    };
  },
});
