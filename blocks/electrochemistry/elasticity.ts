import { InputError, math, type Operand, param, type Signal, type SymbolicParams } from '../../core/index.ts';

/** A particle as a linear elastic sphere that swells with its lithium. Few cells give these values. */

export const elasticParams = {
  youngsModulus: param.number({
    unit: 'Pa',
    min: 0,
    optional: true,
    default: 'cell.{electrode}.youngsModulus',
    doc: 'Of the active material.',
  }),
  poissonsRatio: param.number({
    unit: '1',
    min: -1,
    max: 0.5,
    optional: true,
    default: 'cell.{electrode}.poissonsRatio',
    doc: 'Of the active material.',
  }),
  partialMolarVolume: param.number({
    unit: 'm3/mol',
    optional: true,
    default: 'cell.{electrode}.partialMolarVolume',
    doc: 'The volume that a mole of lithium adds to the active material.',
  }),
};

type Elastic = SymbolicParams<typeof elasticParams> & { readonly electrode: string };

function required(material: Elastic, name: keyof typeof elasticParams): Signal {
  const value = material[name];
  if (value) return value;
  const hint = `Give it here, or as cell.${material.electrode}.${name}.`;
  throw new InputError({ param: name, message: 'Stress needs this value, and the cell has none.', hint });
}

/** The stress for each mol/m3 by which the concentration is uneven. */
export const swellingStiffness = (material: Elastic): Signal =>
  math`${required(material, 'partialMolarVolume')} * ${required(material, 'youngsModulus')}
     / (3 * (1 - ${required(material, 'poissonsRatio')}))`;

/** θ in D (1 + θ c): the gradient of the hydrostatic stress pushes lithium the same way as that of its concentration. */
export const stressCoupling = (material: Elastic, temperature: Operand): Signal =>
  math`2 * ${required(material, 'partialMolarVolume')} * ${swellingStiffness(material)} / (3 * gasConstant * ${temperature})`;
