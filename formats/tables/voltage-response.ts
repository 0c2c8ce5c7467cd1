/** What a cell's voltage says of the sign of its current: discharging pulls the voltage down. */
export type Response = 'positive' | 'negative' | 'unsigned' | 'unclear';

/** Shares of the largest current: below the first the cell rests, and a change above the second is a step. */
const [REST, STEP] = [0.02, 0.1];
/** Shares of the voltage: less than the first is noise, and the second takes a real charge or discharge. */
const [NOISE, SWING] = [2e-4, 0.1];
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
    if (this.largest <= noise) return undefined;
    if (Math.abs(this.net) < AGREEMENT * this.total) return 'unclear';
    return this.net > 0 ? 'negative' : 'positive';
  }
}

/**
 * The sign of a discharging current. A step in current moves the voltage at once; failing any steps, a steady current
 * moves it slowly. A current of one sign under which the voltage swings far both ways is `unsigned`.
 */
export function readResponse(allCurrents: Float64Array, allVoltages: Float64Array): Response {
  const isWhole = (_: number, i: number): boolean => !Number.isNaN(allCurrents[i] + allVoltages[i]);
  const [current, voltage] = [allCurrents.filter(isWhole), allVoltages.filter(isWhole)];
  const largest = current.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const level = voltage.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const direction = current.map((value) => (Math.abs(value) > REST * largest ? Math.sign(value) : 0));
  const [steps, drifts] = [new Evidence(), new Evidence()];
  let [first, lowest, highest, rise, fall] = [0, voltage[0], voltage[0], 0, 0];
  for (let i = 1; i <= current.length; i++) {
    const change = current[i] - current[i - 1];
    const isStep = Math.abs(change) > STEP * largest;
    if (isStep) steps.add(Math.sign(change) * (voltage[i] - voltage[i - 1]), Math.abs(change));
    if (isStep || direction[i] !== direction[first]) {
      drifts.add(direction[first] * (voltage[i - 1] - voltage[first]));
      [first, lowest, highest] = [i, voltage[i], voltage[i]];
    } else if (Math.abs(current[i] - current[first]) > REST * largest) {
      [lowest, highest] = [voltage[i], voltage[i]];
    } else if (direction[i] !== 0) {
      [lowest, highest] = [Math.min(lowest, voltage[i]), Math.max(highest, voltage[i])];
      [rise, fall] = [Math.max(rise, voltage[i] - lowest), Math.max(fall, highest - voltage[i])];
    }
  }
  const hasOneSign = !(direction.includes(1) && direction.includes(-1));
  if (hasOneSign && Math.min(rise, fall) > SWING * level) return 'unsigned';
  const [bySteps, byDrifts] = [steps.verdict(NOISE * level), drifts.verdict(NOISE * level)];
  if (bySteps && bySteps !== 'unclear') return bySteps;
  // In a log too coarse to catch its steps, the drifts still tell.
  return byDrifts ?? 'unclear';
}
