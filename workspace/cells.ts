import type { Json } from '../core/diagram.ts';
import ecker2015 from '../diagrams/cells/ecker-2015.json' with { type: 'json' };
import lgM50 from '../diagrams/cells/lg-m50.json' with { type: 'json' };
import marquis2019 from '../diagrams/cells/marquis-2019.json' with { type: 'json' };

/** The BPX files of `diagrams/cells`, by the name that a diagram's `cell` gives. */
export const BUILT_IN_CELLS: ReadonlyMap<string, Json> = new Map<string, Json>([
  ['lg-m50', lgM50],
  ['marquis-2019', marquis2019],
  ['ecker-2015', ecker2015],
]);
