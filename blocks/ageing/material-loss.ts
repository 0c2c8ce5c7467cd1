import {
  type BlockType,
  defineBlock,
  math,
  mean,
  type Param,
  param,
  type Signal,
  type SymbolicParams,
} from '../../core/index.ts';
import { arrheniusFactor } from '../electrochemistry/arrhenius.ts';
import { currentInput, referenceTemperature, temperatureInput } from '../electrochemistry/properties.ts';
import { electrodeParams, intercalationInput, volumeOf } from './shared.ts';

/** The share of its material at which an electrode counts as used up. */
const LEAST_SHARE = 0.01;

const { electrode, electrodeThickness, area } = electrodeParams;

const fromCell = (name: string, unit: string, doc: string) =>
  param.number({ unit, positive: true, default: `cell.{electrode}.${name}`, doc });

const materialParams = {
  activeFraction: fromCell('activeFraction', '1', 'The share of the electrode that the material fills at the start.'),
  maxConcentration: fromCell('maxConcentration', 'mol/m3', 'The concentration at a stoichiometry of 1.'),
  activationEnergy: param.number({ unit: 'J/mol', default: 0, doc: 'Of the loss; 0 turns the Arrhenius factor off.' }),
  referenceTemperature,
  electrodeThickness,
  area,
};

interface Causes {
  readonly surface: Signal;
  readonly means: Signal;
  readonly current: Signal;
  readonly sei?: Signal;
}

interface LossLaw<P extends Record<string, Param<unknown, unknown>>> {
  readonly name: string;
  readonly doc: string;
  readonly equation: string;
  readonly params: P;
  /** How fast the active fraction falls. */
  rate(params: SymbolicParams<P> & { readonly maxConcentration: Signal }, causes: Causes): Signal;
}

/** Every `material-loss/` block is this bookkeeping with one law, so that any of them fits any cell. */
function defineLoss<P extends Record<string, Param<unknown, unknown>>>(law: LossLaw<P>): BlockType {
  const params = { electrode, ...law.params, ...materialParams } as typeof materialParams & {
    electrode: typeof electrode;
  };
  return defineBlock({
    type: `material-loss/${law.name}`,
    family: 'ageing',
    doc: `${law.doc}

The particles that are left carry all the current, so it stands between the kinetics and the particles. The lithium in
lost material counts in the run's balance. The run ends on a named limit when 1% is left.`,
    equations: [law.equation, String.raw`s = \varepsilon / \varepsilon_0, \quad J_\mathrm{particle} = J / s`],
    params,
    ports: () => ({
      inputs: {
        intercalation: intercalationInput,
        surface: { unit: '1', width: 'shared', doc: "The stoichiometry at each particle's surface." },
        means: { unit: '1', width: 'shared', doc: "Each particle's mean stoichiometry." },
        current: currentInput,
        sei: { unit: 'A/m3', width: 'shared', optional: true, doc: 'The reaction of a film; 0 if unwired.' },
        temperature: temperatureInput,
      },
      outputs: {
        reaction: { unit: 'A/m3', width: 'shared', doc: 'For the particles, which are still sized as when fresh.' },
        activeShare: { unit: '1', width: 'shared', doc: 'The share of the material that is left.' },
        materialLost: { unit: '1', doc: "The share of the whole electrode's material that is lost." },
        capacityLost: { unit: 'C', doc: 'The charge of the lithium in the lost material.' },
      },
    }),
    continuous({ params, inputs, system }) {
      const { intercalation, means, temperature = params.referenceTemperature } = inputs;
      const lost = system.state('lost', {
        width: intercalation.length,
        unit: '1',
        initial: 0,
        scale: 0.01,
        min: 0,
        max: 1,
      });
      const trapped = system.state('trapped', { unit: '1', initial: 0, scale: 0.01, min: 0 });
      const lawful = law.rate(params as Parameters<typeof law.rate>[0] & typeof params, inputs);
      const rate = math`${lawful} * (${arrheniusFactor(params, temperature)} / ${params.activeFraction})`;
      system.derivative(lost, rate);
      system.derivative(trapped, mean(math`${rate} * ${means}`));

      // The particles count their lithium as if none of them were lost.
      const sites = math`${params.activeFraction} * ${params.maxConcentration} * ${volumeOf(params)}`;
      system.conserve('lithium', math`${sites} * (${trapped} - ${mean(math`${lost} * ${means}`)})`, 'mol');
      system.when(math`max(${lost}) > ${1 - LEAST_SHARE}`, {
        stop: `${params.electrode} material used up`,
        isLimit: true,
      });
      const activeShare = math`1 - ${lost}`;
      return {
        reaction: math`${intercalation} / ${activeShare}`,
        activeShare,
        materialLost: mean(lost),
        capacityLost: math`(faraday * ${sites}) * ${trapped}`,
      };
    },
  });
}

export const MATERIAL_LOSS_BLOCKS: readonly BlockType[] = [
  defineLoss({
    name: 'stress-driven',
    doc: "Active material that breaks off under tension at the particles' surface (Reniers et al. 2019).",
    equation:
      String.raw`\frac{d\varepsilon}{dt} = -\beta\left(\frac{\max(\sigma_h, 0)}{\sigma_c}\right)^m, ` +
      String.raw`\quad \sigma_h = \frac{2\Omega E\,(\bar c - c_\mathrm{surf})}{9(1 - \nu)}`,
    params: {
      rate: param.number({
        unit: '1/s',
        min: 0,
        default: 2.7778e-7,
        doc: 'The loss of active fraction at the critical stress.',
      }),
      exponent: param.number({ unit: '1', min: 1, default: 2, doc: 'Of the stress.' }),
      criticalStress: fromCell('criticalStress', 'Pa', 'What the stress is measured against.'),
      youngsModulus: fromCell('youngsModulus', 'Pa', 'Of the material.'),
      poissonsRatio: param.number({
        unit: '1',
        min: -1,
        max: 0.5,
        default: 'cell.{electrode}.poissonsRatio',
        doc: 'Of the material.',
      }),
      partialMolarVolume: param.number({
        unit: 'm3/mol',
        default: 'cell.{electrode}.partialMolarVolume',
        doc: 'The swelling for each mole of lithium.',
      }),
    },
    rate(params, { surface, means }) {
      const stiffness = math`2 * ${params.partialMolarVolume} * ${params.youngsModulus} / (9 * (1 - ${params.poissonsRatio}))`;
      const load = math`(${stiffness} * ${params.maxConcentration} / ${params.criticalStress}) * (${means} - ${surface})`;
      return math`${params.rate} * max(${load}, 0) ^ ${params.exponent}`;
    },
  }),
  defineLoss({
    name: 'reaction-driven',
    doc: 'Active material that a growing film cuts off (Reniers et al. 2019).',
    equation: String.raw`\frac{d\varepsilon}{dt} = \beta\,\frac{J_\mathrm{SEI}}{F}`,
    params: {
      volume: param.number({
        unit: 'm3/mol',
        min: 0,
        default: 1e-4,
        doc: 'Lost for each mole of lithium in the film.',
      }),
    },
    rate: (params, { sei = [0] }) => math`(-${params.volume} / faraday) * ${sei}`,
  }),
  defineLoss({
    name: 'current-driven',
    doc: 'Active material that is lost by a law of your own, in the cell current.',
    equation: String.raw`\frac{d\varepsilon}{dt} = -f(I)`,
    params: {
      rate: param.function({
        args: ['I'],
        unit: '1/s',
        default: '1e-8 / (1 s) * abs(I) / cell.oneC',
        doc: 'The loss of active fraction at the current I.',
      }),
    },
    rate: (params, { current }) => params.rate(current),
  }),
];
