import type { Signal } from '../../core/expression/expr.ts';
import { LIMITS } from '../../core/limits.ts';
import { InputError, type Place, type ProblemList } from '../../core/problems.ts';
import { unitsAgree } from '../../core/units.ts';
import { callBlock } from './compilation.ts';
import type { Flat, LeafBlock, Terminal } from './flat.ts';

/** Where a port's signal comes from, past all subsystems' ports: an output, a port driven from outside, or a default. */
export type Origin = Terminal | Signal | 'unwired' | 'faulty';

export const isTerminal = (origin: Origin): origin is Terminal => typeof origin === 'object' && 'block' in origin;

/** A loop that keeps widening its own signal never settles. */
const MOST_WIDENINGS = 200;

const placeOf = ({ block, name, wire }: Terminal): Place => ({ block: block || undefined, port: name, wire });

/** The origin, width and unit of every signal, once it is known which of the top inputs are driven. */
export class Wiring {
  private readonly origins = new Map<Terminal, Origin>();
  private readonly widths = new Map<Terminal, number>();
  private readonly units = new Map<Terminal, string>();

  constructor(
    readonly flat: Flat,
    readonly driven: readonly Terminal[],
    private readonly problems: ProblemList,
  ) {
    for (const terminal of driven) {
      this.origins.set(terminal, terminal);
      const { width } = terminal.port;
      this.widths.set(terminal, typeof width === 'number' ? width : (terminal.fallback?.length ?? 1));
    }
    const terminals = [...new Set([...flat.blocks.values(), ...flat.leaves])].flatMap((block) => [
      ...block.inputs.values(),
      ...block.outputs.values(),
    ]);
    for (const terminal of terminals) this.originOf(terminal);
    this.propagate();
    // Widths behind a fault are guesses, and would only add false alarms.
    const trustsWidths = ![...this.origins.values()].includes('faulty');
    for (const leaf of flat.leaves) problems.attempt({ block: leaf.path }, () => this.update(leaf));
    for (const terminal of terminals) {
      problems.attempt(placeOf(terminal), () => this.checkUnit(terminal));
      if (trustsWidths && terminal.leaf && terminal.isInput) this.checkWidth(terminal, terminal.leaf);
    }
  }

  originOf(terminal: Terminal): Origin {
    let origin = this.origins.get(terminal);
    if (origin !== undefined) return origin;
    const chain = new Set<Terminal>();
    for (let at = terminal; origin === undefined; ) {
      chain.add(at);
      if (at.leaf && !at.isInput) origin = at;
      else if (at.source === undefined) origin = at.fallback ?? this.unwired(at, chain);
      else if (at.source === 'faulty') origin = 'faulty';
      else if (chain.has(at.source)) origin = this.fault(at, 'The wires form a ring with no block in it.');
      else {
        at = at.source;
        origin = this.origins.get(at);
      }
    }
    for (const link of chain) {
      const isRequired = origin === 'unwired' && link.leaf && !link.port.optional;
      if (isRequired) this.fault(link, `It is not wired, since ${link.wire?.[0]} is not.`);
      this.origins.set(link, isRequired ? 'faulty' : origin);
    }
    return this.origins.get(terminal) as Origin;
  }

  /** Of the signal that arrives or leaves; 0 where there is none. */
  widthOf(terminal: Terminal): number {
    const origin = this.originOf(terminal);
    if (typeof origin === 'string') return 0;
    return isTerminal(origin) ? (this.widths.get(origin) ?? 1) : origin.length;
  }

  /** As the block sees it, after a scalar is repeated. */
  inputWidth(terminal: Terminal): number {
    const { width = 1 } = terminal.port;
    const arriving = this.widthOf(terminal);
    if (arriving === 0 || width === 'any' || !terminal.leaf) return arriving;
    return typeof width === 'number' ? width : this.sharedWidth(terminal.leaf);
  }

  unitOf(terminal: Terminal): string | undefined {
    const { unit } = terminal.port;
    if (typeof unit === 'string' && unit !== 'shared') return unit;
    return terminal.leaf && !terminal.isInput ? this.units.get(terminal) : this.arrivingUnit(terminal);
  }

  private arrivingUnit(terminal: Terminal): string | undefined {
    const { source } = terminal;
    return typeof source === 'object' && this.originOf(terminal) !== 'faulty' ? this.unitOf(source) : undefined;
  }

  private fault(terminal: Terminal, message: string): 'faulty' {
    this.problems.add({ ...placeOf(terminal), message });
    return 'faulty';
  }

  private unwired(terminal: Terminal, chain: Set<Terminal>): Origin {
    if (terminal.port.optional) return 'unwired';
    // An output that `when` leaves without a source is simply absent, until something needs it.
    const hasVariants = Object.values(this.diagramOf(terminal)?.blocks ?? {}).some((block) => block.when);
    if (!terminal.isInput && hasVariants) return 'unwired';
    chain.add(terminal);
    return this.fault(terminal, terminal.isInput ? 'This input is not wired.' : 'Nothing inside feeds this output.');
  }

  private diagramOf({ block }: Terminal) {
    const definition = this.flat.blocks.get(block)?.definition;
    return definition && 'blocks' in definition ? definition : undefined;
  }

  private sharedWidth(leaf: LeafBlock): number {
    let widest = 1;
    for (const input of leaf.inputs.values()) {
      if (input.port.width === 'shared') widest = Math.max(widest, this.widthOf(input));
    }
    return widest;
  }

  private sharedUnit(leaf: LeafBlock): string | undefined {
    for (const input of leaf.inputs.values()) {
      const unit = input.port.unit === 'shared' ? this.arrivingUnit(input) : undefined;
      if (unit !== undefined) return unit;
    }
    return undefined;
  }

  /** Works out a block's outputs from what is known of its inputs so far. True if that told anything new. */
  private update(leaf: LeafBlock): boolean {
    const byInput = <T>(of: (input: Terminal) => T): Record<string, T> =>
      Object.fromEntries([...leaf.inputs].map(([name, input]) => [name, of(input)]));
    const widthRuleSees = (input: Terminal): number => (this.originOf(input) === 'faulty' ? 1 : this.inputWidth(input));
    let hasChanged = false;
    for (const output of leaf.outputs.values()) {
      const { width: widthRule = 1, unit: unitRule } = output.port as Partial<Record<'width' | 'unit', unknown>>;
      const place = { block: leaf.path, port: output.name };
      const apply = <T>(rule: unknown, inputs: () => unknown, shared: () => T): T =>
        typeof rule === 'function'
          ? callBlock(place, () => rule(inputs()))
          : rule === 'shared'
            ? shared()
            : (rule as T);
      const width = apply(
        widthRule,
        () => byInput(widthRuleSees),
        () => this.sharedWidth(leaf),
      );
      if (!Number.isInteger(width) || width < 0 || width > LIMITS.signalWidth) {
        throw new InputError({
          ...place,
          message: `A width must be a whole number up to ${LIMITS.signalWidth}, not ${width}.`,
        });
      }
      hasChanged ||= width !== (this.widths.get(output) ?? 1);
      this.widths.set(output, width);
      if (this.units.has(output)) continue;
      const unit = apply(
        unitRule,
        () => byInput((input) => this.unitOf(input)),
        () => this.sharedUnit(leaf),
      );
      if (unit !== undefined) this.units.set(output, unit);
      hasChanged ||= unit !== undefined;
    }
    return hasChanged;
  }

  private propagate(): void {
    const readers = new Map<LeafBlock | undefined, LeafBlock[]>(this.flat.leaves.map((leaf) => [leaf, []]));
    for (const leaf of this.flat.leaves) {
      for (const input of leaf.inputs.values()) {
        const origin = this.originOf(input);
        if (isTerminal(origin)) readers.get(origin.leaf)?.push(leaf);
      }
    }
    const changes = new Map<LeafBlock, number>();
    const waiting = new Set(this.flat.leaves);
    for (const leaf of waiting) {
      waiting.delete(leaf);
      try {
        if (!this.update(leaf)) continue;
      } catch {
        // The inputs may not have their final widths yet. The last pass reports what is still wrong.
        continue;
      }
      changes.set(leaf, (changes.get(leaf) ?? 0) + 1);
      if ((changes.get(leaf) as number) > MOST_WIDENINGS) {
        this.problems.add({ block: leaf.path, message: 'It is in a loop that makes its signal ever wider.' });
        return;
      }
      for (const reader of readers.get(leaf) ?? []) waiting.add(reader);
    }
  }

  private checkUnit(terminal: Terminal): void {
    const { leaf, port, wire } = terminal;
    const arriving = this.arrivingUnit(terminal);
    const wanted = port.unit === 'shared' && leaf ? this.sharedUnit(leaf) : (port.unit as string | undefined);
    if (arriving === undefined || wanted === undefined || unitsAgree(arriving, wanted)) return;
    const expectation = port.unit === 'shared' ? `The block's other inputs are in ${wanted}` : `It takes ${wanted}`;
    throw new InputError(`${expectation}, but ${wire?.[0]} is in ${arriving}.`);
  }

  private checkWidth(terminal: Terminal, leaf: LeafBlock): void {
    const [arriving, wanted] = [this.widthOf(terminal), this.inputWidth(terminal)];
    const repeats = terminal.port.width === 'shared' || terminal.port.broadcast;
    if (arriving === wanted || (arriving === 1 && repeats)) return;
    const widest = [...leaf.inputs.values()].find((other) => this.widthOf(other) === wanted);
    const expectation = terminal.port.width === 'shared' ? `Port "${widest?.name}" has` : 'It takes';
    this.fault(terminal, `${expectation} width ${wanted}, but ${terminal.wire?.[0]} has width ${arriving}.`);
  }
}
