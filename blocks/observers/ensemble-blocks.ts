import { createRandom, defineBlock, InputError, param } from '../../core/index.ts';
import { seedParam } from '../shared/params.ts';
import { ENSEMBLE_UPDATES, EnsembleFilter } from './filters/ensemble.ts';
import { withFirstCorrection } from './filters/hand-over.ts';
import { ParticleFilter } from './filters/particle.ts';
import { Observer } from './observer.ts';
import { setUp } from './setup/index.ts';
import { FIRST_CORRECTION, OBSERVER_PARAMS } from './setup/params.ts';
import { observerPorts } from './setup/signals.ts';

const MOST_MEMBERS = 20_000;

export const enkf = defineBlock({
  type: 'enkf',
  family: 'observers',
  doc: `An ensemble Kalman filter: copies of the model, whose spread is the covariance.

The members start evenly spread over \`initialDeviation\`, and it needs more of them than there are directions in which
it can be wrong.`,
  equations: [String.raw`K = \operatorname{cov}(x, y) \, (\operatorname{cov}(y, y) + R)^{-1}`],
  params: {
    ...OBSERVER_PARAMS,
    members: param.integer({ doc: 'How many copies to run.', default: 30, min: 3, max: MOST_MEMBERS }),
    update: param.choice({
      doc:
        '`square-root` gives the members the exact Kalman mean and covariance (the SEIK filter). `perturbed` gives each ' +
        'its own noisy reading. `dual` does that for the parameters, steps again, and then for the states (Wang 2021).',
      options: ENSEMBLE_UPDATES,
      default: 'square-root',
    }),
    adaptProcessNoise: param.boolean({
      doc: "Add each correction to the next sample's process noise (Li 2021).",
      default: false,
    }),
    firstCorrection: FIRST_CORRECTION,
    seed: seedParam,
  },
  ports(params) {
    if (params.update === 'dual' && params.parameters.length === 0) {
      throw new InputError({ param: 'parameters', message: 'A dual update needs a parameter to estimate.' });
    }
    return observerPorts(params);
  },
  sampled({ params, path }) {
    const setup = setUp(params);
    const filter = new EnsembleFilter(setup.process, params, createRandom(params.seed, path));
    return new Observer(withFirstCorrection(setup.process, filter, params), setup);
  },
});

export const particleFilter = defineBlock({
  type: 'particle-filter',
  family: 'observers',
  doc: `A particle filter: copies of the model, weighted by how well they explain the readings.

The only observer here whose belief need not be normal, as on a flat open-circuit voltage with steps in it. It is also
the dearest.`,
  equations: [String.raw`w_i \propto w_i \exp\left(-\tfrac12 (y - y_i)^\top R^{-1} (y - y_i)\right)`],
  params: {
    ...OBSERVER_PARAMS,
    particles: param.integer({ doc: 'How many copies to run.', default: 200, min: 3, max: MOST_MEMBERS }),
    resampleBelow: param.number({
      doc: 'Draw the particles again when their effective number falls below this part of them.',
      default: 0.5,
      min: 0,
      max: 1,
    }),
    bandwidth: param.number({
      doc: 'The part of their spread that is then drawn afresh, to part twins. With 0 it is the bootstrap filter.',
      default: 0.5,
      min: 0,
      max: 1,
    }),
    seed: seedParam,
  },
  ports: (params) => observerPorts(params),
  sampled({ params, path }) {
    const setup = setUp(params);
    return new Observer(new ParticleFilter(setup.process, params, createRandom(params.seed, path)), setup);
  },
});
