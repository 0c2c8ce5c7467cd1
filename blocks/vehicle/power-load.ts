import { defineBlock, math, param } from '../../core/index.ts';
import { voltageForPower } from '../shared/power.ts';

export const powerLoad = defineBlock({
  type: 'power-load',
  family: 'vehicle',
  doc: `The current that draws a given power from a cell, or from each of a pack's equal cells.

It ends the run when a discharge reaches the lower cut-off, or a charge the upper.`,
  equations: ['n I V = P'],
  params: {
    cells: param.number({ doc: 'How many cells share the power.', unit: '1', default: 1, positive: true }),
    minVoltage: param.number({ doc: 'The lower cut-off.', unit: 'V', default: 'cell.minVoltage', optional: true }),
    maxVoltage: param.number({ doc: 'The upper cut-off.', unit: 'V', default: 'cell.maxVoltage', optional: true }),
  },
  ports: () => ({
    inputs: {
      power: { doc: 'Positive in a discharge.', unit: 'W' },
      voltage: { doc: "One cell's terminal voltage.", unit: 'V' },
    },
    outputs: { current: { doc: "One cell's current.", unit: 'A' } },
  }),
  continuous({ params: { cells, minVoltage, maxVoltage }, inputs: { power, voltage }, system }) {
    // Of the two currents that give a power, Newton's method finds the smaller from 0.
    const current = system.unknown('current', { guess: 0, unit: 'A' });
    system.constrain(
      math`${current} * ${minVoltage ? voltageForPower(voltage, minVoltage) : voltage} - ${power} / ${cells}`,
    );
    if (minVoltage) {
      system.whenever(math`${voltage} <= ${minVoltage} && ${power} > 0`, {
        stop: 'lower voltage cut-off',
        isLimit: true,
      });
    }
    if (maxVoltage) {
      system.whenever(math`${voltage} >= ${maxVoltage} && ${power} < 0`, {
        stop: 'upper voltage cut-off',
        isLimit: true,
      });
    }
    return { current };
  },
});
