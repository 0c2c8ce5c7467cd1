import { math, type Operand, type Signal } from '../../core/index.ts';

/**
 * The voltage to divide a power by. No current gives a power beyond a cell's peak; with this floor one still exists,
 * at a voltage below the cut-off, so the run ends on that limit and does not fail.
 */
export const voltageForPower = (voltage: Signal, cutOff: Operand): Signal => math`max(${voltage}, 0.9 * ${cutOff})`;
