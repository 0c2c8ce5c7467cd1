import { dense, type Tick } from '../../../core/index.ts';
import { portName } from '../../shared/ports.ts';
import type { ControlledModel, Law } from '../controlled-model.ts';
import type { Status } from '../interface.ts';
import type { Span } from '../layout.ts';
import { Trial } from './trial.ts';

export interface SelectorSettings {
  readonly method: 'exact' | 'proportional';
  readonly horizon?: number;
  readonly sampleTime: number;
  readonly minStep: number;
  readonly predicted: readonly string[];
}

// As shares of the way from the safe input to the request.
const TOLERANCE = 1e-6;
const PROBE = 1e-4;
// Relative to the input.
const SECANT_TOLERANCE = 1e-5;
const MOST_TRIALS = 60;

/** How far each limit is passed at a share of the way from the safe input to the request. */
interface Sample {
  share: number;
  readonly excesses: Float64Array;
}

/** Finds the input that would ride each limit, and takes the one nearest the safe input. */
export class Selector implements Law {
  private readonly trial: Trial;
  private readonly predicted: (Span & { readonly port: string })[];
  private readonly earlier: Sample;
  private readonly latest: Sample;
  private safe = 0;
  private range = 0;
  /** The check that gave the last `nearestRoot`. */
  private binding = -1;

  constructor(
    private readonly controlled: ControlledModel,
    private readonly settings: SelectorSettings,
  ) {
    this.trial = new Trial(controlled, settings.horizon ?? settings.sampleTime);
    this.earlier = { share: 0, excesses: new Float64Array(this.trial.checks.length) };
    this.latest = { share: 0, excesses: new Float64Array(this.trial.checks.length) };
    this.predicted = settings.predicted.map((name) => ({
      port: portName(name),
      ...controlled.layout.find('output', name),
    }));
  }

  decide(decision: Float64Array, { inputs: ports }: Tick): Status {
    const { controlled } = this;
    const last = controlled.inputs[0];
    decision[0] = ports.request[0];
    for (const { kind, sign, bound, number } of controlled.limits) {
      if (kind !== 'move' || !(sign * (decision[0] - last) > bound)) continue;
      decision[0] = last + sign * bound;
      controlled.activeLimit = number;
    }
    if (Number.isNaN(decision[0])) return 'model failed';
    controlled.activeLimit = controlled.clip(decision) || controlled.activeLimit;
    this.safe = controlled.safeInput[0];
    this.range = decision[0] - this.safe;
    if (this.range === 0 || this.trial.checks.length === 0) return 'ok';

    const from = (last - this.safe) / this.range;
    this.binding = -1;
    const share = this.settings.method === 'exact' ? this.search(Math.min(Math.max(from, 0), 1)) : this.scale(from);
    if (Number.isNaN(share)) return 'model failed';
    if (share >= 1) return 'ok';
    decision[0] = this.safe + Math.max(share, 0) * this.range;
    controlled.activeLimit = this.binding < 0 ? 0 : this.trial.checks[this.binding].limit.number;
    return share < -TOLERANCE ? 'infeasible' : 'ok';
  }

  report({ outputs }: Tick): void {
    if (this.predicted.length === 0 || !this.trial.run(this.controlled.inputs[0])) return;
    for (const { port, first, width } of this.predicted) dense.copy(outputs[port], this.trial.outputs, width, 0, first);
  }

  /** The secant method on every limit at once, with bisection where it strays or the model fails. */
  private search(from: number): number {
    let low = -Infinity;
    let high = Infinity;
    let share = from;
    let samples = 0;
    for (let trials = 0; trials < MOST_TRIALS; trials++) {
      let next = -Infinity;
      if (!this.sample(share)) {
        if (share === 0) return Number.NaN;
        high = share;
      } else if (++samples === 1) {
        if (share === 1 && this.latest.excesses.every(isKept)) return 1;
        next = share + (share + PROBE < Math.min(high, 1) ? PROBE : -PROBE);
      } else {
        next = this.nearestRoot();
        const isAtEnd = (share === 1 && next > 1) || (share === 0 && next < 0);
        if (isAtEnd || Math.abs(next - share) < TOLERANCE || (samples === 2 && this.isNear(next))) return next;
        if (next < share) high = share;
        else low = share;
      }
      if (high - low < TOLERANCE) return low;
      next = Math.min(Math.max(next, 0), 1);
      share = next > low && next < high ? next : (Math.max(low, 0) + Math.min(high, 1)) / 2;
    }
    return Math.max(low, 0);
  }

  /** A secant's error goes as the product of the root's distances from its two samples, so a small move needs no trial. */
  private isNear(root: number): boolean {
    return Math.abs((root - this.latest.share) * (root - this.earlier.share)) < SECANT_TOLERANCE * root ** 2;
  }

  /** One step along the chord from the safe input to the last, as if each output were proportional to the input. */
  private scale(from: number): number {
    if (!this.sample(0) || !this.sample(Math.max(from, PROBE))) return Number.NaN;
    const root = this.nearestRoot();
    if (this.binding < 0) return root;
    const { gain } = this.trial.checks[this.binding].limit;
    const error = Math.abs(this.latest.excesses[this.binding]);
    const step = gain === Infinity ? gain : Math.max(gain * error, this.settings.minStep) / Math.abs(this.range);
    return Math.min(Math.max(root, from - step), from + step);
  }

  private sample(share: number): boolean {
    const { earlier, latest, trial } = this;
    if (!trial.run(this.safe + share * this.range)) return false;
    earlier.share = latest.share;
    earlier.excesses.set(latest.excesses);
    latest.share = share;
    latest.excesses.set(trial.excesses);
    return true;
  }

  /** By the line through the last two samples. A limit that backing off would only make worse has no say. */
  private nearestRoot(): number {
    const { earlier, latest } = this;
    let nearest = Infinity;
    this.binding = -1;
    for (let i = 0; i < latest.excesses.length; i++) {
      const excess = latest.excesses[i];
      const slope = (excess - earlier.excesses[i]) / (latest.share - earlier.share);
      const isStuck = slope === 0 && excess > 0 && !this.trial.checks[i].hasLater;
      const root = slope > 0 ? latest.share - excess / slope : isStuck ? -Infinity : Infinity;
      if (root >= nearest) continue;
      nearest = root;
      this.binding = i;
    }
    return nearest;
  }
}

const isKept = (excess: number): boolean => excess <= 0;
