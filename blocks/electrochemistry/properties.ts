import { param } from '../../core/index.ts';

/** Parameters that several blocks share. Each defaults to the cell's value, for the block's `electrode` if it has one. */

export const electrode = param.choice({
  options: ['negative', 'positive'],
  default: 'negative',
  doc: "Whose values the other parameters default to, in the diagram's cell.",
});

/** For the blocks that a blend has one of for each material. */
export const material = param.choice({
  options: ['negative', 'positive', 'negative2', 'positive2', 'negative3', 'positive3'],
  default: 'negative',
  doc: "Whose values the other parameters default to, in the diagram's cell. A number picks a further material of a blend.",
});

export const area = param.number({
  unit: 'm2',
  positive: true,
  default: 'cell.area',
  doc: 'The area of all electrode pairs together.',
});

export const referenceTemperature = param.number({
  unit: 'K',
  min: 100,
  default: 'cell.referenceTemperature',
  doc: 'The temperature at which the properties are given.',
});

export const surfaceAreaDensity = param.number({
  unit: '1/m',
  positive: true,
  default: 'cell.{electrode}.surfaceAreaDensity',
  doc: 'Particle surface per volume of electrode.',
});

export const ocp = param.function({
  args: ['x'],
  unit: 'V',
  default: 'cell.{electrode}.ocp(x)',
  doc: 'The open-circuit potential at stoichiometry x and the reference temperature.',
});

export const nx = param.integer({ min: 1, max: 1000, default: 20, doc: 'Mesh cells across each region.' });

export const nxSeparator = param.integer({
  min: 1,
  max: 1000,
  optional: true,
  doc: 'Mesh cells across the separator; by default `nx`.',
});

type Region = 'negative' | 'separator' | 'positive' | '{electrode}';

const describe = (region: Region): string =>
  region === 'separator' ? 'the separator' : region === '{electrode}' ? 'the electrode' : `the ${region} electrode`;

export const thicknessOf = (region: Region) =>
  param.number({
    unit: 'm',
    positive: true,
    default: `cell.${region}.thickness`,
    doc: `The thickness of ${describe(region)}.`,
  });

export const porosityOf = (region: Region) =>
  param.number({
    unit: '1',
    positive: true,
    max: 1,
    default: `cell.${region}.porosity`,
    doc: `The share of ${describe(region)} that electrolyte fills.`,
  });

export const transportEfficiencyOf = (region: Region) =>
  param.number({
    unit: '1',
    positive: true,
    default: `cell.${region}.transportEfficiency`,
    doc: `Effective over bulk electrolyte transport in ${describe(region)}, porosity included.`,
  });

export const conductivityOf = (region: Region) =>
  param.number({
    unit: 'S/m',
    positive: true,
    default: `cell.${region}.conductivity`,
    doc: `The effective conductivity of the solid in ${describe(region)}.`,
  });

export const activationEnergyFrom = (cellValue: string, property: string) =>
  param.number({ unit: 'J/mol', default: cellValue, doc: `Of the ${property}; 0 turns the Arrhenius factor off.` });

/** Ports that several blocks share. */

export const temperatureInput = {
  unit: 'K',
  optional: true,
  doc: 'The reference temperature while it is unwired.',
} as const;

export const currentInput = { unit: 'A', doc: 'The cell current; positive discharges.' } as const;

export const REACTION_DOC = 'Reaction current per volume of electrode; positive takes lithium out of the particles.';
