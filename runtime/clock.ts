const MOST_DECIMALS = 12;

/** How far apart two times may be, by rounding alone, and still be one instant. */
export const roundingAt = (time: number): number => 32 * Number.EPSILON * Math.abs(time);

/** Whether something planned for `planned` is due at `time`. */
export const isDue = (planned: number, time: number): boolean => planned <= time + roundingAt(time);

/** A rising series of times. */
export interface Timetable {
  /** Infinity when there are no more. */
  readonly next: number;
  /** Makes `next` the first time that is not yet due at `time`. */
  moveBeyond(time: number): void;
}

/** The times `offset + k * period`. It counts whole ticks, so it does not drift, and 3 times 0.1 is exactly 0.3. */
export class Clock implements Timetable {
  next: number;
  private readonly ticksPerSecond: number;
  private readonly periodTicks: number;
  private readonly offsetTicks: number;

  constructor(
    private readonly period: number,
    private readonly offset = 0,
  ) {
    const fits = (scale: number): boolean =>
      [period, offset].every((time) => Math.round(time * scale) / scale === time);
    const scale = Array.from({ length: MOST_DECIMALS + 1 }, (_, decimals) => 10 ** decimals).find(fits);
    this.ticksPerSecond = scale ?? 1;
    this.periodTicks = scale ? Math.round(period * scale) : period;
    this.offsetTicks = scale ? Math.round(offset * scale) : offset;
    this.next = offset;
  }

  moveBeyond(time: number): void {
    let count = Math.max(0, Math.floor((time - this.offset) / this.period));
    do this.next = (this.offsetTicks + count++ * this.periodTicks) / this.ticksPerSecond;
    while (isDue(this.next, time) && count < Number.MAX_SAFE_INTEGER);
  }
}

export class TimeList implements Timetable {
  private readonly times: Float64Array;
  private index = 0;

  constructor(times: readonly number[]) {
    this.times = Float64Array.from(times).sort();
  }

  get next(): number {
    return this.index < this.times.length ? this.times[this.index] : Infinity;
  }

  moveBeyond(time: number): void {
    while (this.index > 0 && !isDue(this.times[this.index - 1], time)) this.index--;
    while (isDue(this.next, time)) this.index++;
  }
}
