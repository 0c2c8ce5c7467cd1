import { InputError, type Problem, quote } from '../../core/problems.ts';
import type { Gradient } from '../graph/derivatives.ts';
import { type Equations, memberName } from './equations.ts';

const FREE = -1;

/** A largest matching of rows to columns, by augmenting paths. Gives each column's row. */
function match(rows: readonly (readonly number[])[], columnCount: number): Int32Array {
  const rowOf = new Int32Array(columnCount).fill(FREE);
  const columnOf = new Int32Array(rows.length).fill(FREE);
  const reachedFrom = new Int32Array(columnCount);
  const reachedIn = new Int32Array(columnCount).fill(FREE);
  const findFreeColumn = (start: number): number => {
    const queue = [start];
    for (const row of queue) {
      for (const column of rows[row]) {
        if (reachedIn[column] === start) continue;
        reachedIn[column] = start;
        reachedFrom[column] = row;
        if (rowOf[column] === FREE) return column;
        queue.push(rowOf[column]);
      }
    }
    return FREE;
  };
  for (let start = 0; start < rows.length; start++) {
    for (let column = findFreeColumn(start); column !== FREE; ) {
      const row = reachedFrom[column];
      rowOf[column] = row;
      [columnOf[row], column] = [column, columnOf[row]];
    }
  }
  return rowOf;
}

/**
 * Gives each unknown a constraint that contains it, which a system of index 1 always allows. Returns the constraint
 * by variable, or names the blocks that stand in the way.
 */
export function matchConstraints({ variables, constraints }: Equations, gradients: readonly Gradient[]): Int32Array {
  const inKind = ({ columns }: Gradient, kind: string): number[] => columns.filter((i) => variables[i]?.kind === kind);
  const constraintOf = match(
    gradients.map((gradient) => inKind(gradient, 'unknown')),
    variables.length,
  );
  const problems = new Map<unknown, Problem>();
  const matched = new Set(constraintOf);

  for (const [k, { block, port }] of constraints.entries()) {
    if (matched.has(k) || problems.has(block)) continue;
    const [unknown, state] = ['unknown', 'state'].map((kind) => variables[inKind(gradients[k], kind)[0]]);
    const nameOf = (variable: typeof state): string => quote(`${variable.group.block}.${memberName(variable)}`);
    const subject = port ? 'The algebraic loop through this port' : 'One of its constraints';
    const problem = unknown
      ? { message: `${subject} fixes ${nameOf(unknown)}, which other equations fix already: the system is singular.` }
      : state
        ? {
            message: `${subject} has the state ${nameOf(state)} but no unknown: the system's index is above 1.`,
            hint: "Constrain that state's rate instead, or put a resistance or a lag between the two.",
          }
        : { message: `${subject} has no unknown left to solve for: the system is singular.` };
    problems.set(block, { block, port, ...problem });
  }
  for (const { kind, index, group } of variables) {
    if (kind !== 'unknown' || constraintOf[index] !== FREE || problems.has(group)) continue;
    const message = 'No equation is left to determine this unknown: the system is singular.';
    problems.set(group, { block: group.block, port: group.name, message });
  }
  if (problems.size > 0) throw new InputError([...problems.values()].slice(0, 20));
  return constraintOf;
}
