import {
  broadcast,
  didYouMean,
  extendScope,
  formatDimension,
  InputError,
  math,
  multiplyUnits,
  parseUnit,
  type Quantity,
  quote,
  type Scope,
  type Signal,
  type SymbolicFunction,
  type Syntax,
  type SystemBuilder,
  unitsAgree,
  walkSyntax,
  within,
} from '../../core/index.ts';
import { about, checkName, type Declaration } from './declarations.ts';
import { FormulaTracer, type Latching } from './formula.ts';
import type { Equation, EventStatement } from './statements.ts';

const VARIABLES = ['states', 'unknowns', 'memory'] as const;

export type Listing = Readonly<Record<'inputs' | 'outputs' | (typeof VARIABLES)[number], readonly Declaration[]>> & {
  readonly equations: { readonly list: readonly Equation[] };
  readonly events: readonly EventStatement[];
};

/** How a name gets its value: a variable from its first value, anything else from its equation. */
interface Definition {
  readonly param: (typeof VARIABLES)[number] | 'equations';
  readonly place: string;
  readonly formula: Syntax;
  readonly declaration: Declaration;
}

const ZERO: Syntax = { kind: 'number', value: 0 };

const withUnit = (signal: Signal, unit?: string): Quantity => ({
  signal,
  dimension: unit === undefined ? undefined : parseUnit(unit).dimension,
});

function expectUnit({ signal, dimension }: Quantity, unit?: string): Signal {
  const found = dimension && formatDimension(dimension);
  if (unit && found && !unitsAgree(found, unit)) throw new InputError(`Expected a value in ${unit}, not in ${found}.`);
  return signal;
}

/** The names in an order in which each comes after all that it uses. */
function inOrderOfUse(definitions: ReadonlyMap<string, Definition>): string[] {
  const uses = (name: string): string[] => {
    const names: string[] = [];
    walkSyntax((definitions.get(name) as Definition).formula, (node) => {
      if (node.kind === 'name' && definitions.has(node.name)) names.push(node.name);
    });
    return names;
  };
  const done = new Set<string>();
  const open = new Set<string>();
  const stack = [...definitions.keys()].reverse();
  while (stack.length > 0) {
    const name = stack[stack.length - 1];
    if (done.has(name) || open.delete(name)) {
      done.add(stack.pop() as string);
      continue;
    }
    open.add(name);
    for (const used of uses(name)) {
      if (open.has(used)) {
        const path = [...open];
        throw new InputError({
          param: definitions.get(used)?.param,
          message: `${quote(used)} is defined by itself: ${quote([...path.slice(path.indexOf(used)), used].join(' -> '))}.`,
          hint: 'To solve for it, list it under "unknowns" with a guess.',
        });
      }
      stack.push(used);
    }
  }
  return [...done];
}

/** Writes the statements of an `equations` block into a system. */
export class EquationWriter {
  private readonly values = new Map<string, Quantity>();
  private readonly definitions = new Map<string, Definition>();
  private readonly tracer: FormulaTracer;
  private readonly scope: Scope;

  constructor(
    private readonly listing: Listing,
    private readonly system: SystemBuilder,
    outer: Scope,
  ) {
    this.tracer = new FormulaTracer(system);
    this.scope = extendScope(outer, this.values);
  }

  /** Returns every variable and named value. */
  write(inputs: Readonly<Record<string, Signal | undefined>>, t: Signal): Record<string, Signal> {
    const { listing, values, definitions } = this;
    values.set('t', { signal: t });
    for (const { name, unit } of listing.inputs) values.set(name, withUnit(inputs[name] as Signal, unit));
    const relations = this.collectDefinitions();
    for (const name of inOrderOfUse(definitions)) {
      const definition = definitions.get(name) as Definition;
      const { param, place } = definition;
      within({ param }, () => about(place, () => values.set(name, this.define(definition))));
    }
    within({ param: 'equations' }, () => this.writeRelations(relations));
    for (const [i, event] of listing.events.entries()) {
      within({ param: 'events' }, () => about(`Event ${i + 1}`, () => this.writeEvent(event)));
    }
    return Object.fromEntries([...definitions.keys()].map((name) => [name, this.signalOf(name)]));
  }

  private signalOf(name: string): Signal {
    return (this.values.get(name) as Quantity).signal;
  }

  private evaluate(formula: Syntax, latching?: Latching): Quantity {
    return this.tracer.trace(formula, this.scope, latching);
  }

  /** Returns the equations that define no name. */
  private collectDefinitions(): Equation[] {
    const { listing, definitions } = this;
    const add = (definition: Definition): void => {
      const { name } = definition.declaration;
      if (definitions.has(name) || this.values.has(name)) {
        const hint =
          definitions.get(name)?.param === 'states' ? `For its rate, write "der(${name}) = ...".` : undefined;
        throw new InputError({ param: definition.param, message: `${quote(name)} is defined twice.`, hint });
      }
      definitions.set(name, definition);
    };
    for (const param of VARIABLES) {
      for (const declaration of listing[param]) {
        add({ param, place: quote(declaration.name), formula: declaration.first ?? ZERO, declaration });
      }
    }
    const stated = new Map(listing.outputs.map((output) => [output.name, output]));
    const relations = listing.equations.list.filter(({ left, right, text }) => {
      // An input or an unknown alone on the left is one side of a constraint.
      if (left.kind !== 'name' || definitions.get(left.name)?.param === 'unknowns') return true;
      if (listing.inputs.some(({ name }) => name === left.name)) return true;
      const name = within({ param: 'equations' }, () => checkName(left.name));
      add({
        param: 'equations',
        place: `In ${quote(text)}`,
        formula: right,
        declaration: stated.get(name) ?? { name },
      });
      return false;
    });
    const missing = listing.outputs.find(({ name }) => !definitions.has(name));
    if (missing) {
      const hint = didYouMean(missing.name, definitions.keys());
      throw new InputError({ param: 'outputs', message: `No equation gives ${quote(missing.name)}.`, hint });
    }
    return relations;
  }

  private define({ param, formula, declaration }: Definition): Quantity {
    const { name, unit, width } = declaration;
    if (param === 'equations') {
      const value = this.evaluate(formula);
      return unit ? withUnit(expectUnit(value, unit), unit) : value;
    }
    const read = (tree?: Syntax) => tree && expectUnit(this.evaluate(tree, 'none'), unit);
    const given = read(formula) as Signal;
    const first = broadcast(given, width ?? given.length);
    const options = { unit, scale: read(declaration.scale) };
    if (param === 'memory') return withUnit(this.system.memory(name, { unit, initial: first }), unit);
    if (param === 'unknowns') return withUnit(this.system.unknown(name, { ...options, guess: first }), unit);
    const bounds = { min: read(declaration.min), max: read(declaration.max) };
    return withUnit(this.system.state(name, { ...options, ...bounds, initial: first }), unit);
  }

  private writeRelations(relations: readonly Equation[]): void {
    const states = this.listing.states.map(({ name }) => name);
    const waiting = new Set(states);
    for (const { text, left, right } of relations) {
      about(`In ${quote(text)}`, () => {
        const isRate = left.kind === 'call' && left.name === 'der';
        for (const side of isRate ? [right] : [left, right]) walkSyntax(side, refuseDerivative);
        if (!isRate) {
          const subtract = this.scope.function('-') as SymbolicFunction;
          return this.system.constrain(subtract.call([this.evaluate(left), this.evaluate(right)]).signal);
        }
        const name = left.args.length === 1 && left.args[0].kind === 'name' ? left.args[0].name : undefined;
        if (name === undefined) throw new InputError('der takes the name of one state.');
        const definition = this.definitions.get(name);
        if (definition?.param !== 'states') {
          const hint = didYouMean(name, states) ?? 'List it under "states", with its initial value.';
          throw new InputError({ message: `${quote(name)} is not a state.`, hint });
        }
        if (!waiting.delete(name)) throw new InputError(`${quote(name)} already has a derivative.`);
        const rate = expectUnit(this.evaluate(right), multiplyUnits(definition.declaration.unit, 's', -1));
        return this.system.derivative(this.signalOf(name), broadcast(rate, this.signalOf(name).length));
      });
    }
    for (const name of waiting) {
      throw new InputError({
        message: `The state ${quote(name)} has no derivative.`,
        hint: `Add "der(${name}) = ...".`,
      });
    }
  }

  private writeEvent({ trigger, formula, assignments, ...messages }: EventStatement): void {
    const set = assignments.map(([name, value]) => {
      const { param, declaration } = this.definitions.get(name) ?? {};
      if (param !== 'states' && param !== 'memory') {
        throw new InputError(`An event can set only states and memory, and ${quote(name)} is neither.`);
      }
      const target = this.signalOf(name);
      return [target, broadcast(expectUnit(this.evaluate(value, 'none'), declaration?.unit), target.length)] as const;
    });
    const value = this.evaluate(formula, trigger === 'at' ? 'none' : 'rounding');
    if (value.signal.length !== 1) {
      throw new InputError({ message: `"${trigger}" needs one value, not a vector.`, hint: 'Use min(x) or max(x).' });
    }
    if (trigger !== 'at') {
      this.system[trigger](value.signal, { ...messages, set });
      return;
    }
    // Remembering the time that has passed lets a fixed time act once, and a time in memory act again.
    const time = expectUnit(value, 's');
    const passed = this.system.memory(`passed ${this.listing.events.findIndex((e) => e.formula === formula) + 1}`, {
      initial: -Infinity,
    });
    this.system.at(math`${time} > ${passed} ? ${time} : inf`, { ...messages, set: [...set, [passed, time]] });
  }
}

function refuseDerivative(node: Syntax): void {
  if (node.kind === 'call' && node.name === 'der') throw new InputError('der(x) must stand alone on the left of "=".');
}
