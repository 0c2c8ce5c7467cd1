import type { CellValue } from '../../core/cell.ts';
import { isJsonObject } from '../../core/diagram.ts';
import { InputError, quote } from '../../core/problems.ts';
import { type BpxDocument, showPath } from './document.ts';
import {
  ELECTRODES,
  FIELDS,
  type Field,
  materialFields,
  materialValues,
  PARAMETERS,
  type Path,
  USER_DEFINED,
} from './fields.ts';

/** What PyBaMM calls the materials of a blend, under `User-defined`. The cell models have room for as many. */
const ORDINALS = ['Primary', 'Secondary', 'Tertiary'];

/** The values that further materials take from the first, with their units. */
const OF_THE_ELECTRODE = { thickness: 'm', youngsModulus: 'Pa', poissonsRatio: '1', partialMolarVolume: 'm3/mol' };

type Side = keyof typeof ELECTRODES;

const SIDES = Object.keys(ELECTRODES) as Side[];

/** One active material of an electrode. */
export interface Material {
  /** As diagrams read it: `positive` for the first, then `positive2`. */
  readonly name: string;
  readonly side: Side;
  readonly index: number;
  readonly path: Path;
  /** Its key under `Particle`, where the file has one. */
  readonly title?: string;
}

export function materialsOf(document: BpxDocument): Material[] {
  return SIDES.flatMap((side): Material[] => {
    const electrode = [PARAMETERS, ELECTRODES[side]];
    const blend = [...electrode, 'Particle'];
    if (document.peek(blend) === undefined) return [{ name: side, side, index: 0, path: electrode }];
    const titles = document.keys(blend);
    if (titles.length < 1 || titles.length > ORDINALS.length) {
      throw new InputError(`${showPath(blend)} must name 1 to ${ORDINALS.length} materials, not ${titles.length}.`);
    }
    return titles.map((title, index) => {
      return { name: index === 0 ? side : `${side}${index + 1}`, side, index, path: [...blend, title], title };
    });
  });
}

/** None, unless the file gives the material its two branches. Before 1.0 they were under `User-defined`. */
function hysteresisFields(document: BpxDocument, { name, side, index, path, title }: Material): Field[] {
  const prefix = title === undefined ? '' : `${ORDINALS[index]}: `;
  const branches = ['lithiation', 'delithiation'].map(
    (branch) =>
      ({
        name: `${name}.${branch}Ocp`,
        path: [...path, `OCP (${branch}) [V]`],
        legacyPath: [...USER_DEFINED, `${prefix}${ELECTRODES[side]} ${branch} OCP [V]`],
        unit: 'V',
        argument: 'stoichiometry',
      }) as const,
  );
  const given = branches.flatMap((field) =>
    [field.path, field.legacyPath].filter((at) => document.peek(at) !== undefined).slice(0, 1),
  );
  if (given.length === 0) return [];
  if (given.length === 1) throw new InputError(`${showPath(given[0])} needs the other branch too.`);
  const decay: Field = {
    name: `${name}.hysteresisDecay`,
    path: [...path, 'OCP hysteresis decay constant'],
    unit: '1',
    min: 0,
  };
  if (document.peek(decay.path) === undefined) return branches;
  const state = ['State', 'Initial conditions', `Initial hysteresis state: ${ELECTRODES[side]}`];
  const own = title !== undefined && isJsonObject(document.peek(state)) ? [...state, title] : state;
  return [
    ...branches,
    decay,
    { name: `${name}.initialHysteresis`, path: own, unit: '1', min: -1, max: 1, fallback: 0 },
  ];
}

/** Every field that a model uses, each at its place in this file. */
export function fieldsOf(document: BpxDocument, materials = materialsOf(document)): Field[] {
  const own = materials.flatMap((material) => [
    ...materialFields(material.path, material.name),
    ...hysteresisFields(document, material),
  ]);
  return [...new Map([...FIELDS, ...own].map((field) => [field.name, field])).values()];
}

/** What follows from the materials of each electrode, given the values that the file has. */
export function valuesOfMaterials(
  materials: readonly Material[],
  read: Readonly<Record<string, CellValue>>,
): Record<string, CellValue> {
  const values: Record<string, CellValue> = {};
  for (const side of SIDES) {
    const areas = materials
      .filter((material) => material.side === side)
      .map(({ name }) => `cell.${name}.surfaceAreaDensity`);
    values[`${side}.materials`] = { unit: '1', value: areas.length };
    values[`${side}.doubleLayerDensity`] = {
      unit: 'F/m3',
      value: `cell.${side}.doubleLayerCapacitance * (${areas.join(' + ')})`,
    };
  }
  for (const { name, side, index } of materials) {
    if (index > 0) Object.assign(values, materialValues(name));
    for (const [shared, unit] of index > 0 ? Object.entries(OF_THE_ELECTRODE) : []) {
      values[`${name}.${shared}`] = { unit, value: `cell.${side}.${shared}` };
    }
    // The standard asks for one potential, so a file with two branches may hold a constant in its place.
    if (read[`${name}.lithiationOcp`] && typeof (read[`${name}.ocp`]?.value ?? 0) === 'number') {
      const value = `(cell.${name}.lithiationOcp(x) + cell.${name}.delithiationOcp(x)) / 2`;
      values[`${name}.ocp`] = { unit: 'V', isFunction: true, value };
    }
  }
  return values;
}

export const blendNotes = (materials: readonly Material[]): string[] =>
  SIDES.flatMap((side) => {
    const names = materials
      .filter((material) => material.side === side)
      .map(({ name, title = '' }) => `${quote(title)} is cell.${name}`);
    const models = 'cell/spm, cell/spme and cell/dfn use them all';
    return names.length > 1
      ? [`"${ELECTRODES[side]}" is a blend: ${names.join(', ')}. Of the cell models, only ${models}.`]
      : [];
  });
