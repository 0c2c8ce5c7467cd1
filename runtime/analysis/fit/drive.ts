// Rewires a diagram, so that a measured current takes the place of whatever drove it.
import { type Diagram, own, splitPort } from '../../../core/diagram.ts';
import { type BlockType, defineBlock, didYouMean, entry, InputError, math, param, quote } from '../../../core/index.ts';
import type { Subject, Values } from '../subject.ts';
import type { Piece } from './waveform.ts';

const blockOf = (path: string): string => path.split('.')[0];

/** The output that gives the diagram its current, if that can be told. */
export function findDrive(diagram: Diagram, wanted?: string): string | undefined {
  const { wires = [], blocks, record } = diagram;
  const sources = wires.map(([from]) => from);
  if (wanted !== undefined) {
    if (sources.includes(wanted)) return wanted;
    const hint = didYouMean(wanted, new Set(sources));
    throw new InputError({ message: `No wire starts at ${quote(wanted)}, so the data cannot drive it.`, hint });
  }
  const feeds = wires.filter(([, to]) => splitPort(to)[1] === 'current' && blockOf(to) !== 'outputs');
  const typeAt = (path: string): string => own(blocks, blockOf(path))?.type ?? '';
  const feed =
    feeds.find(([, to]) => typeAt(to).startsWith('pack')) ??
    feeds.find(([, to]) => blockOf(to) === 'cell') ??
    feeds.find(([, to]) => typeAt(to).startsWith('cell/')) ??
    feeds[0];
  return feed?.[0] ?? sources.find((from) => from === own(record, 'current') || splitPort(from)[1] === 'current');
}

/** The blocks that were there only to work out `port`. */
function blocksBehind({ wires = [], record = {} }: Diagram, port: string): Set<string> {
  const loads = wires.filter(([from]) => from === port).map(([, to]) => blockOf(to));
  const others = wires.filter(([from]) => from !== port).map(([from, to]) => [blockOf(from), blockOf(to)]);
  const recorded = Object.values(record).map(blockOf);
  const behind = new Set<string>();
  const open = [blockOf(port)];
  for (const block of open) {
    const isNeeded = others.some(([from, to]) => from === block && !behind.has(to));
    const isWatched = block !== open[0] && recorded.includes(block);
    if (isNeeded || isWatched || behind.has(block) || loads.includes(block) || block === 'inputs') continue;
    behind.add(block);
    open.push(...others.flatMap(([from, to]) => (to === block ? [from] : [])));
  }
  return behind;
}

/** Up to this many corners, what it costs a solver to restart does not matter. */
const FEW_PIECES = 20;

/** Like a `profile`, but it holds several currents and a tunable parameter picks one, so all share one compile. */
function playerOf(currents: readonly (readonly Piece[])[]): BlockType {
  const pieces = currents.flat();
  const column = (key: keyof Piece): Float64Array => Float64Array.from(pieces, (piece) => piece[key]);
  const [times, values, slopes] = [column('time'), column('value'), column('slope')];
  // The piece after a current's last is the first of another, and so starts at 0.
  const ends = times.map((_, k) => times[k + 1] ?? 0);
  return defineBlock({
    type: 'measured-current',
    family: 'sources',
    doc: 'The current of the data that is being fitted.',
    params: { first: param.number({ doc: 'The first piece of the current to play.', default: 0 }) },
    ports: () => ({ outputs: { value: { unit: 'A' } } }),
    continuous({ params, system, t }) {
      const piece = system.memory('piece', { initial: params.first });
      const end = entry(ends, piece);
      const frequent = currents.some(({ length }) => length > FEW_PIECES) || slopes.some(Boolean);
      system.at(math`if(${end} > 0, ${end}, inf)`, { set: [[piece, math`${piece} + 1`]], frequent });
      return { value: math`${entry(values, piece)} + ${entry(slopes, piece)} * (${t} - ${entry(times, piece)})` };
    },
  });
}

export interface DrivenSubject extends Subject {
  /** The value that has a run play one of the currents. */
  play(current: readonly Piece[]): Values;
}

export function driveWith(subject: Subject, port: string, currents: readonly (readonly Piece[])[]): DrivenSubject {
  const { diagram, environment, set = {} } = subject;
  const player = playerOf(currents);
  const gone = blocksBehind(diagram, port);
  let name = 'data';
  while (own(diagram.blocks, name)) name += '_';
  const reroute = (path: string): string => (path === port ? `${name}.value` : path);
  const stays = (path: string): boolean => !gone.has(blockOf(path));
  const blocks = Object.fromEntries(Object.entries(diagram.blocks).filter(([block]) => stays(block)));
  const wires = diagram.wires?.map(([from, to]) => [reroute(from), to] as const).filter((wire) => wire.every(stays));
  const record = Object.entries(diagram.record ?? {}).map(([signal, path]) => [signal, reroute(path)]);
  // A name with no dot is a parameter of the diagram, even if a block had it too.
  const applies = (key: string): boolean => stays(key) || !key.includes('.');
  return {
    play(current) {
      const earlier = currents.slice(0, currents.indexOf(current));
      return { [`${name}.first`]: earlier.reduce((total, { length }) => total + length, 0) };
    },
    environment: { ...environment, library: new Map([...environment.library, [player.type, player]]) },
    set: Object.fromEntries(Object.entries(set).filter(([key]) => applies(key))),
    diagram: {
      ...diagram,
      blocks: { ...blocks, [name]: { type: player.type } },
      wires,
      ...(diagram.record && { record: Object.fromEntries(record.filter(([, path]) => stays(path))) }),
    },
  };
}
