import { type Expr, evaluate, type Leaf, type Signal } from '../../core/expression/expr.ts';
import type { Quantity } from '../../core/expression/functions.ts';
import { type Bounds, checkBounds } from '../../core/params.ts';
import { InputError, type Place, within } from '../../core/problems.ts';
import { formatDimension } from '../../core/units.ts';
import type { ParameterInfo } from '../api.ts';

/** One number of a parameter. */
export interface Slot extends Leaf {
  readonly kind: 'parameter';
  readonly index: number;
  readonly parameter: Parameter;
  /** In terms of earlier slots. */
  readonly definition: Expr;
  /** The equations were shaped by its value. */
  isStructural: boolean;
  /** In a block that has copies: the slots that stand in for it, one for each copy. */
  each?: readonly Slot[];
}

export interface Parameter {
  readonly place: Place;
  readonly unit?: string;
  readonly bounds: Bounds;
  readonly slots: Slot[];
}

/** A leaf that carries its own value, as the arguments of a `function` parameter do. */
interface Argument extends Leaf {
  readonly value: number;
}

const slotsIn = (expr: Expr): Slot[] => {
  const found: Slot[] = [];
  evaluate(expr, (leaf) => found.push(leaf as Slot));
  return found;
};

/** The value of an expression over parameters. */
export const numberOf = (expr: Expr, values: ArrayLike<number>): number =>
  typeof expr === 'number'
    ? expr
    : evaluate(expr, (leaf) => ('value' in leaf ? (leaf as Argument).value : values[(leaf as Slot).index]));

const check = ({ place, bounds, unit }: Parameter, value: number): number =>
  within(place, () => checkBounds(value, bounds, unit));

/** Every number parameter of a diagram and of the models in it, each with the formula that gives it. */
export class ParameterTable {
  readonly slots: Slot[] = [];
  /** As compiled. */
  readonly values: number[] = [];
  private readonly dependents: number[][] = [];

  define(place: Place, { signal, dimension }: Quantity, bounds: Bounds & { unit?: string } = {}): Parameter {
    const unit = bounds.unit ?? (dimension && formatDimension(dimension));
    const parameter: Parameter = { place, unit, bounds, slots: [] };
    const values = signal.map((definition) => check(parameter, numberOf(definition, this.values)));
    for (const [i, definition] of signal.entries()) {
      const index = this.slots.length;
      const slot: Slot = { op: 'leaf', kind: 'parameter', index, parameter, definition, isStructural: false };
      for (const source of slotsIn(definition)) this.dependents[source.index].push(index);
      this.dependents.push([]);
      this.values.push(values[i]);
      this.slots.push(slot);
      parameter.slots.push(slot);
    }
    return parameter;
  }

  /** The value now, which the compiled diagram may rely on from here on. */
  fix(expr: Expr): number {
    const open = slotsIn(expr);
    for (const slot of open) {
      if (!slot.isStructural) open.push(...slotsIn(slot.definition));
      slot.isStructural = true;
    }
    return numberOf(expr, this.values);
  }

  describe({ slots, unit }: Parameter): ParameterInfo {
    const values = slots.map((slot) => this.values[slot.index]);
    return { value: values.length === 1 ? values[0] : values, unit, tunable: !slots.some((s) => s.isStructural) };
  }

  /** The slots that are worked out from `sources`, in the order to do so. */
  downstreamOf(sources: Signal): Slot[] {
    const found = new Set(sources.map((source) => (source as Slot).index));
    for (const index of found) for (const dependent of this.dependents[index]) found.add(dependent);
    return [...found]
      .slice(new Set(sources).size)
      .sort((a, b) => a - b)
      .map((index) => this.slots[index]);
  }

  /** The values with some slots pinned, and those that follow from them worked out again. */
  valuesWith(pins: ReadonlyMap<Slot, number>, from: ArrayLike<number> = []): Float64Array {
    const values = Float64Array.from(this.values);
    values.set(from);
    for (const [slot, value] of pins) {
      if (slot.isStructural && value !== this.values[slot.index]) {
        const message = 'It shapes the equations, so it can change only when the diagram is compiled.';
        throw new InputError({ ...slot.parameter.place, message });
      }
      values[slot.index] = check(slot.parameter, value);
    }
    for (const slot of this.downstreamOf([...pins.keys()])) {
      values[slot.index] = check(slot.parameter, numberOf(slot.definition, values));
    }
    return values;
  }
}
