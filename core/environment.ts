import type { BlockType } from './block.ts';
import type { Cell } from './cell.ts';
import type { DataTable, DataTableOptions } from './data-table.ts';
import type { Diagram } from './diagram.ts';

/** Block types and subsystems, by type name. */
export type Library = ReadonlyMap<string, BlockType | Diagram>;

export const isSubsystem = (entry: BlockType | Diagram): entry is Diagram => 'blocks' in entry;

/**
 * Everything outside a diagram that it can name. A path is as the user wrote it, and `from` is the `file` of the
 * subsystem that has it, or undefined in the top diagram. What cannot be read throws an `InputError`.
 */
export interface Environment {
  readonly library: Library;
  /** A built-in name or a BPX file. */
  cell(nameOrPath: string, from?: string): Cell;
  table(path: string, from?: string, options?: DataTableOptions): DataTable;
  /** The same file gives the same `file`, however its path is spelt. */
  subsystem(path: string, from?: string): { readonly diagram: Diagram; readonly file: string };
}
