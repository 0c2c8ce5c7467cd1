// What the writers and the plots need to know of a run. A run's own results fit these types.

export interface Channel {
  readonly name: string;
  /** SI. */
  readonly unit?: string;
  readonly width: number;
  /** For a signal that picks among named cases: the name of 0, of 1, and so on. */
  readonly labels?: readonly string[];
}

/** Row after row: the time, then every element of every channel. */
export interface Rows {
  readonly count: number;
  readonly values: Float64Array;
}

export interface Recording {
  readonly channels: readonly Channel[];
  readonly time: Float64Array;
  /** By channel name. Element `j` of a vector at row `i` is at `i * width + j`. */
  readonly signals: Readonly<Record<string, Float64Array>>;
}

/** One column of rows: a scalar channel, or an element of a vector. */
export interface Column {
  readonly name: string;
  readonly unit?: string;
  /** Its place in a row. */
  readonly offset: number;
}

export const rowLength = (channels: readonly Channel[]): number => channels.reduce((sum, { width }) => sum + width, 1);

/** The columns after the time. A vector's elements are `name[0]`, `name[1]` and so on. */
export function columnsOf(channels: readonly Channel[]): Column[] {
  let offset = 1;
  return channels.flatMap(({ name, unit, width }) =>
    Array.from({ length: width }, (_, i) => ({ name: width === 1 ? name : `${name}[${i}]`, unit, offset: offset++ })),
  );
}

const VALUES_PER_CHUNK = 65_536;

/** A whole recording in chunks, as a run would have streamed it. */
export function* rowsOf({ channels, time, signals }: Recording): Generator<Rows> {
  const length = rowLength(channels);
  const rowsPerChunk = Math.ceil(VALUES_PER_CHUNK / length);
  for (let first = 0; first < time.length; first += rowsPerChunk) {
    const count = Math.min(rowsPerChunk, time.length - first);
    const values = new Float64Array(count * length);
    for (let row = 0; row < count; row++) values[row * length] = time[first + row];
    let offset = 1;
    for (const { name, width } of channels) {
      const signal = signals[name];
      for (let row = 0; row < count; row++) {
        for (let j = 0; j < width; j++) values[row * length + offset + j] = signal[(first + row) * width + j];
      }
      offset += width;
    }
    yield { count, values };
  }
}

/** The lower-case words of a name, however it joins them: `socEstimate`, `Test_Time`, `Aux Temp1`. */
export const wordsOf = (name: string): string[] =>
  (name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+/gu) ?? []).map((word) => word.toLowerCase());
