import { defineBlock, quote, type Tick, within } from '../../core/index.ts';
import { ExtendedFilter } from './filters/extended.ts';
import { fieldsOf, learnModel, usualTrials } from './models/learned.ts';
import { resolveTrials, trialsParam } from './models/trials.ts';
import { Observer } from './observer.ts';
import { type Setup, setUp } from './setup/index.ts';
import { namedValues } from './setup/named-values.ts';
import { ITERATIONS, OBSERVER_PARAMS, RANK } from './setup/params.ts';
import { observerPorts } from './setup/signals.ts';

// A learned step does not know how the model's parameters act on it.
const { parameters: _, ...SHARED_PARAMS } = OBSERVER_PARAMS;

class LearnedObserver extends Observer {
  constructor(
    filter: ExtendedFilter,
    setup: Setup,
    private readonly unstable: readonly string[],
  ) {
    super(filter, setup);
  }

  override start(tick: Tick): void {
    for (const name of this.unstable) {
      tick.warn(`The dynamics learned for ${quote(name)} are unstable. Give it another order, or richer trials.`);
    }
    super.start(tick);
  }
}

export const dmdEkf = defineBlock({
  type: 'dmd-ekf',
  family: 'observers',
  doc: `An extended Kalman filter on a few linear modes, learned from trials of its model (Moreno and Schaum 2023).

At the start of a run it runs the trials, and fits each vector of states by dynamic mode decomposition with control.
The model's own equations still give the outputs. It suits fields that are nearly linear, and driven by the inputs alone.`,
  equations: [String.raw`z_{k+1} = A z_k + B u_k, \quad x_k = x_0 + W z_k`],
  params: {
    ...SHARED_PARAMS,
    orders: namedValues('How many modes to keep of each vector of states, by name. By default 6.'),
    trials: trialsParam('The runs to learn from. By default, random pulses of up to 1C from three states of charge.'),
    iterations: ITERATIONS,
    rank: RANK,
  },
  ports: (params) => observerPorts({ ...params, parameters: [] }),
  sampled({ params }) {
    const unstable: string[] = [];
    const setup = setUp(
      { ...params, parameters: [] },
      {
        simplify(model, { initialInputs, sampleTime }) {
          const fields = within({ param: 'orders' }, () => fieldsOf(model, params.orders));
          const learned = within({ param: 'trials' }, () => {
            const given = resolveTrials(params.trials, model, initialInputs);
            return learnModel(
              model,
              fields,
              given.length > 0 ? given : usualTrials(model, initialInputs, sampleTime),
              sampleTime,
            );
          });
          unstable.push(...learned.unstable);
          return learned.model;
        },
      },
    );
    return new LearnedObserver(new ExtendedFilter(setup.process, params), setup, unstable);
  },
});
