import { BUILT_IN_BLOCKS } from '../blocks/index.ts';
import type { BlockType } from '../core/block.ts';
import type { Diagram } from '../core/diagram.ts';
import type { Library } from '../core/environment.ts';
import { BUILT_IN_SUBSYSTEMS } from './subsystems.ts';

/**
 * The built-in blocks and subsystems, and then a user's own. A user's type takes the place of a built-in one of the
 * same name, so that a block added in a later release cannot break a diagram.
 */
export function createLibrary(blocks: readonly BlockType[] = []): Library {
  const byType = (block: BlockType) => [block.type, block] as const;
  return new Map<string, BlockType | Diagram>([
    ...BUILT_IN_BLOCKS.map(byType),
    ...BUILT_IN_SUBSYSTEMS,
    ...blocks.map(byType),
  ]);
}
