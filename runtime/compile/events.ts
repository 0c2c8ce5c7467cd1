import type { Schedule } from '../../core/system.ts';
import { type Graph, type Node, ONE, VARIES, ZERO } from '../graph/graph.ts';
import type { Program } from '../kernels/program.ts';
import type { Trigger } from './equations.ts';
import type { Linker } from './link.ts';

/** A latch or a trigger, linked. */
export interface EventSource {
  readonly kind: Trigger['kind'] | 'latch';
  readonly block: string;
  readonly action: Schedule;
  /** A distance that is above zero while the condition holds or, for `at`, a time. */
  readonly node: Node;
  /** The address of the condition's last truth, or of the time at which it last acted. */
  readonly flag: number;
  readonly targets: readonly number[];
  readonly values: readonly Node[];
  /** Its `set` changes its own time, so it may be due again at once. */
  readonly movesItself?: boolean;
  /** Works out `values`. */
  program?: Program;
}

/** Small enough to be no distance, and large enough to compute with at full speed. */
const TOUCHING = 1e-200;
const DEEPEST_CONDITION = 200;

/** A condition as a distance that passes through zero where its truth changes, so that the instant can be searched for. */
function distance(g: Graph, condition: Node, isNegated: boolean, depth = 0): Node {
  const kind = depth < DEEPEST_CONDITION ? g.kind(condition) : 'load';
  const [a, b] = [g.arg(condition, 0), g.arg(condition, 1)];
  if (kind === 'inCopy') {
    const { template, copy } = g.unpackCopy(g.payloads[condition]);
    return g.inCopy(distance(g, template, isNegated, depth + 1), copy);
  }
  if (kind === 'not') return distance(g, a, !isNegated, depth + 1);
  if (kind === 'and' || kind === 'or') {
    const [left, right] = [a, b].map((part) => distance(g, part, isNegated, depth + 1));
    if ((kind === 'and') !== isNegated) return g.apply('min', left, right);
    // One side that holds is enough, even where the other is not a number.
    const holding = g.select(g.apply('less', ZERO, left), left, right);
    const larger = g.apply('max', left, right);
    return g.select(
      g.apply('equal', larger, larger),
      larger,
      g.select(g.apply('less', ZERO, holding), holding, larger),
    );
  }
  if (kind === 'less' || kind === 'atMost') {
    const gap = isNegated ? g.sub(a, b) : g.sub(b, a);
    if ((kind === 'atMost') === isNegated) return gap;
    // The gap stays in the sum, to keep its derivatives, unless it is that of two infinities.
    const touching = g.add(g.select(g.apply('equal', gap, ZERO), gap, ZERO), g.constant(TOUCHING));
    return g.select(g.apply('equal', a, b), touching, gap);
  }
  const sign = g.select(condition, ONE, g.constant(-1));
  return isNegated ? g.neg(sign) : sign;
}

/** Linking a condition may find further latches, so this comes after all else is linked. */
export function linkEvents(linker: Linker, triggers: readonly Trigger[]): EventSource[] {
  const { graph } = linker;
  const sources = triggers.map(({ kind, block, action, value, sets, flag }): EventSource => {
    const node = linker.link(value);
    const targets = sets.map(([target]) => linker.addressOf(target));
    return {
      kind,
      block,
      action,
      node: kind === 'at' ? node : distance(graph, node, false),
      flag: linker.addressOf(flag),
      targets,
      values: sets.map(([, to]) => linker.link(to)),
      movesItself: kind === 'at' && graph.support([node], VARIES.discrete).some((address) => targets.includes(address)),
    };
  });
  for (const latch of linker.latches) {
    const node = distance(graph, linker.link(latch.initial), false);
    const flag = linker.addressOf(latch);
    sources.push({ kind: 'latch', block: latch.group.block, action: {}, node, flag, targets: [], values: [] });
  }
  return sources;
}
