import {
  defineBlock,
  InputError,
  type ModelPoint,
  type NumericParams,
  type OutputPort,
  param,
  type Tick,
} from '../../../core/index.ts';
import { PDE_PARAMS, pdePorts } from './params.ts';
import { inRange } from './sphere.ts';
import { SurfaceObserver } from './surface-observer.ts';

const range = (what: string) =>
  param.vector({ doc: `The least and the most of ${what}.`, default: [0.9, 1.1], min: 0 });

const PARAMS = {
  ...PDE_PARAMS,
  estimated: param.texts({
    doc: "The model's signals to put out, with bounds. Each should only rise or only fall with the particle's lithium.",
    default: ['soc', 'voltage'],
  }),
  diffusionRange: range("the particle's diffusivity, over the model's"),
  inputGainRange: range("the surface gradient that a current makes, over the model's"),
  inversionRange: range('the true surface stoichiometry, over the inverted one'),
  guessRange: param.vector({
    doc: 'The least and the most of the true first stoichiometry, over the first guess. By default it may be anything.',
    optional: true,
    min: 0,
  }),
  combine: param.choice({
    doc: '`box` takes the worst end of each range. `absolute` is as the paper prints it, which differs where a range is lopsided and its sensitivity negative.',
    options: ['box', 'absolute'],
    default: 'box',
  }),
};

const RANGES = ['diffusionRange', 'inputGainRange', 'inversionRange', 'guessRange'] as const;
const [DIFFUSION, INPUT_GAIN, INVERSION, GUESS] = RANGES.keys();
const COUNT = RANGES.length;

/** The relative change of a step's length that gives its derivative. */
const STRETCH = 1e-5;

class IntervalObserver extends SurfaceObserver {
  /** The derivatives of the observer's own states, injection and all, with a column for each range. */
  private readonly sensitivities: Float64Array;
  private readonly ranking = { samples: 0, totals: new Float64Array(COUNT) };
  /** How far each factor may be below and above 1. */
  private readonly ranges: readonly (readonly number[])[];
  private readonly isBox: boolean;
  private readonly bounded = this.signals.estimated.map(({ port, start }) => ({
    lower: `${port}Lower`,
    upper: `${port}Upper`,
    start,
  }));
  private readonly spare: ModelPoint;
  private readonly corners: readonly Float64Array[];
  private readonly jacobians: {
    readonly along: { count: number } & Readonly<Record<'states' | 'inputs' | 'result', Float64Array>>;
  };

  constructor(params: NumericParams<typeof PARAMS>) {
    super(params);
    const { model, point } = this;
    const { own } = this.electrodes;
    this.ranges = RANGES.map((name) => {
      const ends = params[name] ?? [0, 1 / inRange(own.mean(point.states))];
      if (ends.length === 2 && ends[0] <= 1 && ends[1] >= 1) return ends.map((end) => end - 1);
      throw new InputError({ param: name, message: 'Give a range as [low, high], with 1 inside it.' });
    });
    this.isBox = params.combine === 'box';
    this.spare = model.initial();
    this.corners = [new Float64Array(model.outputs.length), new Float64Array(model.outputs.length)];
    const states = new Float64Array(COUNT * model.states.length);
    for (const place of own.places) states[place * COUNT + GUESS] = inRange(point.states[place]);
    const inputs = new Float64Array(COUNT * model.inputs.length);
    this.sensitivities = states;
    this.jacobians = { along: { count: COUNT, states, inputs, result: states.slice() } };
    Object.assign(this.state, { sensitivities: states, ranking: this.ranking, corners: this.corners });
  }

  /** To scale the diffusivity is to scale time, so its sensitivity is forced by the step's derivative by its length. */
  protected override advance(): boolean {
    const { model, point, spare, inputs, sensitivities, jacobians, period } = this;
    const { own, current } = this.electrodes;
    const { along } = jacobians;
    along.inputs[current * COUNT + INPUT_GAIN] = inputs[current];
    this.addToRanking();
    model.copy(point, spare);
    if (!model.step(spare, inputs, (1 + STRETCH) * period) || !model.step(point, inputs, period, jacobians))
      return false;
    for (const place of own.places) {
      for (let k = place * COUNT; k < (place + 1) * COUNT; k++) sensitivities[k] = along.result[k];
      sensitivities[place * COUNT + DIFFUSION] += (spare.states[place] - point.states[place]) / STRETCH;
    }
    this.addToRanking();
    return true;
  }

  protected override correct(innovation: number): void {
    const { sensitivities, gain } = this;
    const { own } = this.electrodes;
    super.correct(innovation);
    for (let k = 0; k < COUNT; k++) {
      const error = (k === INVERSION ? this.inversion.state.surface : 0) - own.surface(sensitivities, k, COUNT);
      for (const place of own.places) sensitivities[place * COUNT + k] += gain[place] * error;
    }
    // The boundary gain sets a gradient, so what it lets in grows with the diffusivity.
    own.addInflow(sensitivities, this.inflow, DIFFUSION, COUNT);
  }

  protected override write(tick: Tick): void {
    super.write(tick);
    const { outputs } = tick;
    const { corners, ranking } = this;
    this.evaluateBound(0);
    this.evaluateBound(1);
    for (const { lower, upper, start } of this.bounded) {
      for (let i = 0; i < outputs[lower].length; i++) {
        outputs[lower][i] = Math.min(corners[0][start + i], corners[1][start + i]);
        outputs[upper][i] = Math.max(corners[0][start + i], corners[1][start + i]);
      }
    }
    outputs.sensitivities.set(this.sensitivities);
    for (let k = 0; k < COUNT; k++) outputs.ranking[k] = ranking.totals[k] / (ranking.samples || 1);
  }

  /** At both ends of each step, which makes the trapezoidal rule. */
  private addToRanking(): void {
    const { ranking, sensitivities, electrodes } = this;
    ranking.samples++;
    for (let k = 0; k < COUNT; k++) ranking.totals[k] += Math.abs(electrodes.own.surface(sensitivities, k, COUNT));
  }

  /** The model's signals with every shell at its least (0) or its most (1). */
  private evaluateBound(side: 0 | 1): void {
    const { spare, sensitivities, ranges, electrodes } = this;
    this.model.copy(this.point, spare);
    for (const place of electrodes.own.places) {
      let value = spare.states[place];
      for (let k = 0; k < COUNT; k++) {
        const slope = sensitivities[place * COUNT + k];
        value += this.isBox && slope < 0 ? slope * ranges[k][1 - side] : Math.abs(slope) * ranges[k][side];
      }
      spare.states[place] = Math.min(Math.max(value, 0), 1);
    }
    electrodes.other.shiftTo(spare.states, electrodes.balance(electrodes.own.mean(spare.states)));
    this.evaluate(spare, this.corners[side]);
  }
}

export const intervalPdeObserver = defineBlock({
  type: 'interval-pde-observer',
  family: 'observers',
  doc: `A backstepping observer with bounds on its estimates, from ranges of what it assumes (Perez 2015).

Four sensitivity equations run beside it: by diffusivity, by the current's effect, by the inversion and by the first
guess. They are the observer's own, with its gains held. The bounds are of first order, so they are no guarantee.`,
  equations: [
    String.raw`S_i = \frac{\partial \hat x}{\partial \theta_i}`,
    String.raw`\hat x^\pm(r) = \hat x(r) \pm \sum_i \max_{\theta_i} \pm S_i(r) \, (\theta_i - 1)`,
  ],
  params: PARAMS,
  ports: (params) =>
    pdePorts(params, ({ estimated, shape }) => [
      ...estimated.flatMap(({ name, port, units }): [string, OutputPort][] => [
        [`${port}Lower`, { doc: `The least that \`${name}\` may be.`, unit: units[0], width: units.length }],
        [`${port}Upper`, { doc: 'The most that it may be.', unit: units[0], width: units.length }],
      ]),
      [
        'sensitivities',
        { doc: 'Four for each element of `state`, in the order of the ranges.', width: COUNT * shape.states.length },
      ],
      ['ranking', { doc: "The mean size so far of the surface's four sensitivities.", unit: '1', width: COUNT }],
    ]),
  sampled: ({ params }) => new IntervalObserver(params),
});
