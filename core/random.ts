/** A seeded stream of random numbers. */
export interface Random {
  /** All that changes. Put it in a sampled block's `state`, and a restored run draws the same numbers again. */
  readonly state: Uint32Array;
  /** In [0, 1), with 53 random bits. */
  uniform(): number;
  /** With mean 0 and standard deviation 1. */
  normal(): number;
}

const GOLDEN_RATIO = 0x9e3779b9;

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** MurmurHash3's finaliser: each bit of the word flips about half of the result's. */
function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/**
 * The generator xoshiro128** (Blackman and Vigna, 2021). One seed gives unrelated numbers for each `stream`, so blocks
 * that pass their path never share their noise.
 */
export function createRandom(seed: number, stream = ''): Random {
  const key = `${seed}:${stream}`;
  const state = new Uint32Array(4).map((_, lane) => {
    let hash = Math.imul(lane + 1, GOLDEN_RATIO);
    for (let i = 0; i < key.length; i++) hash = scramble(hash + key.charCodeAt(i));
    return hash || GOLDEN_RATIO;
  });

  const nextWord = (): number => {
    const word = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return word;
  };
  const uniform = (): number => ((nextWord() >>> 5) * 2 ** 26 + (nextWord() >>> 6)) / 2 ** 53;
  // Box and Muller's second value is dropped, so that `state` is the whole state.
  const normal = (): number => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { state, uniform, normal };
}
