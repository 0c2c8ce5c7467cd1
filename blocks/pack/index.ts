import type { BlockType } from '../../core/index.ts';
import { balancer } from './balancer.ts';
import { packCircuit } from './circuit.ts';
import { packCooling, packIsothermal } from './thermal.ts';
import { packTotals } from './totals.ts';

export const PACK_BLOCKS: readonly BlockType[] = [packCircuit, packIsothermal, packCooling, packTotals, balancer];
