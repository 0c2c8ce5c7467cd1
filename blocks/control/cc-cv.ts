import { defineBlock, math, param } from '../../core/index.ts';

export const ccCv = defineBlock({
  type: 'cc-cv',
  family: 'control',
  doc: `A constant-current, constant-voltage charger that regulates on a measured voltage.

The current moves towards its full value or the one that holds the voltage, whichever is gentler, so nothing winds up
and the voltage is approached from below. Behind a sampled sensor, keep the time constant at or above its sample time.`,
  equations: [String.raw`\tau \dot I = \operatorname{clamp}\left(\frac{V - V_{\max}}{R},\ -I_{\max} - I,\ -I\right)`],
  params: {
    current: param.number({
      unit: 'A',
      default: 'cell.oneC',
      positive: true,
      doc: 'The size of the constant current.',
    }),
    voltage: param.number({ unit: 'V', default: 'cell.maxVoltage', doc: 'The voltage to hold.' }),
    cutoff: param.number({
      unit: 'A',
      default: 0,
      min: 0,
      doc: 'The run ends when the current has tapered to this size. 0 never ends it.',
    }),
    timeConstant: param.number({ unit: 's', default: 1, positive: true, doc: 'How fast the current responds.' }),
    resistance: param.number({
      unit: 'Ohm',
      default: '0.15 V / cell.oneC',
      positive: true,
      doc: "A rough value of the cell's resistance, which sets the gain of the voltage loop.",
    }),
  },
  ports: () => ({
    inputs: { voltage: { unit: 'V', doc: "The cell's voltage." } },
    outputs: {
      current: { unit: 'A', doc: 'Negative, as it charges.' },
      activeLimit: {
        unit: '1',
        labels: ['none', 'current', 'voltage'],
        doc: '1 at constant current, 2 at constant voltage.',
      },
    },
  }),
  continuous({ params, inputs, system }) {
    const current = system.state('current', { initial: 0, unit: 'A', scale: params.current });
    const toVoltage = math`(${inputs.voltage} - ${params.voltage}) / ${params.resistance}`;
    const toCurrent = math`-${params.current} - ${current}`;
    system.derivative(current, math`clamp(${toVoltage}, ${toCurrent}, -${current}) / ${params.timeConstant}`);
    // The current that it is heading for, so that the soft start from zero does not count as a taper.
    const heading = math`-(${current} + ${toVoltage})`;
    system.whenever(math`${params.cutoff} > 0 && ${heading} < ${params.cutoff}`, { stop: 'charged' });
    return { current, activeLimit: math`1 + (${heading} < ${params.current})` };
  },
});
