import { InputError, type NumericParams, type OutputPort, type Ports, param } from '../../../core/index.ts';
import { OBSERVER_PARAMS, type SignalParams } from '../setup/params.ts';
import { collectPorts, inputPorts, resolveSignals, type Signals } from '../setup/signals.ts';
import { INVERSIONS } from './inversion.ts';
import { OTHER_SURFACES } from './reading-curve.ts';
import { particlePath } from './sphere.ts';

const { model, sampleTime, offset, timing, maxStep, inputs, measured, estimated, initialInputs } = OBSERVER_PARAMS;

/** The parameters of every PDE observer. */
export const PDE_PARAMS = {
  model: {
    ...model,
    doc: 'A single-particle model, whose particles are named `negativeParticle` and `positiveParticle`. Its initial state is the first guess.',
    options: ['cell/spm', 'cell/spme'],
  },
  sampleTime,
  offset,
  timing,
  maxStep,
  inputs,
  measured,
  estimated,
  initialInputs,
  electrode: param.choice({
    doc: 'Whose particle is corrected. The other holds the rest of the lithium.',
    options: ['negative', 'positive'],
    default: 'negative',
  }),
  lambda: param.number({
    doc:
      'What the gains add to the rate of every mode of the error, in units of the first D/R^2. ' +
      'By default, what makes it die away in 200 s, but from -20 to -1.',
    optional: true,
    min: -40,
    max: 0,
  }),
  otherSurface: param.choice({
    doc:
      "The other electrode's surface, while a reading is inverted: from the lithium balance and a `polynomial` profile " +
      'in both (Tang 2017), from the balance as if both were in `equilibrium` (Moura 2014), or as `estimated` (Moura 2015).',
    options: OTHER_SURFACES,
    default: 'polynomial',
  }),
  inversion: param.choice({
    doc: 'How a reading becomes a surface stoichiometry: as the `root`, by a `newton` flow on filtered signals, or down the `gradient` of its squared error.',
    options: INVERSIONS,
    default: 'root',
  }),
  newtonRate: param.number({
    doc: "How fast the Newton flow's residual dies away.",
    unit: '1/s',
    default: 0.2,
    positive: true,
  }),
  filterTime: param.number({ doc: "The lag of the Newton flow's filters.", unit: 's', default: 2, positive: true }),
  gradientGain: param.number({
    doc: "The gradient's gain, by stoichiometry. Times the square of the curve's slope, it is the inversion's rate.",
    unit: '1/(V2 s)',
    default: 0.04,
    positive: true,
  }),
  lithium: param.number({ doc: "The lithium in both particles, over the model's own.", default: 1, positive: true }),
};

export type PdeParams = NumericParams<typeof PDE_PARAMS>;

type PortParams = Omit<SignalParams, 'conserved' | 'parameters'>;

export function pdeSignals(params: PortParams): Signals {
  const signals = resolveSignals({ ...params, conserved: [], parameters: [] });
  if (signals.measured.flatMap(({ units }) => units).length > 1) {
    throw new InputError({ param: 'measured', message: 'A PDE observer inverts one scalar signal.' });
  }
  particlePath(signals.shape, 'negative');
  particlePath(signals.shape, 'positive');
  return signals;
}

export function pdePorts(
  params: PortParams,
  more: (signals: Signals) => [string, OutputPort][] = () => [],
): Required<Ports> {
  const signals = pdeSignals(params);
  return {
    inputs: inputPorts(signals, params.timing),
    outputs: collectPorts<OutputPort>([
      ...signals.estimated.map(({ name, port, units }): [string, OutputPort] => [
        port,
        { doc: `The estimate of \`${name}\`.`, unit: units[0], width: units.length },
      ]),
      [
        'state',
        { doc: "The model's whole state, for a controller on the same model.", width: signals.shape.states.length },
      ],
      ['invertedSurface', { doc: 'The surface stoichiometry that the latest reading stands for.', unit: '1' }],
      [
        'innovation',
        { doc: 'The latest reading less its prediction; 0 if it was missing.', unit: signals.measured[0].units[0] },
      ],
      ...more(signals),
    ]),
  };
}
