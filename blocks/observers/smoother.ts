import { defineBlock, dense, param, type Tick } from '../../core/index.ts';
import { SmoothingFilter } from './filters/smoothing.ts';
import { estimatesOf, Observer, type Shown } from './observer.ts';
import { type Setup, setUp } from './setup/index.ts';
import { ITERATIONS, OBSERVER_PARAMS, RANK } from './setup/params.ts';
import { observerPorts } from './setup/signals.ts';

/** Plays back the last interval's smoothed estimates, in place of the filter's. */
class Playback extends Observer {
  constructor(
    private readonly smoothing: SmoothingFilter,
    setup: Setup,
    private readonly estimates: readonly Shown[],
  ) {
    super(smoothing, setup);
  }

  protected override write(tick: Tick): void {
    super.write(tick);
    const { smoothed, length, progress } = this.smoothing;
    const isReady = progress.samples >= length;
    tick.outputs.delay[0] = isReady ? length * this.period : 0;
    if (!isReady) return;
    const count = smoothed.length / (2 * length);
    let place = 2 * count * (progress.samples % length);
    for (const { port, deviationPort } of this.estimates) {
      const width = tick.outputs[port].length;
      dense.copy(tick.outputs[port], smoothed, width, 0, place);
      dense.copy(tick.outputs[deviationPort], smoothed, width, 0, place + count);
      place += width;
    }
  }
}

export const smoother = defineBlock({
  type: 'smoother',
  family: 'observers',
  doc: `A fixed-interval smoother: an extended Kalman filter, and a pass backwards over each interval.

Each estimate uses every reading up to the end of its interval, so it comes one interval late. During the first
interval the estimates are the filter's, and \`delay\` is 0. \`state\` is always the filter's.`,
  equations: [String.raw`\hat x_k^s = \hat x_k + P_k A_k^\top (P_{k+1}^-)^{-1} (\hat x_{k+1}^s - \hat x_{k+1}^-)`],
  params: {
    ...OBSERVER_PARAMS,
    interval: param.number({ doc: 'How much is smoothed at a time.', unit: 's', default: 600, positive: true }),
    iterations: ITERATIONS,
    rank: RANK,
  },
  ports: (params) => observerPorts(params, { delay: { doc: 'How long ago the estimates were true.', unit: 's' } }),
  sampled({ params, widths }) {
    const setup = setUp(params);
    const estimates = estimatesOf(setup.signals, setup.process);
    const columns = estimates.flatMap(({ port, column }) => Array.from({ length: widths[port] }, (_, i) => column + i));
    const length = Math.max(1, Math.round(params.interval / params.sampleTime));
    return new Playback(new SmoothingFilter(setup.process, columns, length, params), setup, estimates);
  },
});
