import type { Observable } from 'rxjs';
import { InputError, SolverError } from '../../../core/problems.ts';
import { createRandom } from '../../../core/random.ts';
import { paced } from '../paced.ts';
import type { Candidate } from '../search/search.ts';
import type { Subject } from '../subject.ts';
import type { FitEvent, FitOptions } from './api.ts';
import type { Ledger } from './misfit.ts';
import { paramsOf, report } from './report.ts';
import { describeSetup, setUp } from './setup.ts';
import { planLegs } from './stages.ts';
import type { Variable } from './variables.ts';

function nothingSolved({ firstFailure }: Ledger): Error {
  const hint = 'No values that the fit tried could be solved: check the bounds, and that the diagram runs.';
  if (firstFailure instanceof SolverError) return new SolverError(firstFailure.time, { ...firstFailure.problem, hint });
  return new InputError(firstFailure?.problems.map((problem) => ({ hint, ...problem })) ?? hint);
}

function* work(subject: Subject, options: FitOptions): Generator<FitEvent> {
  const setup = setUp(subject, options);
  const { ledger } = setup;
  const legs = planLegs(setup, options);
  for (const message of describeSetup(setup, options)) yield { type: 'note', message };

  const searched = new Set<Variable>();
  let converged = true;
  for (const [index, { search, options: settings, misfit }] of legs.entries()) {
    const { point, variables } = misfit;
    // A search from random points may not undo what an earlier one has found.
    const mustImprove = variables.some((variable) => searched.has(variable)) || settings.iterations === 0;
    let best: Candidate = { point, cost: mustImprove ? misfit.cost(point) : Infinity };
    const steps = search(misfit, point, settings, createRandom(settings.seed ?? 0, `search ${index}`));
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      const { iteration, fraction } = step.value;
      if (step.value.best.cost < best.cost) {
        best = step.value.best;
        misfit.adopt(best.point);
      }
      yield {
        type: 'progress',
        search: index,
        searches: legs.length,
        iteration,
        evaluations: ledger.evaluations,
        cost: best.cost,
        params: paramsOf(setup),
        fraction: fraction === undefined ? undefined : (index + fraction) / legs.length,
      };
    }
    if (best.cost === Infinity) throw nothingSolved(ledger);
    converged &&= step.value;
    for (const variable of variables) searched.add(variable);
  }
  yield { type: 'done', result: report(setup, converged) };
}

/** Fits a diagram's parameters to data. Unsubscribing cancels it. */
export const fit = (subject: Subject, options: FitOptions): Observable<FitEvent> => paced(() => work(subject, options));
