import type { BlockType, InputPort, OutputPort } from '../../core/block.ts';
import type { Diagram } from '../../core/diagram.ts';
import type { Signal } from '../../core/expression/expr.ts';
import type { Scope } from '../../core/expression/scope.ts';
import type { CellScope } from './cell-scope.ts';

/** One port of one block. A subsystem's ports only pass a signal on, so they have no `leaf`. */
export interface Terminal {
  readonly block: string;
  readonly name: string;
  readonly isInput: boolean;
  readonly port: InputPort & OutputPort;
  readonly leaf?: LeafBlock;
  /** What feeds it. `faulty` is a wire from something that is already reported. */
  source?: Terminal | 'faulty';
  wire?: readonly [from: string, to: string];
  /** Its value while nothing feeds it. */
  fallback?: Signal;
}

export interface FlatBlock {
  readonly path: string;
  readonly type: string;
  readonly definition?: BlockType | Diagram;
  readonly file?: string;
  readonly cell: CellScope;
  readonly inputs: Map<string, Terminal>;
  readonly outputs: Map<string, Terminal>;
  /** How many it stands for, since it or a subsystem around it has `copies`. */
  readonly copies?: number;
  /** Its ports could not be worked out. */
  isOpaque?: boolean;
}

/** A block that has behaviour of its own. */
export interface LeafBlock extends FlatBlock {
  readonly definition: BlockType;
  readonly params: Record<string, unknown>;
  readonly scope: Scope;
}

/** A diagram with its subsystems expanded. */
export interface Flat {
  readonly top: FlatBlock;
  /** By path, subsystems included. */
  readonly blocks: ReadonlyMap<string, FlatBlock>;
  /** With the hidden blocks at the borders of those that have copies. */
  readonly leaves: readonly LeafBlock[];
}

/** The diagram's own inputs, but for optional ones with no default, which stay unwired. */
export const ownInputs = ({ top }: Flat): Terminal[] =>
  [...top.inputs.values()].filter(({ port, fallback }) => !port.optional || fallback);
