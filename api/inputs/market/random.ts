/** A repeatable stream: a Weyl sequence through the 32-bit finaliser of MurmurHash3. */
export class SeededRandom {
  #state: number;

  constructor(seed: number) {
    this.#state = mix(seed ^ mix(Math.floor(seed / 2 ** 32)));
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return ((mix(this.#state) >>> 0) + 0.5) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  /** Mean 0 and variance 1, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
