import { type Candidate, intoCube, type Search } from './search.ts';

/** The constriction of Clerc and Kennedy (2002). */
const INERTIA = 0.7298;
const PULL = 1.4962;

/** A particle swarm (Kennedy and Eberhart 1995) from random places. A particle that meets a bound stops there. */
export const swarm: Search = function* (objective, start, { population = 30, iterations = 50 }, random) {
  let best: Candidate = { point: start, cost: Infinity };
  const anywhere = (): Float64Array => start.map(() => random.uniform());
  const particles = Array.from({ length: population }, () => {
    const point = anywhere();
    return { point, velocity: point.map((x) => (random.uniform() - x) / 2), own: { point, cost: Infinity } };
  });

  const move = ({ point, velocity, own }: (typeof particles)[number]): Float64Array =>
    point.map((x, i) => {
      // One that has never been solved has no place of its own to go back to.
      const home = own.cost < Infinity ? own.point[i] - x : 0;
      const pull = random.uniform() * home + random.uniform() * (best.point[i] - x);
      const free = x + INERTIA * velocity[i] + PULL * pull;
      velocity[i] = free === intoCube(free) ? free - x : 0;
      return intoCube(free);
    });

  for (let iteration = 1; iteration <= iterations; iteration++) {
    for (const [k, particle] of particles.entries()) {
      if (iteration > 1) particle.point = best.cost < Infinity ? move(particle) : anywhere();
      const candidate = { point: particle.point, cost: objective.cost(particle.point) };
      if (candidate.cost < particle.own.cost) particle.own = candidate;
      if (candidate.cost < best.cost) best = candidate;
      yield { best, iteration, fraction: (iteration - 1 + (k + 1) / population) / iterations };
    }
  }
  return true;
};
