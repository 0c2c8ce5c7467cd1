import type { Random } from '../../../core/random.ts';
import type { Candidate, Search } from './search.ts';

const BITS = 16;

interface Individual extends Candidate {
  readonly bits: Uint8Array;
}

/** Each gene is in Gray's code, in which neighbouring values are one flip apart. */
function decode(bits: Uint8Array): Float64Array {
  return Float64Array.from({ length: bits.length / BITS }, (_, gene) => {
    let value = 0;
    for (const bit of bits.subarray(gene * BITS, (gene + 1) * BITS)) value = 2 * value + (bit ^ (value & 1));
    return value / (2 ** BITS - 1);
  });
}

function tournament(parents: readonly Individual[], random: Random): Individual {
  const [a, b] = [0, 1].map(() => parents[Math.floor(random.uniform() * parents.length)]);
  return a.cost <= b.cost ? a : b;
}

/** Each has a chance in proportion to the inverse of its cost. */
function roulette(parents: readonly Individual[], random: Random): Individual {
  let left = random.uniform() * parents.reduce((total, { cost }) => total + 1 / cost, 0);
  for (const parent of parents) {
    left -= 1 / parent.cost;
    if (left < 0) return parent;
  }
  return tournament(parents, random);
}

/** A genetic algorithm (Goldberg 1989) from a random population, with two-point crossover. The best always survives. */
export const genetic: Search = function* (objective, start, options, random) {
  const length = start.length * BITS;
  const { population = 50, iterations = 100, crossover = 0.9, mutation = 1 / length, selection } = options;
  const choose = selection === 'roulette' ? roulette : tournament;
  const breed = (parents: readonly Individual[]): Uint8Array => {
    const child = choose(parents, random).bits.slice();
    if (random.uniform() < crossover) {
      const [from, to] = [0, 1].map(() => Math.floor(random.uniform() * (length + 1))).sort((a, b) => a - b);
      child.set(choose(parents, random).bits.subarray(from, to), from);
    }
    return child.map((bit) => bit ^ Number(random.uniform() < mutation));
  };

  let best: Individual = { bits: new Uint8Array(length), point: start, cost: Infinity };
  let parents: Individual[] = [];
  for (let iteration = 1; iteration <= iterations; iteration++) {
    const hasStock = best.cost < Infinity;
    const children = hasStock ? [best] : [];
    const known = new Map(parents.map((parent) => [parent.bits.join(''), parent.cost]));
    while (children.length < population) {
      const bits = hasStock ? breed(parents) : best.bits.map(() => Number(random.uniform() < 0.5));
      const point = decode(bits);
      const child = { bits, point, cost: known.get(bits.join('')) ?? objective.cost(point) };
      children.push(child);
      if (child.cost < best.cost) best = child;
      yield { best, iteration, fraction: (iteration - 1 + children.length / population) / iterations };
    }
    parents = children;
  }
  return true;
};
