import { type Channel, wordsOf } from '../recording.ts';

const QUANTITIES = new Map([
  ...'voltage current power temperature soc soh potential speed heat capacity resistance'
    .split(' ')
    .map((word) => [word, word] as const),
  ['ocv', 'voltage'],
  ['ambient', 'temperature'],
]);
/** Words for another view of the same quantity. */
const VIEW = /^(\d+|true|actual|estimated?|measured|predicted|filtered|reference|setpoint|target|limit|min|max)$/;
/** Words for something of another size, which would flatten its neighbours or be flattened by them. */
const OTHER_SIZE = /^(error|residual|difference|spread|deviation|sigma|std|variance|noise|bias|rise|drop|pack)$/;

/** What a signal's name says that it is: `socEstimate` and `trueSoc` are both `soc`. */
export function kindOf(name: string): string {
  const words = wordsOf(name);
  const quantity = words.map((word) => QUANTITIES.get(word)).findLast(Boolean);
  const kept = quantity
    ? [quantity, ...words.filter((word) => OTHER_SIZE.test(word))]
    : words.filter((word) => !VIEW.test(word));
  return kept.join(' ') || name;
}

/** The channels of each panel: scalars of one unit and kind are compared in one, and a vector has its own. */
export function groupChannels<C extends Channel>(channels: readonly C[]): C[][] {
  const groups = new Map<string | C, C[]>();
  for (const channel of channels) {
    const key = channel.width > 1 || channel.labels ? channel : `${channel.unit ?? '1'}: ${kindOf(channel.name)}`;
    groups.set(key, [...(groups.get(key) ?? []), channel]);
  }
  return [...groups.values()];
}
