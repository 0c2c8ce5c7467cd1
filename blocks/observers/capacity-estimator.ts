import { defineBlock, InputError, param } from '../../core/index.ts';
import { clockOf, SAMPLING } from '../shared/params.ts';

/** Readings are kept at this many levels of stoichiometry. */
const LEVELS = 500;
const EDGE = 1e-6;

/** Where a falling function of stoichiometry crosses zero, or the end of the range that comes nearest. */
function crossing(falling: (x: number) => number, high = 1 - EDGE): number {
  let low = EDGE;
  while (high - low > EDGE) {
    const middle = (low + high) / 2;
    if (falling(middle) > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

const potential = (doc: string, name: string) => param.function({ doc, args: ['x'], unit: 'V', default: name });

const wholeCapacity = (doc: string, electrode: string) => {
  const side = `cell.${electrode}`;
  const whole = `${side}.capacity / (${side}.maxStoichiometry - ${side}.minStoichiometry)`;
  return param.number({ doc, unit: 'C', positive: true, default: whole });
};

export const capacityEstimator = defineBlock({
  type: 'capacity-estimator',
  family: 'observers',
  doc: `Finds the capacity that is left after lithium is lost, from an estimate of the negative electrode (Bartlett 2016).

In a discharge from full, it reads the estimate where graphite's potential is steep, and counts charge back to the start.
That gives the lithium in the cell, and the open-circuit potentials give the window of each electrode. The outputs hold
from one discharge to the next.`,
  equations: [String.raw`x_0 = \hat x + q / Q_n, \quad C = (x_0 - x_f) \, Q_n`],
  params: {
    ...SAMPLING,
    initial: param.number({
      doc: 'The negative stoichiometry at full charge, until the first reading.',
      unit: '1',
      default: 'cell.negative.fullStoichiometry',
      min: 0,
      max: 1,
    }),
    steep: param.vector({
      doc: 'The best range to read in. The reading is halfway between its top and the lowest estimate, but within it.',
      unit: '1',
      default: [0.22, 0.35],
      min: 0,
      max: 1,
    }),
    shallow: param.number({
      doc: 'Where to read if that range is not reached.',
      unit: '1',
      default: 0.6,
      min: 0,
      max: 1,
    }),
    minVoltage: param.number({ doc: 'The rested voltage when empty.', unit: 'V', default: 'cell.minVoltage' }),
    maxVoltage: param.number({ doc: 'The rested voltage when full.', unit: 'V', default: 'cell.maxVoltage' }),
    negativeOcp: potential("The negative electrode's open-circuit potential.", 'cell.negative.ocp'),
    negativeCapacity: wholeCapacity('Its charge between stoichiometries 0 and 1.', 'negative'),
    positiveOcp: potential("The positive electrode's open-circuit potential.", 'cell.positive.ocp'),
    positiveCapacity: wholeCapacity('Its charge between stoichiometries 0 and 1.', 'positive'),
    blendOcp: potential('The potential of a second positive material.', 'cell.positive.ocp'),
    blendCapacity: param.number({ doc: 'Its charge between stoichiometries 0 and 1.', unit: 'C', default: 0, min: 0 }),
  },
  ports: () => ({
    inputs: {
      stoichiometry: { doc: "An observer's estimate of the negative electrode's mean stoichiometry.", unit: '1' },
      charge: { doc: 'The charge drawn since the cell was full. At 0 or below, a new discharge begins.', unit: 'C' },
    },
    outputs: {
      capacity: { doc: 'The charge between the two voltages.', unit: 'C' },
      negativeFull: { doc: 'The negative stoichiometry when full.', unit: '1' },
      negativeEmpty: { doc: 'The same when empty.', unit: '1' },
      positiveFull: { doc: 'The positive stoichiometry when full, over both materials.', unit: '1' },
      positiveEmpty: { doc: 'The same when empty.', unit: '1' },
      readAt: { doc: 'The stoichiometry at which the estimate was read; 0 before the first reading.', unit: '1' },
    },
  }),
  sampled({ params }) {
    const { steep, negativeCapacity, positiveCapacity, blendCapacity, negativeOcp } = params;
    if (steep.length !== 2 || steep[0] > steep[1]) {
      throw new InputError({ param: 'steep', message: 'Give a range as [low, high].' });
    }
    const levelOf = (x: number): number => Math.min(Math.max(Math.round(x * LEVELS), 0), LEVELS);
    // For each level that the estimate has fallen through, the stoichiometry at full charge that it then implied.
    const state = { implied: new Float64Array(LEVELS + 1), highest: -1, lowest: -1, read: -1 };

    /** The charge in the positive electrode, in a rested cell at this voltage. */
    const positiveCharge = (voltage: number, x: number): number => {
      const target = voltage + negativeOcp(x);
      const blend = blendCapacity && blendCapacity * crossing((y) => params.blendOcp(y) - target);
      return blend + positiveCapacity * crossing((y) => params.positiveOcp(y) - target);
    };
    const setWindows = (outputs: Readonly<Record<string, Float64Array>>, full: number): void => {
      const charged = positiveCharge(params.maxVoltage, full);
      const shortfall = (x: number): number =>
        charged + (full - x) * negativeCapacity - positiveCharge(params.minVoltage, x);
      const empty = crossing(shortfall, full);
      outputs.capacity[0] = (full - empty) * negativeCapacity;
      outputs.negativeFull[0] = full;
      outputs.negativeEmpty[0] = empty;
      outputs.positiveFull[0] = charged / (positiveCapacity + blendCapacity);
      outputs.positiveEmpty[0] = (charged + outputs.capacity[0]) / (positiveCapacity + blendCapacity);
    };
    return {
      ...clockOf(params),
      state,
      start: ({ outputs }) => setWindows(outputs, params.initial),
      output({ inputs, outputs }) {
        const x = inputs.stoichiometry[0];
        const charge = inputs.charge[0];
        if (!Number.isFinite(x + charge)) return;
        const level = levelOf(x);
        if (charge <= 0 || state.highest < 0) {
          state.highest = level;
          state.lowest = level + 1;
          state.read = -1;
        }
        while (state.lowest > level) state.implied[--state.lowest] = x + charge / negativeCapacity;
        const isDeep = state.lowest < levelOf(steep[1]);
        const halfway = Math.max(Math.round((state.lowest + levelOf(steep[1])) / 2), levelOf(steep[0]));
        const read = isDeep ? halfway : levelOf(params.shallow);
        if (read === state.read || read < state.lowest || read >= state.highest) return;
        state.read = read;
        outputs.readAt[0] = read / LEVELS;
        setWindows(outputs, Math.min(state.implied[read], 1 - EDGE));
      },
    };
  },
});
