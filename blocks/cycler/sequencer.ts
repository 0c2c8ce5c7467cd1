import { entry, math, type Operand, pick, quote, type Signal, type SystemBuilder } from '../../core/index.ts';
import type { Sentence } from './sentence.ts';
import { type Column, cellOf, type Row } from './step-table.ts';

export type Assignment = readonly [target: Operand, value: Operand];

/** Past this many steps, one warning serves for all that are skipped. */
const NAMED_SKIPS = 32;

/** Where a protocol has got to. The present step's values are copied into memory as it starts. */
export class Sequencer {
  /** From 0. */
  readonly index: Signal;
  /** From 1. */
  readonly cycle: Signal;
  readonly startTime: Signal;
  readonly endsCycle: Signal;
  readonly isLast: Signal;
  /** All that changes when the next step starts. */
  readonly advance: Assignment[];
  private readonly nextIndex: Signal;
  private readonly columns = new Map<Column, Signal>();

  constructor(
    private readonly system: SystemBuilder,
    private readonly t: Signal,
    private readonly rows: readonly Row[],
    repeat: number,
  ) {
    this.index = system.memory('index', { initial: 0 });
    this.cycle = system.memory('cycle', { initial: 1 });
    this.startTime = system.memory('startTime', { initial: 0, unit: 's' });
    this.endsCycle = math`${this.index} > ${rows.length - 1.5}`;
    this.isLast = math`${this.endsCycle} && ${this.cycle} > ${repeat - 0.5}`;
    this.nextIndex = math`${this.endsCycle} ? 0 : ${this.index} + 1`;
    this.advance = [
      [this.index, this.nextIndex],
      [this.cycle, math`${this.cycle} + ${this.endsCycle}`],
      [this.startTime, t],
    ];
  }

  uses(column: Column): boolean {
    const [idle] = cellOf({}, column);
    return this.rows.some((row) => cellOf(row, column)[0] !== idle);
  }

  /** The present step's value. A column that never changes takes no memory. */
  value(column: Column): Signal {
    const known = this.columns.get(column);
    if (known) return known;
    const cells = this.rows.map((row) => cellOf(row, column)[0]);
    if (cells.every((cell) => cell === cells[0])) return [cells[0]];
    const held = this.system.memory(column, { initial: cells[0] });
    const isLiteral = cells.every((cell) => typeof cell === 'number');
    const next = isLiteral ? entry(Float64Array.from(cells), this.nextIndex) : pick(this.nextIndex, cells);
    this.advance.push([held, next]);
    this.columns.set(column, held);
    return held;
  }

  /**
   * Warns of steps that end as they start. Returns what to set as any step ends, and whether a whole cycle has just
   * passed in no time.
   */
  watchSkips(steps: readonly Sentence[]): { record: Assignment[]; isStuck: Signal } {
    const { system, t } = this;
    const skipped = system.memory('skipped', { initial: 0 });
    const inRow = system.memory('skippedInRow', { initial: 0 });
    const warnOf = (condition: Signal, subject: string): void =>
      system.whenever(condition, { set: [[skipped, 0]], warn: `${subject} skipped: its end condition already held.` });
    if (steps.length > NAMED_SKIPS) warnOf(math`${skipped} > 0.5`, 'A step was');
    else {
      for (const [i, { text, endings }] of steps.entries()) {
        if (endings.length > 0) warnOf(math`abs(${skipped} - ${i + 1}) < 0.5`, `Step ${i + 1}, ${quote(text)}, was`);
      }
    }
    const isSkip = math`${t} <= ${this.startTime}`;
    return {
      record: [
        [skipped, math`${isSkip} ? ${this.index} + 1 : 0`],
        [inRow, math`${isSkip} ? ${inRow} + 1 : 0`],
      ],
      isStuck: math`${inRow} > ${steps.length - 0.5}`,
    };
  }
}
