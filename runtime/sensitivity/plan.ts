import type { EventSource } from '../compile/events.ts';
import type { Slot } from '../compile/parameters.ts';
import { type Partials, partialsOf } from '../compile/partials.ts';
import type { System } from '../compile/system.ts';
import type { Node } from '../graph/graph.ts';

/**
 * The derivatives that sensitivities need, compiled as they are first asked for. Their columns are the variables, the
 * discrete values, the time, and the parameters.
 */
export class SensitivityPlan {
  readonly timeColumn: number;
  readonly columnCount: number;
  private readonly addresses: readonly number[];
  private readonly known = new Map<unknown, Partials>();

  /** `slots` holds the chosen parameters, then those that the run pins, which no longer follow from others. */
  constructor(
    private readonly system: System,
    private readonly slots: readonly Slot[],
  ) {
    this.addresses = [...system.discretes.map((discrete) => system.addressOf(discrete)), system.at.time];
    this.timeColumn = system.size + system.discretes.length;
    this.columnCount = this.timeColumn + 1 + slots.length;
  }

  columnOf(address: number): number {
    const { at, size } = this.system;
    return address >= at.y ? address - at.y : size + address - at.discretes;
  }

  /** Without the variables' columns, which the solver's own Jacobian has: its first column is the first discrete value. */
  ofRows(): Partials {
    return this.of('rows', this.system.rows, false);
  }

  ofInitials(): Partials {
    return this.of('initials', this.system.initials);
  }

  ofSignals(nodes: readonly Node[]): Partials {
    return this.of(nodes.join(), nodes);
  }

  /** Its condition or time, then the values that it sets. */
  ofEvent(source: EventSource): Partials {
    return this.known.get(source) ?? this.of(source, [source.node, ...source.values]);
  }

  private of(key: unknown, nodes: readonly Node[], variables = true): Partials {
    const { system, addresses, slots } = this;
    if (!this.known.has(key))
      this.known.set(key, partialsOf(system, nodes, { variables, addresses, parameters: slots }));
    return this.known.get(key) as Partials;
  }
}
