import { defineBlock, dot, math, mean, type Signal, sum } from '../../core/index.ts';
import {
  aboveEmpty,
  conductionParams,
  diffusionVoltage,
  electrolyteParams,
  PROFILE_DOC,
  transport,
} from './electrolyte.ts';
import { atLastFace, sandwichMesh } from './mesh.ts';
import { area, conductivityOf, currentInput, temperatureInput } from './properties.ts';

const INTERFACE_DOC = 'Solid less electrolyte potential in that electrode; its mean counts.';

/** So many concentrations can be multiplied with no overflow. */
const FACTORS_PER_LOG = 20;

/** A logarithm costs as much as a dozen products, and these are needed for every row of a result. */
function meanLog(values: Signal): Signal {
  const logs = Array.from({ length: Math.ceil(values.length / FACTORS_PER_LOG) }, (_, i) => {
    const factors = values.slice(i * FACTORS_PER_LOG, (i + 1) * FACTORS_PER_LOG);
    return math`log(${factors.reduce((product: Signal, factor) => math`${product} * ${[factor]}`, [1])})`;
  });
  return math`${sum(logs.flat())} / ${values.length}`;
}

export const uniformCharge = defineBlock({
  type: 'uniform-charge',
  family: 'electrochemistry',
  doc: `The charge balances of solid and electrolyte in closed form, for a reaction that is even through each electrode.

These are the potentials of the SPMe of Marquis et al. (2019), with the conductivity at the mean concentration and
the logarithm of the concentration kept whole.`,
  equations: [
    String.raw`\phi_p = \overline{\Delta\phi_p} - \overline{\Delta\phi_n} + \eta_c - \frac{I}{A}(r_e + r_s)`,
    String.raw`\eta_c = \frac{2RT}{F}(1 - t_+)\,\chi\left(\overline{\ln c_p} - \overline{\ln c_n}\right)`,
    String.raw`r_e = \frac{1}{\kappa}\left(\frac{L_n}{3B_n} + \frac{L_s}{B_s} + \frac{L_p}{3B_p}\right)`,
    String.raw`r_s = \frac{L_n}{3\sigma_n} + \frac{L_p}{3\sigma_p}`,
  ],
  params: {
    ...conductionParams,
    ...electrolyteParams,
    negativeConductivity: conductivityOf('negative'),
    positiveConductivity: conductivityOf('positive'),
    area,
  },
  ports: ({ nx }) => ({
    inputs: {
      current: currentInput,
      negative: { unit: 'V', width: 'any', doc: INTERFACE_DOC },
      positive: { unit: 'V', width: 'any', doc: INTERFACE_DOC },
      concentration: { unit: 'mol/m3', width: 3 * nx, broadcast: true, doc: PROFILE_DOC },
      temperature: temperatureInput,
    },
    outputs: {
      collector: { unit: 'V', doc: 'The potential of the positive collector; the negative one is at 0 V.' },
      anodePotential: { unit: 'V', doc: 'Solid less electrolyte potential, where the negative meets the separator.' },
      negativeProfile: { unit: 'V', width: nx, doc: 'The same in every mesh cell of the negative electrode.' },
      electrolytePotential: { unit: 'V', width: 3 * nx, doc: PROFILE_DOC },
    },
  }),
  continuous({ params, inputs }) {
    const { nx } = params;
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const mesh = sandwichMesh(params);
    const density = math`${inputs.current} * (1 / ${params.area})`;
    const meanConcentration = dot(math`${mesh.widths} / ${sum(mesh.widths)}`, inputs.concentration);
    const conductivity = transport(params, params.conductivity, meanConcentration, temperature);

    // The ohmic drop that each region of the electrolyte, and each solid, would have under the whole current.
    const field = math`${density} / (${conductivity.value} * ${conductivity.factor})`;
    const negativeDrop = math`${field} * (${params.negativeThickness} / ${params.negativeTransportEfficiency})`;
    const separatorDrop = math`${field} * (${params.separatorThickness} / ${params.separatorTransportEfficiency})`;
    const positiveDrop = math`${field} * (${params.positiveThickness} / ${params.positiveTransportEfficiency})`;
    const negativeSolidDrop = math`${density} * (${params.negativeThickness} / ${params.negativeConductivity})`;
    const positiveSolidDrop = math`${density} * (${params.positiveThickness} / ${params.positiveConductivity})`;

    const slope = diffusionVoltage(params, meanConcentration, temperature);
    const salt = aboveEmpty(params, inputs.concentration);
    const logs = math`log(${salt})`;
    const { negative: negativeSalt, positive: positiveSalt } = mesh.split(salt);

    // The electrolyte's potential is level + slope ln c, less the ohmic drop from the separator's negative face.
    const level = math`-${mean(inputs.negative)} - ${slope} * ${meanLog(negativeSalt)} - (${negativeSolidDrop} + ${negativeDrop}) / 3`;
    const positiveMean = math`${level} + ${slope} * ${meanLog(positiveSalt)} - ${separatorDrop} - ${positiveDrop} / 3`;
    const z = Array.from({ length: nx }, (_, i) => (i + 0.5) / nx);
    const ohmic = mesh.join(
      math`${negativeDrop} * ((${z} ^ 2 - 1) / 2)`,
      math`${separatorDrop} * ${z}`,
      math`${separatorDrop} + ${positiveDrop} * (${z} - ${z} ^ 2 / 2)`,
    );
    const electrolytePotential = math`${level} + ${slope} * ${logs} - ${ohmic}`;
    const negativeSolid = math`${negativeSolidDrop} * (${z} ^ 2 / 2 - ${z})`;
    const profile = math`${negativeSolid} - ${mesh.split(electrolytePotential).negative}`;
    return {
      negativeProfile: profile,
      collector: math`${positiveMean} + ${mean(inputs.positive)} - ${positiveSolidDrop} / 3`,
      anodePotential: math`-${negativeSolidDrop} / 2 - ${level} - ${slope} * ${atLastFace(mesh.split(logs).negative)}`,
      electrolytePotential,
    };
  },
});
