import type { Cell, CellValue } from '../../core/cell.ts';
import { type Json, own } from '../../core/diagram.ts';
import type { Signal } from '../../core/expression/expr.ts';
import type { Quantity, SymbolicFunction } from '../../core/expression/functions.ts';
import { math } from '../../core/expression/math.ts';
import { BUILT_IN_SCOPE, type Scope } from '../../core/expression/scope.ts';
import { type Property, param } from '../../core/params.ts';
import { didYouMean, InputError, type Place, quote } from '../../core/problems.ts';
import { parseUnit } from '../../core/units.ts';
import type { Compilation, Given, Site } from './compilation.ts';
import type { Parameter } from './parameters.ts';

export const CELL_PREFIX = 'cell.';
export const NO_CELL = 'It needs the values of a cell, and the diagram names none.';
const SCALE = '.scale';

interface Entry {
  readonly parameter?: Parameter;
  readonly quantity?: Quantity;
  readonly function?: SymbolicFunction;
}

/**
 * A cell's values as `cell.NAME`, read when first used. A property that varies has a parameter `NAME.scale`, which
 * multiplies it, so that it too can be tuned and fitted.
 */
export class CellScope implements Scope {
  /** Values in place of the cell's own, by name without the prefix. */
  readonly changes = new Map<string, Given>();
  private readonly entries = new Map<string, Entry | undefined>();

  constructor(
    private readonly compilation: Compilation,
    private readonly site: () => Site,
    /** An error is thrown only when a value is needed. */
    private readonly cell: Cell | InputError | undefined,
    /** The scope that this one changes. What it leaves as it is stays the same parameter. */
    private readonly outer?: CellScope,
  ) {}

  withChanges(): CellScope {
    return new CellScope(this.compilation, this.site, this.cell, this);
  }

  has(name: string): boolean {
    return this.declared(name) !== undefined || (this.isReadable(this.cell) && Object.hasOwn(this.cell.missing, name));
  }

  change(name: string, given: Given): void {
    this.requireName(name);
    this.changes.set(name, given);
  }

  /** Whether the cell's file leaves a value out, and no change supplies it. */
  lacks(name: string): boolean {
    this.requireName(name);
    return !this.declared(name) && !this.changeOf(name);
  }

  value(name: string): Quantity | undefined {
    return name.startsWith(CELL_PREFIX)
      ? this.entry(name.slice(CELL_PREFIX.length))?.quantity
      : BUILT_IN_SCOPE.value(name);
  }

  function(name: string): SymbolicFunction | undefined {
    if (!name.startsWith(CELL_PREFIX)) return BUILT_IN_SCOPE.function(name);
    // Any text may be asked about, and only a name can be the cell's fault.
    return /^[\w.]+$/.test(name) ? this.entry(name.slice(CELL_PREFIX.length))?.function : undefined;
  }

  names(): string[] {
    const names = this.isReadable(this.cell) ? Object.keys(this.cell.values) : [];
    return [...names.map((name) => CELL_PREFIX + name), ...BUILT_IN_SCOPE.names()];
  }

  /** The number parameter that `cell.NAME` is, if it is one. */
  parameter(name: string): Parameter | undefined {
    const short = name.slice(CELL_PREFIX.length);
    if (!name.startsWith(CELL_PREFIX) || !(this.declared(short) || this.changeOf(short))) return undefined;
    return this.entry(short)?.parameter;
  }

  private requireName(name: string): void {
    if (!this.isReadable(this.cell)) throw this.cell ?? new InputError(NO_CELL);
    if (this.has(name)) return;
    const hint = didYouMean(name, Object.keys(this.cell.values));
    throw new InputError({ message: `The cell has no value ${quote(name)}.`, hint });
  }

  private isReadable(cell: Cell | InputError | undefined): cell is Cell {
    return cell !== undefined && !(cell instanceof InputError);
  }

  private declared(name: string): CellValue | undefined {
    if (!this.isReadable(this.cell)) return undefined;
    const scales = name.endsWith(SCALE) && own(this.cell.values, name.slice(0, -SCALE.length))?.isFunction;
    return own(this.cell.values, name) ?? (scales ? { value: 1, unit: '1' } : undefined);
  }

  private changeOf(name: string): Given | undefined {
    return this.changes.get(name) ?? this.outer?.changeOf(name);
  }

  private entry(name: string): Entry | undefined {
    if (!this.isReadable(this.cell)) {
      throw this.cell ?? new InputError({ message: NO_CELL, hint: 'Add one, such as "cell": "lg-m50".' });
    }
    if (!this.has(name)) return undefined;
    if (this.entries.has(name)) {
      const entry = this.entries.get(name);
      if (!entry) throw new InputError(`${CELL_PREFIX}${name} is defined by itself.`);
      return entry;
    }
    this.entries.set(name, undefined);
    try {
      const entry = this.read(name, this.cell);
      this.entries.set(name, entry);
      return entry;
    } finally {
      if (!this.entries.get(name)) this.entries.delete(name);
    }
  }

  private read(name: string, cell: Cell): Entry {
    const [declared, change] = [this.declared(name), this.changeOf(name)];
    if (!declared && !change) {
      throw new InputError({ message: `It needs ${CELL_PREFIX}${name}.`, hint: cell.missing[name] });
    }
    const isFormula = !change && typeof declared?.value === 'string';
    const isScaledHere = this.changes.has(name + SCALE);
    if (this.outer && !this.changes.has(name) && !isFormula && !isScaledHere) return this.outer.entry(name) as Entry;

    const place: Place = { block: undefined, param: CELL_PREFIX + name };
    const given = change ?? { value: declared?.value as Json, site: this.site() };
    const scope = change ? undefined : this;
    const unit = declared?.unit;
    const dimension = unit ? parseUnit(unit).dimension : undefined;
    const kind = declared?.isFunction ? param.function({ unit, args: ['x'] }) : param.number({ unit });
    const { value, parameter } = this.compilation.read(kind, CELL_PREFIX + name, place, given, scope);
    if (!declared?.isFunction) return { parameter, quantity: { signal: value as Signal, dimension } };
    const scale = this.entry(name + SCALE)?.quantity?.signal ?? 1;
    const call = ([x]: readonly Quantity[]): Quantity => ({
      signal: math`${scale} * ${(value as Property)(x.signal)}`,
      dimension,
    });
    return { parameter, function: { arity: [1, 1], call } };
  }
}
