import { joinPath, splitPort } from '../../core/diagram.ts';
import { reduce, type Signal } from '../../core/expression/expr.ts';
import { didYouMean, InputError, type Place, quote } from '../../core/problems.ts';
import { compressRows, differentiate, type Gradient } from '../graph/derivatives.ts';
import { type Graph, type Node, VARIES, ZERO } from '../graph/graph.ts';
import { AddressSpace } from '../kernels/address-space.ts';
import { Program, type ProgramOptions } from '../kernels/program.ts';
import { paddedLength, type Vector } from '../kernels/vectors.ts';
import { Factorisations } from '../linear/linear-solver.ts';
import type { Channel } from '../results.ts';
import { everyCopy } from './copies.ts';
import { type Discrete, type Equations, type Group, memberName, type Variable } from './equations.ts';
import { type EventSource, linkEvents } from './events.ts';
import type { Terminal } from './flat.ts';
import { Linker } from './link.ts';
import { findDeadEnds } from './loops.ts';
import { matchConstraints } from './matching.ts';
import { signalAt } from './trace.ts';
import type { Wiring } from './wiring.ts';

const NAMED_VECTORS = [
  'f',
  'timeRate',
  'rhs',
  'solution',
  'mass',
  'algebraic',
  'zero',
  'weights',
  'floor',
  'precision',
] as const;
const WORK_VECTORS = 16;
const MOST_KEPT_PROBES = 256;

/** Where everything is in a machine's memory. */
export type Layout = Linker['at'] &
  Readonly<Record<(typeof NAMED_VECTORS)[number], Vector>> & {
    readonly shift: number;
    readonly jacobian: number;
    readonly work: readonly Vector[];
  };

export interface LinkedSignal extends Channel {
  readonly nodes: readonly Node[];
}

/** How the equations depend on a value in memory. */
export const AFFECTS = { rates: 1, constraints: 2 } as const;

/** A diagram as `M y' = f(t, y)`, with its events. It is compiled once, and never changes. */
export class System {
  readonly graph: Graph;
  readonly space: AddressSpace;
  readonly at: Layout;
  readonly variables: readonly Variable[];
  readonly discretes: readonly Discrete[];
  readonly groups: ReadonlyMap<string, Group>;
  readonly size: number;
  readonly isState: Uint8Array;
  readonly hasUnknowns: boolean;
  readonly dependsOnTime: boolean;
  /** `f`: a state's rate, or the constraint that was matched to an unknown. */
  readonly rows: readonly Node[];
  /** The first values of the variables, then of the discrete values. */
  readonly initials: readonly Node[];
  readonly definitions: ReadonlyMap<number, Node>;
  readonly factorisations: Factorisations;
  /** `AFFECTS` bits, by address. */
  readonly affects: Uint8Array;
  readonly guards: readonly EventSource[];
  readonly schedules: readonly EventSource[];
  readonly totals: readonly { readonly name: string; readonly unit: string }[];
  readonly reports: readonly { readonly name: string; readonly unit?: string }[];
  /** The addresses of each output that sampled behaviour holds, and of each input that is driven from outside. */
  readonly addresses = new Map<Terminal, number[]>();
  /** Some first value depends on another. */
  readonly hasChainedInitials: boolean;
  readonly programs: Readonly<
    Record<'residual' | 'jacobian' | 'initial' | 'ranges' | 'guards' | 'schedules' | 'totals' | 'reports', Program>
  >;

  private readonly rowPlaces: readonly Place[];
  private readonly linkAt: (terminal: Terminal) => readonly Node[] | undefined;
  private readonly probes = new Map<string, Program>();
  private readonly fewVariables = new WeakMap<Program, Int32Array | undefined>();

  constructor(
    readonly wiring: Wiring,
    equations: Equations,
    readonly parameterCount: number,
  ) {
    const linker = new Linker(equations, parameterCount);
    const link = (signal: Signal): Node[] => signal.map((expr) => linker.link(expr));
    const { graph } = linker;
    ({ variables: this.variables, discretes: this.discretes, groups: this.groups } = equations);
    this.graph = graph;
    this.definitions = linker.definitions;

    // Outputs come first, so that every loop is torn before the variables are counted. The rest can wait to be needed.
    const deadEnds = findDeadEnds(equations.reads);
    for (const [terminal, signal] of equations.signals) if (!deadEnds.has(terminal)) link(signal);
    this.linkAt = (terminal) => {
      const signal = signalAt(terminal, wiring, equations);
      return signal && link(signal);
    };
    for (const [terminal, held] of equations.held)
      this.addresses.set(
        terminal,
        held.map((leaf) => linker.addressOf(leaf)),
      );
    for (const terminal of wiring.driven) {
      this.addresses.set(
        terminal,
        (equations.signals.get(terminal) as Discrete[]).map((leaf) => linker.addressOf(leaf)),
      );
    }
    const { variables, constraints } = equations;
    this.size = variables.length;
    this.isState = Uint8Array.from(variables, ({ kind }) => Number(kind === 'state'));
    this.hasUnknowns = this.isState.includes(0);

    const rates = link(variables.map(({ rate }) => rate ?? 0));
    const residuals = link(constraints.map(({ residual }) => residual));
    const initials = link([...variables, ...equations.discretes].map(({ initial }) => initial));
    const ranges = (['scale', 'min', 'max'] as const).flatMap((key) =>
      link(variables.map((variable) => variable[key])),
    );
    const totals = link([...equations.totals.values()].flatMap(({ amounts }) => reduce('add', amounts, 0)));
    const reports = link(equations.reports.map(({ value }) => value));
    const [stepLimit] = link(reduce('min', equations.stepLimits, Infinity));
    link(equations.discretes.filter(({ kind }) => kind === 'latch'));
    const events = linkEvents(linker, equations.triggers);
    this.guards = events.filter(({ kind }) => kind !== 'at');
    this.schedules = events.filter(({ kind }) => kind === 'at');
    this.totals = [...equations.totals].map(([name, { unit }]) => ({ name, unit }));
    this.reports = equations.reports.map(({ name, unit }) => ({ name, unit }));
    this.initials = initials;
    this.hasChainedInitials = initials.some((node) => graph.varies[node] & ~(VARIES.parameter | VARIES.time));

    const gradients = this.differentiateByVariables([...rates, ...residuals], linker.at);
    const constraintOf = matchConstraints(equations, gradients.slice(this.size));
    const sourceOf = variables.map((_, i) => (this.isState[i] ? i : this.size + constraintOf[i]));
    this.rows = sourceOf.map((source) => rates[source] ?? residuals[source - this.size]);
    this.rowPlaces = variables.map(({ group }, i) => ({ block: (constraints[constraintOf[i]] ?? group).block }));
    const { pattern, timeRates } = this.splitJacobian(sourceOf.map((source) => gradients[source]));
    this.dependsOnTime = timeRates.some((node) => node !== ZERO);

    const at = layOut(linker.at, this.size);
    this.at = at;
    this.space = new AddressSpace(at.jacobian + pattern.columns.length, graph);
    const { starts, columns } = pattern;
    this.factorisations = new Factorisations({ starts, columns, isState: this.isState, space: this.space, at });
    this.affects = new Uint8Array(at.y + this.size).fill(AFFECTS.rates, at.y);
    for (const address of graph.support(rates, VARIES.discrete)) this.affects[address] |= AFFECTS.rates;
    for (const address of graph.support(residuals, ~0)) this.affects[address] |= AFFECTS.rates | AFFECTS.constraints;

    // By row, so that what a rate shares with its derivatives is still at hand.
    const nodes = new Int32Array(2 * this.size + columns.length);
    const targets = new Int32Array(nodes.length);
    for (let i = 0, n = 0; i < this.size; i++) {
      nodes[n] = this.rows[i];
      targets[n++] = at.f + i;
      nodes[n] = timeRates[i];
      targets[n++] = at.timeRate + i;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        nodes[n] = pattern.entries[k];
        targets[n++] = at.jacobian + k;
      }
    }
    for (const event of events) if (event.values.length > 0) event.program = this.program(event.values);
    this.programs = {
      residual: this.program(this.rows, { targets: this.rows.map((_, i) => at.f + i) }),
      jacobian: this.program(nodes, { targets }),
      guards: this.program(this.guards.map(({ node }) => node)),
      schedules: this.program([...this.schedules.map(({ node }) => node), stepLimit]),
      initial: this.program(initials),
      ranges: this.program(ranges),
      totals: this.program(totals),
      reports: this.program(reports),
    };
  }

  program(nodes: ArrayLike<Node>, options?: ProgramOptions): Program {
    return new Program(this.space, this.graph, nodes, options);
  }

  /** A program that gives these nodes as its values. Asking again compiles nothing. */
  probe(nodes: readonly Node[]): Program {
    const key = nodes.join();
    const program = this.probes.get(key) ?? this.program(nodes);
    if (this.probes.size < MOST_KEPT_PROBES) this.probes.set(key, program);
    return program;
  }

  /** The variables that a probe reads, unless they are so many that a whole vector is as quick to make. */
  fewVariablesOf(probe: Program): Int32Array | undefined {
    if (!this.fewVariables.has(probe)) {
      const addresses = this.graph.support(probe.results, VARIES.state | VARIES.unknown);
      const isFew = 8 * addresses.length < this.size;
      this.fewVariables.set(probe, isFew ? Int32Array.from(addresses, (address) => address - this.at.y) : undefined);
    }
    return this.fewVariables.get(probe);
  }

  nodesAt(terminal: Terminal): readonly Node[] | undefined {
    return this.linkAt(terminal);
  }

  addressOf(member: Variable | Discrete): number {
    return (member.kind === 'state' || member.kind === 'unknown' ? this.at.y : this.at.discretes) + member.index;
  }

  /** A port at any depth, or a block's state, unknown or memory. The path starts inside the top block. */
  signal(name: string): LinkedSignal {
    const { flat } = this.wiring;
    const [holder, port] = splitPort(`.${name}`);
    const side = /\.(inputs|outputs)$/.exec(holder);
    const inner = (side ? holder.slice(0, side.index) : holder).slice(1);
    const block = flat.blocks.get(inner ? joinPath(flat.top.path, inner) : flat.top.path);
    const terminal = (side?.[1] === 'inputs' ? undefined : block?.outputs.get(port)) ?? block?.inputs.get(port);
    const { copies = 1 } = block ?? {};
    const written = terminal && this.nodesAt(terminal);
    if (terminal && written) {
      const inCopy = (copy: number): Node[] => written.map((node) => this.graph.inCopy(node, copy));
      const nodes = block?.copies ? everyCopy(copies, inCopy).flat() : written;
      const origin = this.wiring.originOf(terminal) as Partial<Terminal>;
      return { name, unit: this.wiring.unitOf(terminal), width: nodes.length, labels: origin.port?.labels, nodes };
    }
    const group = block && this.groups.get(`${block.path}.${port}`);
    if (group) {
      const vary = ({ kind }: Variable | Discrete): number => VARIES[kind as 'state'] ?? VARIES.discrete;
      const ordered = group.members.toSorted((a, b) => (a.element % copies) - (b.element % copies));
      const members = ordered.map((member) => this.graph.load(this.addressOf(member), vary(member)));
      return { name, unit: group.unit, width: members.length, nodes: members };
    }
    if (terminal) throw new InputError(`${quote(name)} is not wired, so it has no value.`);
    const start = flat.top.path ? flat.top.path.length + 1 : 0;
    const names = (block ? [block] : [...flat.blocks.values()]).flatMap(({ path, outputs }) =>
      [...outputs.keys()].map((output) => joinPath(path, output).slice(start)),
    );
    throw new InputError({ message: `There is no signal ${quote(name)}.`, hint: didYouMean(name, names) });
  }

  /** For messages: the block of a variable, and its name with its unit. */
  describeVariable(index: number): { readonly block?: string; readonly text: string } {
    const variable = this.variables[index];
    const { block, unit } = variable.group;
    const { copies } = this.wiring.flat.blocks.get(block) ?? {};
    const name = copies
      ? `${quote(variable.group.name)} of copy ${variable.element % copies}`
      : quote(memberName(variable));
    return { block, text: `${name}${unit && unit !== '1' ? ` [${unit}]` : ''}` };
  }

  placeOfRow(row: number): Place {
    return this.rowPlaces[row];
  }

  /** Time is the column after the last variable. */
  private differentiateByVariables(nodes: readonly Node[], at: Linker['at']): Gradient[] {
    return differentiate(this.graph, nodes, {
      mask: VARIES.state | VARIES.unknown | VARIES.time,
      columnOf: (address) => (address === at.time ? this.size : address - at.y),
    });
  }

  /** Takes the derivatives by time apart, and gives each state a diagonal entry for the solver's shift. */
  private splitJacobian(gradients: readonly Gradient[]) {
    const timeRates = gradients.map(({ columns, entries }) =>
      columns.at(-1) === this.size ? entries[entries.length - 1] : ZERO,
    );
    const rows = gradients.map((gradient, row) => {
      const columns = gradient.columns.filter((column) => column < this.size);
      const entries = gradient.entries.slice(0, columns.length);
      if (this.isState[row] && !columns.includes(row))
        return { columns: [...columns, row], entries: [...entries, ZERO] };
      return { columns, entries };
    });
    return { pattern: compressRows(rows), timeRates };
  }
}

function layOut(base: Linker['at'], size: number): Layout {
  const stride = paddedLength(size);
  const vector = (k: number): Vector => base.y + (k + 1) * stride;
  const named = Object.fromEntries(NAMED_VECTORS.map((name, k) => [name, vector(k)]));
  const work = Array.from({ length: WORK_VECTORS }, (_, k) => vector(NAMED_VECTORS.length + k));
  const shift = vector(NAMED_VECTORS.length + WORK_VECTORS);
  return { ...base, ...named, work, shift, jacobian: shift + 1 } as unknown as Layout;
}
