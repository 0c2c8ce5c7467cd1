import type { Diagram } from '../core/diagram.ts';
import ageing from '../diagrams/library/ageing.json' with { type: 'json' };
import blend from '../diagrams/library/blend.json' with { type: 'json' };
import collocation from '../diagrams/library/cell/collocation.json' with { type: 'json' };
import dfn from '../diagrams/library/cell/dfn.json' with { type: 'json' };
import eam from '../diagrams/library/cell/eam.json' with { type: 'json' };
import ecm from '../diagrams/library/cell/ecm.json' with { type: 'json' };
import ladder from '../diagrams/library/cell/ladder.json' with { type: 'json' };
import scheduled from '../diagrams/library/cell/scheduled.json' with { type: 'json' };
import spm from '../diagrams/library/cell/spm.json' with { type: 'json' };
import spme from '../diagrams/library/cell/spme.json' with { type: 'json' };
import pack from '../diagrams/library/pack/series-parallel.json' with { type: 'json' };
import fourNode from '../diagrams/library/thermal/four-node.json' with { type: 'json' };

// TypeScript infers JSON too loosely to see a diagram in it. The tests hold each file to the schema instead.
// biome-ignore format: one subsystem to a line
const FILES: Record<string, unknown> = {
  'pack/series-parallel': pack,
  'cell/ecm': ecm,
  'cell/spm': spm,
  'cell/spme': spme,
  'cell/dfn': dfn,
  'cell/collocation': collocation,
  'cell/eam': eam,
  'cell/ladder': ladder,
  'cell/scheduled': scheduled,
  'thermal/four-node': fourNode,
  ageing,
  blend,
};

/** The subsystems of `diagrams/library`, by type. */
export const BUILT_IN_SUBSYSTEMS: ReadonlyMap<string, Diagram> = new Map(
  Object.entries(FILES as Record<string, Diagram>),
);
