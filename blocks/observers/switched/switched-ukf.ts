import { defineBlock, param } from '../../../core/index.ts';
import { OBSERVER_PARAMS, type SignalParams } from '../setup/params.ts';
import { resolveSignals, type Signals } from '../setup/signals.ts';
import { SwitchedObserver } from './switched-observer.ts';

const ELECTRODES = ['none', 'negative', 'positive'] as const;

const { model, sampleTime, offset, timing, inputs, estimated } = OBSERVER_PARAMS;

const signalsOf = (params: Pick<SignalParams, 'model' | 'timing' | 'inputs' | 'estimated'>): Signals =>
  resolveSignals({ ...params, measured: ['voltage'], conserved: [], parameters: [], maxStep: undefined });

export const switchedUkf = defineBlock({
  type: 'switched-ukf',
  family: 'observers',
  doc: `An observer whose errors leave the anode potential too low, never too high (Ringbeck et al. 2020).

Each electrode has a small unscented filter on its particles' outer shells. A voltage above the model's is put down to
the negative electrode, one below it to the positive, so a correction only ever raises a surface; the idle filter is
reset. The lithium comes from the particle's own core, so the state of charge is counted and never corrected.`,
  equations: [String.raw`\Delta x_{\text{surface}} = \max\left(0,\ P_{xV} P_{VV}^{-1} (V - \hat V)\right)`],
  params: {
    model: { ...model, options: ['cell/spm', 'cell/spme', 'cell/dfn'] },
    sampleTime,
    offset,
    timing,
    inputs,
    estimated,
    electrodes: param.choice({
      options: ['switched', 'positive', 'negative'],
      default: 'switched',
      doc: 'Which filter acts. One alone corrects in both directions, as an ordinary filter does.',
    }),
    measurementNoise: param.number({
      unit: 'V',
      default: '1 mV',
      positive: true,
      doc: "The voltage's standard deviation.",
    }),
    surfaceNoise: param.number({
      unit: '1',
      default: 0.03,
      positive: true,
      doc: "How far an outer shell's stoichiometry may wander in a sample.",
    }),
    kappa: param.number({ default: 2, min: 0, doc: 'The spread of the sigma points.' }),
    negativeParticle: param.text({ default: 'negativeParticle', doc: 'The particle block in the model.' }),
    positiveParticle: param.text({ default: 'positiveParticle', doc: 'The particle block in the model.' }),
  },
  ports(params) {
    const signals = signalsOf(params);
    const width = signals.shape.states.length;
    const portsOf = (spans: Signals['inputs'], describe: (name: string) => object) =>
      spans.map(({ name, port, units }) => [port, { unit: units[0], width: units.length, ...describe(name) }]);
    const read = (name: string) => ({
      doc: `The plant's \`${name}\`. NaN is skipped.`,
      read: params.timing === 'predicted' ? 'update' : 'now',
    });
    return {
      inputs: Object.fromEntries(portsOf([...signals.inputs, ...signals.measured], read)),
      outputs: {
        ...Object.fromEntries(portsOf(signals.estimated, (name) => ({ doc: `The estimate of \`${name}\`.` }))),
        state: { width, doc: "The model's whole state, for a controller on the same model." },
        correction: { width, doc: 'What the latest reading added to the state.' },
        electrode: { unit: '1', labels: ELECTRODES, doc: 'The filter that acted: 0 none, 1 negative, 2 positive.' },
      },
    };
  },
  sampled: ({ params }) => new SwitchedObserver(params, signalsOf(params)),
});
