import type { BlockType } from '../core/index.ts';

/** Every built-in block type, folder by folder. */
// biome-ignore format: one folder to a line
export const BUILT_IN_BLOCKS: readonly BlockType[] = [
];
