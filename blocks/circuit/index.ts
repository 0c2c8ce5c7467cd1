import { rcPairs, resistor } from './impedance.ts';
import { coulombCounter, hysteresis, voltageSource } from './source.ts';

export const CIRCUIT_BLOCKS = [coulombCounter, voltageSource, resistor, rcPairs, hysteresis];
