import { InputError, quote } from '../../core/problems.ts';
import { memberName } from '../compile/equations.ts';
import type { System } from '../compile/system.ts';
import { differentiate } from '../graph/derivatives.ts';
import { CODES, type Graph, NONE, type Node, VARIES, ZERO } from '../graph/graph.ts';
import type { Program } from '../kernels/program.ts';

/** Unknowns that follow one from another, each from a constraint that is linear in it. */
export interface Assignments {
  readonly variables: readonly number[];
  readonly program: Program;
}

/** A guess at one unknown gives those of the `body`, and then a residual that says how wrong the guess was. */
export interface Loop {
  readonly variable: number;
  readonly body: readonly Stage[];
  readonly residual: Program;
}

export type Stage = Assignments | Loop;

/** A constraint, with its slope by each unknown in it. */
interface Constraint {
  readonly block?: string;
  readonly residual: Node;
  readonly slopes: ReadonlyMap<number, Node>;
}

/** One constraint's part in a plan. With a body it closes a loop, and otherwise it gives its variable outright. */
interface Step {
  readonly variable: number;
  readonly constraint: Constraint;
  readonly body?: readonly Step[];
}

interface Progress {
  readonly known: Set<number>;
  readonly open: Set<Constraint>;
  readonly steps: Step[];
}

/** Each level multiplies the work. Two let a cycler hold the voltage of a cell that is itself solved by shooting. */
const MOST_NESTED_SWEEPS = 2;

/** `root`, with other nodes in place of some unknowns. */
function substitute(graph: Graph, root: Node, byAddress: ReadonlyMap<number, Node>): Node {
  const rebuilt = new Map<Node, Node>();
  for (const node of graph.postOrder([root], (other) => (graph.varies[other] & VARIES.unknown) !== 0)) {
    const kind = graph.kind(node);
    if (kind === 'load') rebuilt.set(node, byAddress.get(graph.payloads[node]) ?? node);
    else if (graph.codes[node] < CODES.load) throw refusal('Shooting cannot solve a block that has copies.');
    else {
      const [a, b, c] = [0, 1, 2]
        .map((k) => graph.arg(node, k))
        .map((arg) => (arg === NONE ? arg : (rebuilt.get(arg) ?? arg)));
      const table = kind === 'interval' || kind === 'entry' ? graph.tables[graph.payloads[node]] : undefined;
      rebuilt.set(node, graph.apply(kind as Parameters<Graph['apply']>[0], a, b, c, table));
    }
  }
  return rebuilt.get(root) ?? root;
}

const refusal = (message: string): InputError =>
  new InputError({ param: 'solver.loops', message, hint: 'Use "newton", which solves any loop.' });

/** Orders the constraints so that every loop has a single guess. A constraint solves only for its own block's unknowns. */
class Planner {
  private readonly constraints: Constraint[];

  constructor(private readonly system: System) {
    const rows = system.variables.flatMap(({ kind, index }) => (kind === 'unknown' ? [index] : []));
    const residuals = rows.map((row) => system.rows[row]);
    const columnOf = (address: number): number => address - system.at.y;
    this.constraints = differentiate(system.graph, residuals, { mask: VARIES.unknown, columnOf }).map(
      ({ columns, entries }, k) => ({
        block: system.placeOfRow(rows[k]).block,
        residual: residuals[k],
        slopes: new Map(
          columns.flatMap((column, i) => (system.isState[column] ? [] : [[column, entries[i]] as const])),
        ),
      }),
    );
  }

  plan(): Stage[] {
    const progress = { known: new Set<number>(), open: new Set(this.constraints), steps: [] };
    this.advance(progress, MOST_NESTED_SWEEPS);
    const [stuck] = this.candidates(progress);
    if (stuck === undefined) return this.compile(progress.steps);
    const variable = this.system.variables[stuck];
    throw refusal(
      `The loop through ${quote(`${variable.group.block}.${memberName(variable)}`)} does not follow from one guess.`,
    );
  }

  /** The first unknown of each vector that is still to be found. */
  private candidates({ known }: Progress): number[] {
    return [...this.system.groups.values()].flatMap(
      ({ members }) => members.find(({ kind, index }) => kind === 'unknown' && !known.has(index))?.index ?? [],
    );
  }

  /** Solves what it can, and stops at a constraint that has no unknown left, which closes the loop around it. */
  private advance(progress: Progress, depth: number): Constraint | undefined {
    const { known, open, steps } = progress;
    for (let before = Infinity; open.size < before; ) {
      before = open.size;
      for (const constraint of open) {
        const missing = [...constraint.slopes.keys()].filter((variable) => !known.has(variable));
        if (missing.length === 0) return constraint;
        const [variable] = missing;
        if (missing.length > 1 || this.system.variables[variable].group.block !== constraint.block) continue;
        steps.push({ variable, constraint, body: this.isLinear(constraint, variable) ? undefined : [] });
        known.add(variable);
        open.delete(constraint);
      }
      for (let level = 0; open.size === before && level < depth; level++) {
        this.candidates(progress).some((variable) => this.shoot(progress, variable, level));
      }
    }
    return undefined;
  }

  /** Adds the loop that a guess at `variable` makes, if it makes one. */
  private shoot(progress: Progress, variable: number, depth: number): boolean {
    const trial: Progress = { known: new Set([...progress.known, variable]), open: new Set(progress.open), steps: [] };
    const constraint = this.advance(trial, depth);
    if (!constraint || constraint.block !== this.system.variables[variable].group.block) return false;
    progress.steps.push({ variable, constraint, body: trial.steps });
    for (const found of trial.known) progress.known.add(found);
    for (const other of progress.open) if (other === constraint || !trial.open.has(other)) progress.open.delete(other);
    return true;
  }

  private isLinear({ slopes }: Constraint, variable: number): boolean {
    const { graph, at } = this.system;
    return !graph.support([slopes.get(variable) as Node], VARIES.unknown).includes(at.y + variable);
  }

  private compile(steps: readonly Step[]): Stage[] {
    const { system } = this;
    const { graph, at } = system;
    const stages: Stage[] = [];
    let values = new Map<number, Node>();
    const endAssignments = (): void => {
      const variables = [...values.keys()].map((address) => address - at.y);
      if (values.size > 0) stages.push({ variables, program: system.program([...values.values()]) });
      values = new Map();
    };
    for (const { variable, constraint, body } of steps) {
      if (body) {
        endAssignments();
        stages.push({ variable, body: this.compile(body), residual: system.program([constraint.residual]) });
        continue;
      }
      values.set(at.y + variable, ZERO);
      const [atZero, slope] = [constraint.residual, constraint.slopes.get(variable) as Node].map((node) =>
        substitute(graph, node, values),
      );
      values.set(at.y + variable, graph.neg(graph.div(atZero, slope)));
    }
    endAssignments();
    return stages;
  }
}

const plans = new WeakMap<System, readonly Stage[]>();

/** How to find a system's unknowns with searches in one variable alone. Throws an `InputError` where there is no way. */
export function sweepOf(system: System): readonly Stage[] {
  if (!plans.has(system)) plans.set(system, new Planner(system).plan());
  return plans.get(system) as readonly Stage[];
}
