import { defineBlock, type ModelPoint, type NumericParams, param, type Tick } from '../../../core/index.ts';
import { LeastSquares } from '../least-squares.ts';
import { DiffusionIdentifier } from './diffusion-identifier.ts';
import { PDE_PARAMS, pdePorts } from './params.ts';
import { SurfaceObserver } from './surface-observer.ts';

const factor = (doc: string) => param.number({ doc, default: 1, min: 0.1, max: 10 });
const adaptation = (what: string, value: number | string) =>
  param.number({ doc: `The first gain of the least squares for ${what}. With 0 it is held.`, default: value, min: 0 });

const PARAMS = {
  ...PDE_PARAMS,
  inversion: { ...PDE_PARAMS.inversion, default: 'newton' },
  diffusion: factor("The first guess of the particle's diffusivity, over the model's."),
  inputGain: factor("The first guess of the surface gradient that a current makes, over the model's."),
  resistance: param.number({
    doc: 'The first guess of a resistance in series with the model.',
    unit: 'Ohm',
    default: 0,
  }),
  diffusionAdaptation: adaptation('`diffusion` and `inputGain`, with time in units of R^2/D', 1e4),
  lithiumAdaptation: adaptation('`lithium`, in 1/(V2 s)', 1e-4),
  resistanceAdaptation: adaptation('`resistance`, in 1/(A2 s)', '0.01 / cell.oneC ^ 2'),
  filterPole: param.number({
    doc: 'The double pole of the filters that `diffusion` is found through, in units of D/R^2.',
    default: -10,
    max: -0.01,
  }),
  normalisation: param.number({
    doc: "Each sample's weight is 1 over 1 plus this times its squared regressors.",
    default: 0.01,
    min: 0,
  }),
};

/** The lithium stays within this factor of the model's, either way. */
const WIDEST_LITHIUM = 2;

class AdaptiveObserver extends SurfaceObserver {
  private readonly identifier: DiffusionIdentifier;
  /** Fits the lithium and the resistance to the readings. */
  private readonly health: LeastSquares;
  private readonly regressors = new Float64Array(2);
  private readonly scaled: ModelPoint;
  private readonly scaledInputs: Float64Array;
  private readonly normalisation: number;
  /** The current that counts as large. */
  private readonly oneC: number;

  constructor(params: NumericParams<typeof PARAMS>) {
    super(params);
    const { lithium, resistance, lithiumAdaptation, resistanceAdaptation } = params;
    this.identifier = new DiffusionIdentifier(params);
    this.health = new LeastSquares([lithium, resistance], [lithiumAdaptation, resistanceAdaptation].map(Math.sqrt));
    this.curve.state.resistance = resistance;
    this.scaled = this.model.initial();
    this.scaledInputs = this.inputs.slice();
    this.normalisation = params.normalisation;
    this.oneC = this.model.value('cell.oneC') ?? 1;
    Object.assign(this.state, { identifier: this.identifier.state, health: this.health.state });
  }

  /** To scale the particle's diffusivity is to scale its time, so its step is the model's, under another clock and current. */
  protected override advance(): boolean {
    const { model, point, scaled, scaledInputs, electrodes, period } = this;
    const { diffusion, inputGain } = this.identifier.factors;
    const { drift, diffusionRate } = electrodes.state.own;
    this.identifier.advance(-drift / (3 * diffusionRate), diffusionRate * period);
    model.copy(point, scaled);
    scaledInputs.set(this.inputs);
    scaledInputs[electrodes.current] *= inputGain;
    if (!model.step(scaled, scaledInputs, diffusion * period) || !super.advance()) return false;
    for (const place of electrodes.own.places) point.states[place] = scaled.states[place];
    this.rebalance();
    return true;
  }

  protected override diffusionRate(): number {
    return this.identifier.factors.diffusion * super.diffusionRate();
  }

  protected override correct(innovation: number): void {
    const { electrodes, curve, health, regressors, period } = this;
    const { surface } = this.inversion.state;
    const explained = curve.at(surface);
    // At the observer's surface: at the inverted one there would be no error to learn from.
    curve.at(electrodes.own.surface(this.point.states));
    regressors[0] = curve.slopeByOther * electrodes.inventory;
    regressors[1] = -this.inputs[electrodes.current];
    const size = regressors[0] ** 2 + (regressors[1] / this.oneC) ** 2;
    health.correct(regressors, innovation, (1 + this.normalisation * size) / period);
    health.weights[0] = Math.min(Math.max(health.weights[0], 1 / WIDEST_LITHIUM), WIDEST_LITHIUM);
    electrodes.state.lithium = health.weights[0];
    curve.state.resistance = health.weights[1];

    super.correct(innovation);
    this.rebalance();
    if (!this.inversion.isSettled()) {
      this.identifier.interrupt();
      return;
    }
    this.identifier.take(surface, electrodes.state.own.diffusionRate * period);
    // The new lithium and resistance move the inverted surface, which must not be taken for diffusion.
    curve.aim(this.point, this.inputs);
    const moved = curve.solve(explained, surface) - surface;
    if (!Number.isNaN(moved)) this.identifier.shift(moved);
  }

  protected override write(tick: Tick): void {
    super.write(tick);
    const { outputs } = tick;
    outputs.diffusion[0] = this.identifier.factors.diffusion;
    outputs.inputGain[0] = this.identifier.factors.inputGain;
    outputs.lithium[0] = this.electrodes.state.lithium;
    outputs.resistance[0] = this.curve.state.resistance;
  }

  private rebalance(): void {
    const { electrodes, point } = this;
    electrodes.other.shiftTo(point.states, electrodes.balance(electrodes.own.mean(point.states)));
  }
}

export const adaptivePdeObserver = defineBlock({
  type: 'adaptive-pde-observer',
  family: 'observers',
  doc: `A backstepping observer that learns its particle's diffusion and the cell's health as it goes (Moura 2014).

Four parts run at once: the inversion, the observer, least squares for diffusion on a Pade model of the inverted surface,
and least squares for lithium and resistance on the voltage's error. It needs a varied current over a good part of the
range of charge. Take \`diffusion\` as a rough figure: the Pade model biases it by 20% or more.`,
  equations: [
    String.raw`\frac{\partial \hat x}{\partial t} = \varepsilon d \, \nabla^2 \hat x + p(r) \, e`,
    String.raw`\frac{\partial \hat x}{\partial r}(1) = -q \rho I + p_0 e`,
    String.raw`\dot\theta = \frac{P \varphi \, (y - \theta^\top \varphi)}{m^2}, \quad \dot P = -\frac{P \varphi \varphi^\top P}{m^2}`,
    String.raw`m^2 = 1 + \gamma \, \varphi^\top \varphi`,
  ],
  params: PARAMS,
  ports: (params) =>
    pdePorts(params, () => [
      ['diffusion', { doc: "The particle's diffusivity, over the model's.", unit: '1' }],
      ['inputGain', { doc: "The surface gradient that a current makes, over the model's.", unit: '1' }],
      ['lithium', { doc: "The lithium in both particles, over the model's.", unit: '1' }],
      ['resistance', { doc: 'The resistance in series with the model.', unit: 'Ohm' }],
    ]),
  sampled: ({ params }) => new AdaptiveObserver(params),
});
