import type { Cell, CellValue } from '../../core/cell.ts';
import type { Json } from '../../core/diagram.ts';
import { didYouMean, InputError, ProblemList, within } from '../../core/problems.ts';
import { BpxDocument, showPath } from './document.ts';
import { DERIVED_VALUES, ELECTRODES, FIELDS, type Field, PARAMETERS, type Path } from './fields.ts';
import { blendNotes, fieldsOf, type Material, materialsOf, valuesOfMaterials } from './materials.ts';
import { checkHeader, unsupportedParts } from './support.ts';
import { evaluator, readValue } from './values.ts';

type Values = Record<string, CellValue>;

const LISTED_UNUSED_FIELDS = 20;
/** What BPX leaves out of a parameter set for the SPM. */
const POROUS_VALUE = /^(electrolyte|separator)\.|\.(conductivity|porosity|transportEfficiency)$/;

const numberOf = (values: Values, name: string): number | undefined => {
  const value = values[name]?.value;
  return typeof value === 'number' ? value : undefined;
};

const placeOf = (name: string, fields = FIELDS): string =>
  showPath(fields.find((field) => field.name === name)?.path ?? []);

/** The values of x that every run meets. */
function samplesFor(field: Field, values: Values): number[] {
  if (field.argument === 'concentration') return [numberOf(values, 'electrolyte.initialConcentration') ?? 1000];
  const [side] = field.name.split('.');
  const low = numberOf(values, `${side}.minStoichiometry`) ?? 0.5;
  const high = numberOf(values, `${side}.maxStoichiometry`) ?? 0.5;
  return Array.from({ length: 9 }, (_, i) => low + ((i + 0.5) / 9) * (high - low));
}

function readFields(document: BpxDocument, fields: readonly Field[], problems: ProblemList): Values {
  const values: Values = {};
  // Numbers come first, since they say where the functions are tried.
  for (const field of fields.toSorted((a, b) => Number(Boolean(a.argument)) - Number(Boolean(b.argument)))) {
    problems.attempt({}, () => {
      const paths = field.legacyPath ? [field.path, field.legacyPath] : [field.path];
      const path = paths.find((candidate) => document.take(candidate) !== undefined);
      const value = path ? readAt(document, path, field, values) : field.fallback;
      if (value !== undefined)
        values[field.name] = { value, unit: field.unit, ...(field.argument && { isFunction: true }) };
    });
  }
  return values;
}

function readAt(document: BpxDocument, path: Path, field: Field, values: Values): CellValue['value'] {
  try {
    return readValue(document.peek(path) ?? null, field, samplesFor(field, values));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [{ message, hint }] = error.problems;
    // A file has no way to state a unit, so the usual advice on degrees Celsius does not apply.
    throw new InputError({
      message: `${showPath(path)}: ${message}`,
      hint: field.unit === 'K' ? 'Give it in kelvin.' : hint,
    });
  }
}

function checkRanges(
  values: Values,
  materials: readonly Material[],
  fields: readonly Field[],
  problems: ProblemList,
): void {
  const windows = materials.map(({ name }) => [`${name}.minStoichiometry`, `${name}.maxStoichiometry`]);
  for (const [low, high] of [['minVoltage', 'maxVoltage'], ...windows]) {
    if ((numberOf(values, low) ?? -Infinity) >= (numberOf(values, high) ?? Infinity)) {
      problems.add({ message: `${placeOf(low, fields)} must be below ${placeOf(high, fields)}.` });
    }
  }
}

/**
 * BPX stores the surface area, but the amount of active material is what stays put when a study changes the
 * particles' radius. So the area becomes an expression of the two.
 */
function deriveSurfaceAreas(values: Values, materials: readonly Material[]): void {
  for (const { name: side } of materials) {
    const [density, radius, fraction] = ['surfaceAreaDensity', 'particleRadius', 'activeFraction'].map(
      (name) => `${side}.${name}`,
    );
    const product = (numberOf(values, density) ?? Number.NaN) * (numberOf(values, radius) ?? Number.NaN);
    if (Number.isNaN(product)) {
      values[fraction] = { unit: '1', value: `cell.${density} * cell.${radius} / 3` };
    } else {
      values[fraction] = { unit: '1', value: product / 3 };
      values[density] = { unit: '1/m', value: `3 * cell.${fraction} / cell.${radius}` };
    }
  }
}

/** Values that are allowed, but that usually come from a slip of units. */
function doubts(values: Values, materials: readonly Material[]): string[] {
  const found = Object.entries(ELECTRODES).flatMap(([side, title]) => {
    const parts = materials.filter((material) => material.side === side).map(({ name }) => `${name}.activeFraction`);
    const filled = [...parts, `${side}.porosity`].reduce((total, name) => total + (numberOf(values, name) ?? 0), 0);
    const percent = Math.round(100 * filled);
    return filled > 1.02
      ? [`Active material and pores fill ${percent}% of "${title}". Check its radius and surface area.`]
      : [];
  });
  const diffusivity = values['electrolyte.diffusivity'];
  const atRest = diffusivity
    ? evaluator(diffusivity.value)(numberOf(values, 'electrolyte.initialConcentration') ?? 0)
    : 0;
  if (atRest > 1e-7) {
    found.push(
      `${placeOf('electrolyte.diffusivity')} is ${atRest.toPrecision(2)}, far above any liquid's. Is it in cm2/s?`,
    );
  }
  return found;
}

function describeUnused(document: BpxDocument): string[] {
  const unused = document.unused().map((path) => showPath(path[0] === PARAMETERS ? path.slice(1) : path));
  const more = unused.length > LISTED_UNUSED_FIELDS ? ` and ${unused.length - LISTED_UNUSED_FIELDS} more` : '';
  return unused.length > 0 ? [`No model uses ${unused.slice(0, LISTED_UNUSED_FIELDS).join(', ')}${more}.`] : [];
}

function describeMissing(document: BpxDocument, { path }: Field, name: string): string {
  const lookalike = document
    .spareKeys(path.slice(0, -1))
    .find((key) => didYouMean(key, path.slice(-1))?.startsWith('Did'));
  return `${name} has no ${showPath(path)}${lookalike ? `, only ${showPath([lookalike])}` : ''}.`;
}

function explainAbsent(document: BpxDocument, absent: readonly Field[], name: string): Cell['missing'] {
  const isForSpm = document.peek(['Header', 'Model']) === 'SPM' && !document.peek([PARAMETERS, 'Electrolyte']);
  const explain = (field: Field): string =>
    isForSpm && POROUS_VALUE.test(field.name)
      ? `${name} is for the SPM alone, with no electrolyte: use cell/spm.`
      : describeMissing(document, field, name);
  return Object.fromEntries(absent.map((field) => [field.name, explain(field)]));
}

/** Reads a BPX file of version 0.x or 1.x. `name` is how messages refer to it. */
export function readBpx(json: Json, name: string): Cell {
  return within({ file: name }, () => {
    const document = new BpxDocument(json);
    checkHeader(document);
    const unsupported = unsupportedParts(document);
    if (unsupported.length > 0) throw new InputError(unsupported);

    const problems = new ProblemList();
    const materials = materialsOf(document);
    const fields = fieldsOf(document, materials);
    const values = readFields(document, fields, problems);
    checkRanges(values, materials, fields, problems);
    problems.throwIfAny();

    Object.assign(values, valuesOfMaterials(materials, values));
    const absent = fields.filter((field) => !values[field.name]);
    deriveSurfaceAreas(values, materials);
    return {
      name,
      values: { ...values, ...DERIVED_VALUES },
      missing: explainAbsent(document, absent, name),
      notes: [...doubts(values, materials), ...blendNotes(materials), ...describeUnused(document)].map(
        (note) => `${name}: ${note}`,
      ),
    };
  });
}
