import { median } from './median.ts';

/** What a cell's voltage says of the sign of its current: discharging pulls the voltage down. */
export type Response = 'positive' | 'negative' | 'unsigned' | 'unclear';

/** Shares of the largest current: below the first the cell rests, and a change above the second is a step. */
const [REST, STEP] = [0.02, 0.1];
/** Shares of the voltage: noise, the pull of a load, and a swing that relaxing or warming cannot explain. */
const [NOISE, PULL, SWING] = [2e-4, 0.01, 0.1];
/** How much of the evidence must be left once the two sides have cancelled. */
const AGREEMENT = 0.5;

/** Changes of voltage, each counted as positive where it goes with the current. */
class Evidence {
  private net = 0;
  private total = 0;
  private largest = 0;

  add(change: number, weight = 1): void {
    this.net += weight * change;
    this.total += weight * Math.abs(change);
    this.largest = Math.max(this.largest, Math.abs(change));
  }

  verdict(noise: number): Response | undefined {
    if (this.largest <= noise || Math.abs(this.net) < AGREEMENT * this.total) return undefined;
    return this.net > 0 ? 'negative' : 'positive';
  }
}

/** Rows from `first` to `last` over which the current keeps its direction and makes no step. */
interface Stretch {
  readonly first: number;
  readonly last: number;
  /** The sign of the current; 0 at rest. */
  readonly direction: number;
}

const largestOf = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function findStretches(current: Float64Array, largest: number): Stretch[] {
  const directionAt = (i: number): number => (Math.abs(current[i]) > REST * largest ? Math.sign(current[i]) : 0);
  const stretches: Stretch[] = [];
  for (let first = 0, i = 1; i <= current.length; i++) {
    const goesOn = Math.abs(current[i] - current[i - 1]) <= STEP * largest && directionAt(i) === directionAt(first);
    if (goesOn) continue;
    stretches.push({ first, last: i - 1, direction: directionAt(first) });
    first = i;
  }
  return stretches;
}

/** A change of voltage that chance could give, judged by how much it zigzags between steps of the current. */
function noiseOf(stretches: readonly Stretch[], voltage: Float64Array): number {
  const bends: number[] = [];
  for (const { first, last } of stretches) {
    for (let i = first + 1; i < last; i++) bends.push(Math.abs(voltage[i + 1] - 2 * voltage[i] + voltage[i - 1]));
  }
  const level = largestOf(voltage);
  return Math.max(NOISE * level, Math.min(3 * median(Float64Array.from(bends)) || 0, PULL * level));
}

/** Under one steady current, or on leaving a rest, the voltage goes clearly up at some times and down at others. */
function goesBothWays(stretches: readonly Stretch[], current: Float64Array, voltage: Float64Array): boolean {
  const [level, steady] = [largestOf(voltage), REST * largestOf(current)];
  const ways = new Set<number>();
  for (const [k, { first, last, direction }] of stretches.entries()) {
    if (direction === 0) continue;
    const fromRest = stretches[k - 1]?.direction === 0 ? voltage[last] - voltage[first - 1] : 0;
    if (Math.abs(fromRest) > PULL * level) ways.add(Math.sign(fromRest));
    let [lowest, highest] = [Infinity, -Infinity];
    for (let i = first; i <= last && Math.abs(current[i] - current[first]) <= steady; i++) {
      [lowest, highest] = [Math.min(lowest, voltage[i]), Math.max(highest, voltage[i])];
      if (voltage[i] - lowest > SWING * level) ways.add(1);
      if (highest - voltage[i] > SWING * level) ways.add(-1);
    }
  }
  return ways.size === 2;
}

/**
 * The sign of a discharging current. A step in current moves the voltage at once; failing any steps, a steady current
 * moves it slowly. A current that keeps one sign while it drives the voltage both ways is `unsigned`.
 */
export function readResponse(allCurrents: Float64Array, allVoltages: Float64Array): Response {
  const isWhole = (_: number, i: number): boolean => !Number.isNaN(allCurrents[i] + allVoltages[i]);
  const [current, voltage] = [allCurrents.filter(isWhole), allVoltages.filter(isWhole)];
  const largest = largestOf(current);
  const stretches = findStretches(current, largest);
  const hasBothSigns = [1, -1].every((sign) => stretches.some(({ direction }) => direction === sign));
  if (!hasBothSigns && goesBothWays(stretches, current, voltage)) return 'unsigned';

  const [steps, drifts] = [new Evidence(), new Evidence()];
  for (const { first, last, direction } of stretches) {
    const change = current[first] - current[first - 1];
    if (Math.abs(change) > STEP * largest)
      steps.add(Math.sign(change) * (voltage[first] - voltage[first - 1]), Math.abs(change));
    drifts.add(direction * (voltage[last] - voltage[first]));
  }
  const noise = noiseOf(stretches, voltage);
  // In a log too coarse to catch its steps, the drifts still tell.
  return steps.verdict(noise) ?? drifts.verdict(noise) ?? 'unclear';
}
