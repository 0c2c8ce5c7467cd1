import type { BlockReference, Diagram, Json } from '../../core/diagram.ts';

/** Far finer than any reduced model is right, and short enough to read. */
const DIGITS = 8;

export const rounded = (value: number): number => Number(value.toPrecision(DIGITS));

type Numbers = number | readonly Numbers[];

export const allRounded = (values: Numbers): Json =>
  typeof values === 'number' ? rounded(values) : values.map(allRounded);

/** The blocks and wires of a diagram that a program is writing. */
export class Drawing {
  private readonly blocks: Record<string, BlockReference> = {};
  private readonly wires: [string, string][] = [];

  /** `sources` has, for each input of the block, the output that feeds it. */
  add(name: string, type: string, params: Record<string, Json>, sources: Readonly<Record<string, string>> = {}): void {
    this.blocks[name] = Object.keys(params).length > 0 ? { type, params } : { type };
    this.feed(name, sources);
  }

  feed(name: string, sources: Readonly<Record<string, string>>): void {
    for (const [input, source] of Object.entries(sources)) this.wires.push([source, `${name}.${input}`]);
  }

  finish(heading: Omit<Diagram, 'blocks' | 'wires'>): Diagram {
    return { format: 1, ...heading, blocks: this.blocks, wires: this.wires };
  }
}
