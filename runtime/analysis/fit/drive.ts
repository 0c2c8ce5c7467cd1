// Rewires a diagram, so that a measured current takes the place of whatever drove it.
import { type Diagram, own, splitPort } from '../../../core/diagram.ts';
import { didYouMean, InputError, quote } from '../../../core/problems.ts';
import type { Subject } from '../subject.ts';
import type { Waveform } from './waveform.ts';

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

export function driveWith(subject: Subject, port: string, current: Waveform): Subject {
  const { diagram, set = {} } = subject;
  const gone = blocksBehind(diagram, port);
  let name = 'data';
  while (own(diagram.blocks, name)) name += '_';
  const reroute = (path: string): string => (path === port ? `${name}.value` : path);
  const stays = (path: string): boolean => !gone.has(blockOf(path));
  const blocks = Object.fromEntries(Object.entries(diagram.blocks).filter(([block]) => stays(block)));
  const wires = diagram.wires?.map(([from, to]) => [reroute(from), to] as const).filter((wire) => wire.every(stays));
  const record = Object.entries(diagram.record ?? {}).map(([signal, path]) => [signal, reroute(path)]);
  // A name with no dot is a parameter of the diagram, even if a block had it too.
  const applies = (param: string): boolean => stays(param) || !param.includes('.');
  return {
    ...subject,
    set: Object.fromEntries(Object.entries(set).filter(([param]) => applies(param))),
    diagram: {
      ...diagram,
      blocks: { ...blocks, [name]: { type: 'profile', params: { ...current, scale: '1 A', end: 'hold' } } },
      wires,
      ...(diagram.record && { record: Object.fromEntries(record.filter(([, path]) => stays(path))) }),
    },
  };
}
