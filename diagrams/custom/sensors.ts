import { defineBlock, math, param } from 'cellwire';

export const thermistor = defineBlock({
  type: 'thermistor',
  family: 'sensors',
  doc: 'An NTC thermistor, whose bead lags the temperature around it.',
  equations: ['\\tau \\dot T = T_\\mathrm{in} - T', 'R = R_{25} \\exp(B / T - B / 298.15)'],
  params: {
    nominal: param.number({ unit: 'Ohm', default: '10 kOhm', positive: true, doc: 'Its resistance at 25 degC.' }),
    beta: param.number({ unit: 'K', default: 3435, doc: 'The B value of its data sheet.' }),
    lag: param.number({ unit: 's', default: 8, positive: true, doc: "The bead's time constant." }),
  },
  ports: () => ({ inputs: { temperature: { unit: 'K' } }, outputs: { resistance: { unit: 'Ohm' } } }),
  continuous({ params: { nominal, beta, lag }, inputs, system }) {
    const bead = system.state('bead', { initial: inputs.temperature, unit: 'K' });
    system.derivative(bead, math`(${inputs.temperature} - ${bead}) / ${lag}`);
    return { resistance: math`${nominal} * exp(${beta} / ${bead} - ${beta} / 298.15)` };
  },
});

export const chargeCounter = defineBlock({
  type: 'charge-counter',
  family: 'sensors',
  doc: 'Adds up samples of the current, as firmware does.',
  params: { sampleTime: param.number({ unit: 's', default: 1, positive: true, doc: 'The time between samples.' }) },
  ports: () => ({ inputs: { current: { unit: 'A', read: 'update' } }, outputs: { charge: { unit: 'C' } } }),
  sampled({ params: { sampleTime } }) {
    const state = { charge: 0 };
    return {
      period: sampleTime,
      state,
      output({ outputs }) {
        outputs.charge[0] = state.charge;
      },
      update({ inputs }) {
        state.charge += inputs.current[0] * sampleTime;
      },
    };
  },
});
