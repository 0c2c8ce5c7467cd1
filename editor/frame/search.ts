interface Searchable {
  readonly title: string;
  readonly detail?: string;
  readonly aside?: string;
}

/** From 0 for the very name, through its beginning and its words, to a mention in the description. */
function rankOf({ title, detail = '', aside = '' }: Searchable, word: string): number {
  const name = title.toLowerCase();
  const parts = title.split(/[\s/.-]|(?<=[a-z])(?=[A-Z])/).map((part) => part.toLowerCase());
  const tests = [
    name === word,
    parts.at(-1) === word,
    name.startsWith(word),
    parts.some((part) => part.startsWith(word)),
    parts.map((part) => part[0]).join('') === word,
    name.includes(word),
    `${detail} ${aside}`.toLowerCase().includes(word),
  ];
  return tests.includes(true) ? tests.indexOf(true) : Infinity;
}

/** Those that have every word of the query, best first. */
export function search<T>(items: readonly T[], query: string, describe: (item: T) => Searchable): T[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return items
    .map((item) => ({ item, rank: words.reduce((sum, word) => sum + rankOf(describe(item), word), 0) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
