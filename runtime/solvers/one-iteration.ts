import { type Dae, FROZEN_STATES } from './dae.ts';
import { Newton } from './newton.ts';

/**
 * Follows the constraints with one linear solve at each point, about the last values of the unknowns, as real-time
 * code does (Bartlett et al. 2016). At the start and after an event they are still solved in full.
 */
export class OneIteration extends Newton {
  constructor(private readonly target: Dae) {
    super(target);
  }

  override solveConstraints(iterations?: number): boolean {
    const { target: dae } = this;
    if (iterations !== undefined || !dae.system.hasUnknowns) return super.solveConstraints(iterations);
    const { vectors, at } = dae;
    dae.linearise();
    if (!dae.factor(FROZEN_STATES)) return false;
    vectors.term(1, at.f).maskedInto(at.rhs, at.zero, at.algebraic);
    dae.linear.solve();
    vectors.term(1, at.solution).maskedInto(at.y, at.y, at.algebraic);
    return true;
  }
}
