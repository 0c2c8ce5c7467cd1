import type { Diagram, Json } from '../../core/diagram.ts';
import { InputError } from '../../core/problems.ts';
import { tryParseUnit, unitsAgree } from '../../core/units.ts';
import type { Simulation } from '../../runtime/api.ts';
import { changesBetween } from '../run/changes.ts';

export interface Compiled {
  readonly diagram: Diagram;
  readonly simulation: Simulation;
}

const QUANTITY = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s+([^\s+-].*?)\s*$/i;

/** An expression could tie the parameter to others, and another unit could change a port's. Both need a compile. */
function canTune(simulation: Simulation, name: string, value: Json | undefined): boolean {
  try {
    const { tunable, unit, value: present } = simulation.parameter(name);
    if (!tunable || Array.isArray(present)) return false;
    const written = typeof value === 'string' ? QUANTITY.exec(value)?.[1] : undefined;
    return typeof value === 'number' || Boolean(written && unit && tryParseUnit(written) && unitsAgree(written, unit));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The values that make an earlier compile run as `diagram` with `set` would, if there are any such. */
export function tuningFor(
  compiled: Compiled,
  diagram: Diagram,
  set: Readonly<Record<string, number>>,
): Record<string, Json> | undefined {
  const { values, structural } = changesBetween(compiled.diagram, diagram);
  const wanted = [...values, ...Object.entries(set)];
  if (structural || !wanted.every(([name, value]) => canTune(compiled.simulation, name, value))) return undefined;
  return Object.fromEntries(wanted) as Record<string, Json>;
}
