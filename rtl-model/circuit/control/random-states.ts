import type { Design } from "../../spec/design/design.js";
import { bit, bits, busIn, busOut, defineModule, into, type Signal, signed } from "../../toolchain/hdl/index.js";
import { convert } from "../common/arithmetic.js";
import { deal, laneNumbers } from "../common/buses.js";
import { sizesOf } from "../common/sizes.js";
import { Threefry, THREEFRY_LATENCY } from "./threefry.js";

export const AMPLITUDE = 0.1;
export const RANDOM_BITS = 24;

/** Fixed point has the float32 values to convert. */
function conversionLatency({ format, mulLatency }: Design): number {
  return format === "fixed" ? mulLatency : 0;
}

export function randomStatesLatency(design: Design): number {
  return THREEFRY_LATENCY + 1 + design.mulLatency + conversionLatency(design);
}

/**
 * Initial x and p, uniform within ±0.1, for `teLanes` spins a clock from spin `index_i` x `teLanes`. The generator's
 * key is the seed and its counter is (spin, run), so the values do not depend on the design or on earlier runs,
 * but for their rounding. aSB starts with x = 0 and GbSB with p = 0.
 */
export const RandomStates = defineModule("random_states", (m, design: Design) => {
  const { teLanes, teVector, beats, seedIndex, state, hasWalls, chaotic } = sizesOf(design);
  const word = bits(32);
  const { valid, last, index, run } = busIn(m, { valid: bit, last: bit, index: seedIndex, run: word });
  const { key0, key1 } = busIn(m, { key0: word, key1: word });

  const numbers = laneNumbers(m, teLanes, word);
  const spins = m.wire("spins", index.extend(word).shl(Math.log2(teLanes)).broadcast(teLanes).or(numbers));
  const counters = { counter0: spins, counter1: run.broadcast(teLanes) };
  const { random0, random1 } = m.instance("threefry", Threefry, { lanes: teLanes }, into({ key0, key1, ...counters }));

  // Odd codes lie symmetrically about 0 and leave out 0 itself, where an oscillator with no field would stay.
  const uniform = (random: Signal): Signal => {
    const code = random
      .slice(32 - RANDOM_BITS, RANDOM_BITS)
      .or(1)
      .reinterpret(signed(RANDOM_BITS));
    const value = code
      .toFloat()
      .delay(1)
      .mul(AMPLITUDE / 2 ** (RANDOM_BITS - 1));
    if (state.kind === "float") return convert(value, state).delay(design.mulLatency);
    return convert(value.delay(design.mulLatency), state).delay(conversionLatency(design));
  };
  const latency = randomStatesLatency(design);
  return busOut(m, {
    valid: valid.delay(latency, { reset: true }),
    done: valid.and(last).delay(latency, { reset: true }),
    ...deal(design, index.delay(latency), beats),
    data: hasWalls ? uniform(random0) : m.constant(teVector, 0),
    momenta: chaotic ? m.constant(teVector, 0) : uniform(random1),
  });
});
