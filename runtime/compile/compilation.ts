import type { BlockReference, Json } from '../../core/diagram.ts';
import type { Environment } from '../../core/environment.ts';
import type { Scope } from '../../core/expression/scope.ts';
import type { ModelSource } from '../../core/model.ts';
import type { Param, ParamContext } from '../../core/params.ts';
import { InputError, type Place, within } from '../../core/problems.ts';
import type { CellScope } from './cell-scope.ts';
import type { Frame } from './frame.ts';
import { type Parameter, ParameterTable } from './parameters.ts';

/** Where a value was written, which decides what its names and paths mean. */
export interface Site {
  readonly frame: Frame;
  readonly cell: CellScope;
}

export interface Given {
  readonly value: Json;
  readonly site: Site;
  readonly isDefault?: boolean;
  /** That of the `model` parameter which it came through. */
  readonly prefix?: string;
}

export type ModelOpener = (
  reference: BlockReference,
  prefix: string | undefined,
  site: Site,
  path: string,
) => ModelSource;

/** Runs a block's own code. Whatever that throws becomes a fault of that block. */
export function callBlock<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw error.at(place);
    const failure = new InputError({ ...place, message: `The block's code failed: ${String(error)}` });
    failure.cause = error;
    throw failure;
  }
}

/** What a diagram shares with the models inside it while they compile. */
export class Compilation {
  readonly table = new ParameterTable();
  /** By `block.parameter`. */
  readonly parameters = new Map<string, Parameter>();
  /** Every name that `set` could have had. */
  readonly settable = new Set<string>();
  readonly notes = new Set<string>();
  blockCount = 0;
  /** How many parameters are being read, each for the one before it. */
  depth = 0;

  constructor(
    readonly environment: Environment,
    /** From `set`, but for those that name a value of the cell. */
    readonly overrides: Map<string, Json>,
    private readonly openModel: ModelOpener,
  ) {}

  read(param: Param<unknown, unknown>, name: string, place: Place, { value, site, prefix }: Given, scope?: Scope) {
    const { environment, table } = this;
    let parameter: Parameter | undefined;
    const context: ParamContext = {
      scope: scope ?? site.frame.scope(site.cell),
      tunable: (quantity, bounds) => {
        const defined = table.define(place, quantity, bounds);
        parameter ??= defined;
        return defined.slots;
      },
      fixed: (expr) => table.fix(expr),
      model: (reference, ownPrefix) => this.openModel(reference, prefix ?? ownPrefix, site, name),
      table: (path, options) => within(place, () => environment.table(path, site.frame.file, options)),
    };
    const result = callBlock(place, () => param.read(value, context));
    if (!parameter && typeof result === 'number') {
      parameter = table.define(place, { signal: [result] }, { unit: param.unit });
      table.fix(parameter.slots[0]);
    }
    return { value: result, parameter };
  }
}
