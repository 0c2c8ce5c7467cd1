import {
  asReference,
  type Diagram,
  declarationOf,
  isJsonObject,
  type Json,
  joinPath,
  own,
  type ParamDeclaration,
} from '../../core/diagram.ts';
import type { Signal } from '../../core/expression/expr.ts';
import type { Quantity, SymbolicFunction } from '../../core/expression/functions.ts';
import type { Scope } from '../../core/expression/scope.ts';
import { LIMITS } from '../../core/limits.ts';
import { declaredParam, type Property, param } from '../../core/params.ts';
import { didYouMean, InputError, type Place, quote } from '../../core/problems.ts';
import { parseUnit } from '../../core/units.ts';
import { CELL_PREFIX, type CellScope } from './cell-scope.ts';
import type { Compilation, Given, Site } from './compilation.ts';
import { normalNumbers } from './normal-numbers.ts';
import type { Parameter } from './parameters.ts';

interface Binding {
  readonly parameter?: Parameter;
  readonly quantity?: Quantity;
  readonly function?: SymbolicFunction;
}

const NUMERIC_KINDS = new Set(['number', 'vector', 'fixed', 'integer', 'function']);

export interface FrameOptions {
  readonly path: string;
  readonly diagram: Diagram;
  readonly file?: string;
  /** The frame that holds this one as a block. */
  readonly parent?: Frame;
  /** For a subsystem that is written inside a diagram: that diagram, whose parameters it sees. */
  readonly enclosing?: Frame;
  readonly given: ReadonlyMap<string, Given>;
}

/** One use of a diagram: its parameters, and the names that its expressions see. */
export class Frame {
  readonly path: string;
  readonly diagram: Diagram;
  readonly file?: string;
  readonly parent?: Frame;
  readonly enclosing?: Frame;
  readonly site: Site;
  private readonly givenValues: ReadonlyMap<string, Given>;
  private readonly bindings = new Map<string, Binding | InputError | undefined>();
  /** Parameters that were handed on as they were written, and so need not be numbers. */
  private readonly forwarded = new Set<string>();

  constructor(
    private readonly compilation: Compilation,
    options: FrameOptions,
    cell: CellScope,
  ) {
    ({ path: this.path, diagram: this.diagram, file: this.file, parent: this.parent } = options);
    this.enclosing = options.enclosing;
    this.givenValues = options.given;
    this.site = { frame: this, cell };
    for (const name of this.ownNames()) compilation.settable.add(joinPath(this.path, name));
  }

  get root(): Frame {
    return this.parent?.root ?? this;
  }

  /** The value from `set` for a parameter, by its full name. */
  override(name: string): Given | undefined {
    const value = this.compilation.overrides.get(name);
    return value === undefined ? undefined : { value, site: this.root.site };
  }

  scope(cell: CellScope): Scope {
    return {
      value: (name) => (this.ownerOf(name) ? this.bind(name).quantity : cell.value(name)),
      function: (name) => {
        const isFunction = this.ownerOf(name)?.declaration(name).kind === 'function';
        if (isFunction) return this.bind(name).function;
        return name === 'normal' ? normalNumbers(this.compilation.table) : cell.function(name);
      },
      names: () => [...this.visibleNames(), ...cell.names()],
    };
  }

  /** Follows `$NAME` for a parameter of the given kind. Undefined where NAME has no value. */
  static forward(given: Given, kind: string): Given | undefined {
    const { value, site } = given;
    if (typeof value !== 'string' || !/^\$[\p{L}_][\p{L}\d_]*$/u.test(value)) return given;
    const name = value.slice(1);
    const owner = site.frame.require(name);
    if (owner.compilation.depth >= LIMITS.parameterChain) throw new InputError(`${quote(value)} is defined by itself.`);
    const source = owner.givenTo(name);
    if (!source) return undefined;
    const declared = owner.declaration(name);
    // By name, so that it follows when the outer parameter is tuned.
    const byName = NUMERIC_KINDS.has(kind) && NUMERIC_KINDS.has(declared.kind as string);
    if (byName) return { value: name, site, isDefault: source.isDefault };
    owner.forwarded.add(name);
    return { ...source, prefix: source.prefix ?? declared.prefix };
  }

  /** Whether a block's `when` holds. */
  holds(when: Readonly<Record<string, Json>>): boolean {
    return Object.entries(when).every(([key, wanted]) =>
      key === 'not' && isJsonObject(wanted) ? !this.holds(wanted) : this.matches(key, wanted),
    );
  }

  /** Whether a parameter has `wanted`, or one of a list of such values. */
  private matches(name: string, wanted: Json): boolean {
    const owner = this.require(name);
    const choices = Array.isArray(wanted) ? wanted : [wanted];
    const given = owner.givenTo(name);
    if (!given) return choices.includes(null);
    if (choices.some((choice) => typeof choice === 'number' || typeof choice === 'boolean')) {
      const value = this.compilation.table.fix(owner.bind(name).quantity?.signal[0] ?? Number.NaN);
      return choices.some((choice) => Number(choice) === value);
    }
    owner.forwarded.add(name);
    const text = isJsonObject(given.value) ? given.value.type : given.value;
    const { prefix = '' } = owner.declaration(name);
    return choices.some((choice) => choice === text || `${prefix}${choice}` === text);
  }

  /** Reads the parameters that nothing has asked for. A default that cannot be worked out is no fault until it is used. */
  readAll(report: (error: InputError) => void): void {
    for (const name of this.ownNames()) {
      const { kind } = this.declaration(name);
      if (kind === 'model' || kind === 'json' || (this.forwarded.has(name) && kind !== 'choice')) continue;
      let isGiven = true;
      try {
        isGiven = !this.parent || this.givenTo(name)?.isDefault !== true;
        if (this.givenTo(name)) this.bind(name);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (isGiven) report(error.at(this.placeOf(name)));
      }
    }
  }

  private ownNames(): string[] {
    return Object.keys(this.diagram.params ?? {});
  }

  private visibleNames(): string[] {
    return [...this.ownNames(), ...(this.enclosing?.visibleNames() ?? [])];
  }

  private ownerOf(name: string): Frame | undefined {
    return own(this.diagram.params, name) === undefined ? this.enclosing?.ownerOf(name) : this;
  }

  private require(name: string): Frame {
    const owner = this.ownerOf(name);
    if (owner) return owner;
    const hint = didYouMean(name, this.visibleNames());
    throw new InputError({ message: `The diagram has no parameter ${quote(name)}.`, hint });
  }

  private declaration(name: string): ParamDeclaration {
    return declarationOf(own(this.diagram.params, name) as Json);
  }

  private placeOf(name: string): Place {
    return { block: this.path || undefined, param: name };
  }

  private givenTo(name: string): Given | undefined {
    const { kind = 'number' } = this.declaration(name);
    const follow = (given?: Given): Given | undefined => given && Frame.forward(given, kind);
    this.compilation.depth++;
    try {
      return (
        follow(this.override(joinPath(this.path, name)) ?? this.givenValues.get(name)) ?? follow(this.defaultOf(name))
      );
    } finally {
      this.compilation.depth--;
    }
  }

  private defaultOf(name: string): Given | undefined {
    const { default: usual, without = {} } = this.declaration(name);
    const lacking = Object.keys(without).find((key) => this.site.cell.lacks(key.slice(CELL_PREFIX.length)));
    const value = lacking ? without[lacking] : usual;
    if (lacking) {
      const { type } = asReference(value);
      this.compilation.notes.add(`There is no ${lacking}, so ${quote(joinPath(this.path, name))} is ${type}.`);
    }
    return value === undefined ? undefined : { value, site: this.site, isDefault: true };
  }

  private bind(name: string): Binding {
    const owner = this.require(name);
    if (owner !== this) return owner.bind(name);
    if (!this.bindings.has(name)) {
      this.bindings.set(name, undefined);
      try {
        if (++this.compilation.depth > LIMITS.parameterChain) {
          throw new InputError(`At most ${LIMITS.parameterChain} parameters may be defined one by another.`);
        }
        this.bindings.set(name, this.read(name));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.bindings.set(name, error.at(this.placeOf(name)));
      } finally {
        this.compilation.depth--;
      }
    }
    const binding = this.bindings.get(name) ?? new InputError(`${quote(name)} is defined by itself.`);
    if (binding instanceof InputError) throw binding;
    return binding;
  }

  private read(name: string): Binding {
    const declared = this.declaration(name);
    const given = this.givenTo(name);
    if (!given) throw new InputError('It needs a value.');
    const fullName = joinPath(this.path, name);
    if (declared.kind === 'model') return {};
    // A list of quantities is declared as it is written, as JSON, and is a vector to an expression that uses it.
    const kind = declared.kind === 'json' ? param.vector(declared) : declaredParam(declared);
    const { value, parameter } = this.compilation.read(kind, fullName, this.placeOf(name), given);
    if (parameter) this.compilation.parameters.set(fullName, parameter);
    const unit = declared.unit ?? parameter?.unit;
    const dimension = unit ? parseUnit(unit).dimension : undefined;
    if (declared.kind === 'function') {
      const count = declared.args?.length ?? 1;
      const call = (args: readonly Quantity[]): Quantity => ({
        signal: (value as Property)(...args.map((arg) => arg.signal)),
        dimension,
      });
      return { parameter, function: { arity: [count, count], call } };
    }
    if (typeof value === 'string') return {};
    return { parameter, quantity: { signal: Array.isArray(value) ? (value as Signal) : [Number(value)], dimension } };
  }
}
