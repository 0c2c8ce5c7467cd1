import { type BlockType, math, param, type Signal } from '../../core/index.ts';
import { defineSei } from './sei.ts';

const tafelParams = (exchangeCurrent: number) => ({
  exchangeCurrent: param.number({
    unit: 'A/m2',
    min: 0,
    default: exchangeCurrent,
    doc: 'With 0 the film only resists.',
  }),
  transferCoefficient: param.number({ unit: '1', min: 0, max: 1, default: 0.5, doc: 'Of the reaction.' }),
});

const diffusionParams = (carrier: string, diffusivity: number, concentration: number) => ({
  diffusivity: param.number({ unit: 'm2/s', positive: true, default: diffusivity, doc: `Of ${carrier} in the film.` }),
  concentration: param.number({
    unit: 'mol/m3',
    positive: true,
    default: concentration,
    doc: `Of ${carrier}, where it enters the film.`,
  }),
});

type Signals<Name extends string> = Readonly<Record<Name, Signal>>;

const tafel = (
  law: Signals<'exchangeCurrent' | 'transferCoefficient'>,
  film: Signals<'overpotential' | 'thermalVoltage'>,
): Signal =>
  math`${law.exchangeCurrent} * exp((-${law.transferCoefficient} / ${film.thermalVoltage}) * ${film.overpotential})`;

const diffusionLimit = (law: Signals<'diffusivity' | 'concentration'>, film: Signals<'thickness'>): Signal =>
  math`(faraday * ${law.diffusivity} * ${law.concentration}) / ${film.thickness}`;

export const SEI_BLOCKS: readonly BlockType[] = [
  defineSei({
    name: 'reaction-limited',
    doc: 'A film that grows by Tafel kinetics, faster at low potentials and never slowing with age (Ramadass et al. 2004).',
    equation: String.raw`j = j_0 \exp\frac{-\alpha F \eta}{RT}`,
    params: tafelParams(1.5e-7),
    density: tafel,
  }),
  defineSei({
    name: 'solvent-diffusion-limited',
    doc: 'A film that grows as fast as solvent diffuses through it: with the square root of time, at any potential.',
    equation: String.raw`j = \frac{F D c}{L}`,
    params: diffusionParams('solvent', 2.5e-22, 2636),
    density: diffusionLimit,
  }),
  defineSei({
    name: 'reaction-diffusion',
    doc: 'A film that grows by Tafel kinetics on the solvent that diffuses through it (Yang et al. 2017).',
    equation: String.raw`j = j_0 \left(1 - \frac{j L}{F D c}\right)^n \exp\frac{-\alpha F \eta}{RT}`,
    params: {
      ...tafelParams(4.3814e-4),
      ...diffusionParams('solvent', 2e-18, 4541),
      order: param.choice({
        options: ['first', 'half'],
        default: 'first',
        doc: "The reaction's order n in the solvent.",
      }),
    },
    density(params, film) {
      const kinetic = tafel(params, film);
      const demand = math`${kinetic} / ${diffusionLimit(params, film)}`;
      return params.order === 'first'
        ? math`${kinetic} / (1 + ${demand})`
        : math`2 * ${kinetic} / (${demand} + sqrt(${demand} ^ 2 + 4))`;
    },
  }),
  defineSei({
    name: 'interstitial-diffusion-limited',
    doc: 'A film that grows as fast as neutral lithium diffuses out through it, which a low potential speeds up.',
    equation: String.raw`j = \frac{F D c}{L}\exp\frac{-F(\phi_s - \phi_e)}{RT}`,
    params: diffusionParams('neutral lithium at 0 V', 1e-20, 15),
    density: (params, film) => math`${diffusionLimit(params, film)} * exp(-${film.potential} / ${film.thermalVoltage})`,
  }),
  defineSei({
    name: 'electron-migration-limited',
    doc: 'A film that grows as fast as electrons are conducted through it.',
    equation: String.raw`j = \frac{\kappa}{L}\max(U_\mathrm{SEI} - \phi_s + \phi_e, 0)`,
    params: {
      conductivity: param.number({ unit: 'S/m', min: 0, default: 8.95e-14, doc: 'Of the film, to electrons.' }),
    },
    density: (params, film) =>
      math`${params.conductivity} * max(${film.equilibriumPotential} - ${film.potential}, 0) / ${film.thickness}`,
  }),
];
