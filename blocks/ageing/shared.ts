import { math, mean, type Signal } from '../../core/index.ts';
import {
  area,
  electrode,
  REACTION_DOC,
  surfaceAreaDensity,
  temperatureInput,
  thicknessOf,
} from '../electrochemistry/properties.ts';

/** What the ageing blocks have in common. */

export const electrodeParams = { electrode, surfaceAreaDensity, electrodeThickness: thicknessOf('{electrode}'), area };

export const volumeOf = (params: Readonly<Record<'electrodeThickness' | 'area', Signal>>): Signal =>
  math`${params.electrodeThickness} * ${params.area}`;

export const intercalationInput = {
  unit: 'A/m3',
  width: 'shared',
  doc: `${REACTION_DOC} There is one particle for each element.`,
} as const;

export const sideReactionInputs = {
  potential: {
    unit: 'V',
    width: 'any',
    doc: 'Solid less electrolyte potential. Under a profile, a single particle reacts at the mean rate.',
  },
  intercalation: intercalationInput,
  temperature: temperatureInput,
  activeShare: { unit: '1', width: 'shared', optional: true, doc: 'The share of the material that is left.' },
} as const;

export const profileWidth = (widths: Readonly<Record<string, number>>): number =>
  Math.max(widths.potential, widths.intercalation);

export const sideReactionOutputs = {
  reaction: { unit: 'A/m3', width: 'shared', doc: 'Its current per volume of electrode; negative takes up lithium.' },
  overpotential: {
    unit: 'V',
    width: profileWidth,
    doc: 'The potential that drives it; negative takes up lithium.',
  },
  capacityLost: { unit: 'C', doc: 'The charge of the lithium that it has taken since the start.' },
  heat: { unit: 'W', doc: 'The heat of the reaction.' },
} as const;

export const perParticle = (profile: Signal, particles: number): Signal => (particles === 1 ? mean(profile) : profile);
