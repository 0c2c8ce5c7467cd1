import type { Diagram } from '../core/diagram.ts';

// TypeScript infers JSON too loosely to see a diagram in it. The tests hold each file to the schema instead.
// biome-ignore format: one subsystem to a line
const FILES: Record<string, unknown> = {
};

/** The subsystems of `diagrams/library`, by type. */
export const BUILT_IN_SUBSYSTEMS: ReadonlyMap<string, Diagram> = new Map(
  Object.entries(FILES as Record<string, Diagram>),
);
