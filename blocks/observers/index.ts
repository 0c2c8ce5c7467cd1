import type { BlockType } from '../../core/index.ts';
import { capacityEstimator } from './capacity-estimator.ts';
import { enkf, particleFilter } from './ensemble-blocks.ts';
import { cdkf, ekf, kalman, luenberger, ukf } from './kalman-blocks.ts';
import { dmdEkf } from './learned-ekf.ts';
import { adaptivePdeObserver } from './pde/adaptive.ts';
import { intervalPdeObserver } from './pde/interval.ts';
import { pdeObserver } from './pde/pde-observer.ts';
import { rls } from './rls.ts';
import { semiSeparableEkf } from './semi-separable/block.ts';
import { smoother } from './smoother.ts';
import { switchedUkf } from './switched/switched-ukf.ts';

// biome-ignore format: one block to a line
export const OBSERVER_BLOCKS: readonly BlockType[] = [
  ekf,
  ukf,
  cdkf,
  enkf,
  particleFilter,
  kalman,
  luenberger,
  smoother,
  switchedUkf,
  dmdEkf,
  semiSeparableEkf,
  pdeObserver,
  adaptivePdeObserver,
  intervalPdeObserver,
  rls,
  capacityEstimator,
];
