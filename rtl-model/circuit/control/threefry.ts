import { bits, busIn, busOut, concat, defineModule, type Signal, vector } from "../../toolchain/hdl/index.js";

export const ROUNDS = 20;
const ROUNDS_PER_CLOCK = 2;
export const ROTATIONS = [13, 15, 26, 6, 17, 29, 16, 24];
export const KEY_PARITY = 0x1bd11bda;

export const THREEFRY_LATENCY = ROUNDS / ROUNDS_PER_CLOCK;

function rotateLeft(word: Signal, by: number): Signal {
  return concat(word.slice(0, 32 - by), word.slice(32 - by, by));
}

/**
 * Threefry-2x32 with 20 rounds (Salmon et al., SC 2011): 64 random bits from a key and a counter, with no multiplier
 * and no state. Latency 10; a counter a lane a clock. The key must hold still.
 */
export const Threefry = defineModule("threefry", (m, { lanes }: { readonly lanes: number }) => {
  const word = bits(32);
  const { key0, key1 } = busIn(m, { key0: word, key1: word });
  const { counter0, counter1 } = busIn(m, { counter0: vector(lanes, word), counter1: vector(lanes, word) });

  const keys = [key0, key1, key0.xor(key1).xor(KEY_PARITY)];
  let a = counter0.addWrap(key0.broadcast(lanes));
  let b = counter1.addWrap(key1.broadcast(lanes));
  for (let round = 1; round <= ROUNDS; round++) {
    a = a.addWrap(b);
    b = rotateLeft(b, ROTATIONS[(round - 1) % ROTATIONS.length]).xor(a);
    if (round % 4 === 0) {
      const injection = round / 4;
      a = a.addWrap(keys[injection % 3].broadcast(lanes));
      b = b.addWrap(keys[(injection + 1) % 3].addWrap(injection).broadcast(lanes));
    }
    if (round % ROUNDS_PER_CLOCK === 0) {
      a = m.register(`a${round}_q`, a, { reset: false });
      b = m.register(`b${round}_q`, b, { reset: false });
    }
  }
  return busOut(m, { random0: a, random1: b });
});
