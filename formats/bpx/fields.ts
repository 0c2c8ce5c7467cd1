import type { CellValue } from '../../core/cell.ts';
import type { Bounds } from '../../core/params.ts';

export type Path = readonly string[];

/** One value of a cell, and where a BPX file keeps it. */
export interface Field extends Bounds {
  /** As diagrams read it, after `cell.`. */
  readonly name: string;
  /** In the 1.x layout. */
  readonly path: Path;
  /** In the 0.x layout, where that differs. */
  readonly legacyPath?: Path;
  readonly unit: string;
  /** SI over the file's unit. */
  readonly factor?: number;
  /** What `x` stands for, in a property that may vary. */
  readonly argument?: 'stoichiometry' | 'concentration';
  /** Its value where the file has none: a number, or an expression over other values. */
  readonly fallback?: number | string;
}

type Row = readonly [name: string, key: string, unit: string, details?: Partial<Field>];

const section = (path: Path, prefix: string, rows: readonly Row[]): Field[] =>
  rows.map(([name, key, unit, details]) => ({ name: prefix + name, path: [...path, key], unit, ...details }));

export const PARAMETERS = 'Parameterisation';
export const USER_DEFINED: Path = [PARAMETERS, 'User-defined'];
export const ELECTRODES = { negative: 'Negative electrode', positive: 'Positive electrode' } as const;

const positive = { positive: true };
const fraction = { min: 0, max: 1 };
const orZero = { fallback: 0 };
const kelvin = { min: 100, max: 1000 };

const POROUS_LAYER: readonly Row[] = [
  ['thickness', 'Thickness [m]', 'm', positive],
  ['porosity', 'Porosity', '1', { positive: true, max: 1 }],
  ['transportEfficiency', 'Transport efficiency', '1', { positive: true, max: 1 }],
];

const ELECTRODE: readonly Row[] = [...POROUS_LAYER, ['conductivity', 'Conductivity [S.m-1]', 'S/m', positive]];

const MATERIAL: readonly Row[] = [
  ['particleRadius', 'Particle radius [m]', 'm', positive],
  ['surfaceAreaDensity', 'Surface area per unit volume [m-1]', '1/m', positive],
  ['maxConcentration', 'Maximum concentration [mol.m-3]', 'mol/m3', positive],
  ['minStoichiometry', 'Minimum stoichiometry', '1', fraction],
  ['maxStoichiometry', 'Maximum stoichiometry', '1', fraction],
  ['diffusivity', 'Diffusivity [m2.s-1]', 'm2/s', { argument: 'stoichiometry', positive: true }],
  ['diffusivityActivationEnergy', 'Diffusivity activation energy [J.mol-1]', 'J/mol', orZero],
  ['ocp', 'OCP [V]', 'V', { argument: 'stoichiometry' }],
  ['entropicCoefficient', 'Entropic change coefficient [V.K-1]', 'V/K', { argument: 'stoichiometry', fallback: 0 }],
  ['rateConstant', 'Reaction rate constant [mol.m-2.s-1]', 'mol/(m2 s)', positive],
  ['reactionActivationEnergy', 'Reaction rate constant activation energy [J.mol-1]', 'J/mol', orZero],
];

/** Of each electrode, under `User-defined`. Only stress and the double layer need them. */
const EXTRAS: readonly Row[] = [
  ['doubleLayerCapacitance', 'double-layer capacity [F.m-2]', 'F/m2', { min: 0, fallback: 0.2 }],
  ['youngsModulus', "Young's modulus [Pa]", 'Pa', positive],
  ['poissonsRatio', "Poisson's ratio", '1', { min: -1, max: 0.5 }],
  ['partialMolarVolume', 'partial molar volume [m3.mol-1]', 'm3/mol'],
  ['criticalStress', 'critical stress [Pa]', 'Pa', positive],
];

export const materialFields = (path: Path, name: string): Field[] => section(path, `${name}.`, MATERIAL);

const electrodeFields = (side: keyof typeof ELECTRODES): Field[] => [
  ...section([PARAMETERS, ELECTRODES[side]], `${side}.`, ELECTRODE),
  ...materialFields([PARAMETERS, ELECTRODES[side]], side),
];

const extraRows = (side: keyof typeof ELECTRODES): Row[] =>
  EXTRAS.map(([name, key, unit, details]) => [`${side}.${name}`, `${ELECTRODES[side]} ${key}`, unit, details]);

/** The fields of a cell with one material in each electrode, and no hysteresis. */
export const FIELDS: readonly Field[] = [
  ...section([PARAMETERS, 'Cell'], '', [
    ['capacity', 'Nominal cell capacity [A.h]', 'C', { factor: 3600, positive: true }],
    ['minVoltage', 'Lower voltage cut-off [V]', 'V'],
    ['maxVoltage', 'Upper voltage cut-off [V]', 'V'],
    ['electrodeArea', 'Electrode area [m2]', 'm2', positive],
    ['electrodePairs', 'Number of electrode pairs connected in parallel to make a cell', '1', positive],
    ['referenceTemperature', 'Reference temperature [K]', 'K', { ...kelvin, fallback: 298.15 }],
    ['volume', 'Volume [m3]', 'm3', positive],
    ['coolingArea', 'External surface area [m2]', 'm2', { min: 0 }],
    ['density', 'Density [kg.m-3]', 'kg/m3', positive],
    ['specificHeat', 'Specific heat capacity [J.K-1.kg-1]', 'J/(kg K)', positive],
  ]),
  ...section([PARAMETERS, 'Electrolyte'], 'electrolyte.', [
    ['transferenceNumber', 'Cation transference number', '1', { max: 1 }],
    ['conductivity', 'Conductivity [S.m-1]', 'S/m', { argument: 'concentration', positive: true }],
    ['conductivityActivationEnergy', 'Conductivity activation energy [J.mol-1]', 'J/mol', orZero],
    ['diffusivity', 'Diffusivity [m2.s-1]', 'm2/s', { argument: 'concentration', positive: true }],
    ['diffusivityActivationEnergy', 'Diffusivity activation energy [J.mol-1]', 'J/mol', orZero],
  ]),
  ...electrodeFields('negative'),
  ...section([PARAMETERS, 'Separator'], 'separator.', POROUS_LAYER),
  ...electrodeFields('positive'),
  // The standard has no key for these, so they go by the names that PyBaMM reads from this section.
  ...section(USER_DEFINED, '', [
    ['contactResistance', 'Contact resistance [Ohm]', 'Ohm', { min: 0, fallback: 0 }],
    ['electrolyte.thermodynamicFactor', 'Thermodynamic factor', '1', { argument: 'concentration', fallback: 1 }],
    ...extraRows('negative'),
    ...extraRows('positive'),
  ]),
  ...section(['State', 'Initial conditions'], '', [
    ['initialSoc', 'Initial state-of-charge', '1', { ...fraction, fallback: 1 }],
    [
      'initialTemperature',
      'Initial temperature [K]',
      'K',
      { ...kelvin, legacyPath: [PARAMETERS, 'Cell', 'Initial temperature [K]'], fallback: 'cell.ambientTemperature' },
    ],
    [
      'electrolyte.initialConcentration',
      'Initial electrolyte concentration [mol.m-3]',
      'mol/m3',
      { positive: true, legacyPath: [PARAMETERS, 'Electrolyte', 'Initial concentration [mol.m-3]'], fallback: 1000 },
    ],
  ]),
  ...section(['State', 'Thermal environment'], '', [
    [
      'ambientTemperature',
      'Ambient temperature [K]',
      'K',
      { ...kelvin, legacyPath: [PARAMETERS, 'Cell', 'Ambient temperature [K]'], fallback: 'cell.referenceTemperature' },
    ],
    ['heatTransferCoefficient', 'Heat transfer coefficient [W.m-2.K-1]', 'W/(m2 K)', { min: 0, fallback: 0 }],
  ]),
];

/** What follows from the fields of a material, such as `negative` or `positive2`. */
export function materialValues(side: string): Record<string, CellValue> {
  const [empty, full] = side.startsWith('negative') ? ['min', 'max'] : ['max', 'min'];
  const own = (expression: string): string => expression.replaceAll('@', `cell.${side}.`);
  const sites = '@surfaceAreaDensity * @particleRadius / 3 * @thickness * cell.area * @maxConcentration';
  return {
    [`${side}.emptyStoichiometry`]: { unit: '1', value: own(`@${empty}Stoichiometry`) },
    [`${side}.fullStoichiometry`]: { unit: '1', value: own(`@${full}Stoichiometry`) },
    [`${side}.stoichiometry`]: {
      unit: '1',
      isFunction: true,
      value: own('@emptyStoichiometry + x * (@fullStoichiometry - @emptyStoichiometry)'),
    },
    [`${side}.capacity`]: {
      unit: 'C',
      value: own(`faraday * ${sites} * abs(@fullStoichiometry - @emptyStoichiometry)`),
    },
  };
}

/** Values that follow from the fields. They are expressions, so they follow a change to a field too. */
export const DERIVED_VALUES: Readonly<Record<string, CellValue>> = {
  oneC: { unit: 'A', value: 'cell.capacity / (1 h)' },
  area: { unit: 'm2', value: 'cell.electrodeArea * cell.electrodePairs' },
  heatCapacity: { unit: 'J/K', value: 'cell.density * cell.specificHeat * cell.volume' },
  ocv: {
    unit: 'V',
    isFunction: true,
    value: 'cell.positive.ocp(cell.positive.stoichiometry(x)) - cell.negative.ocp(cell.negative.stoichiometry(x))',
  },
  ...materialValues('negative'),
  ...materialValues('positive'),
};
