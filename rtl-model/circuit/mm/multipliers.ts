import type { Design } from "../../spec/design/design.js";
import { numericsOf } from "../../spec/design/numerics.js";
import {
  bit,
  bits,
  concat,
  defineModule,
  fixed,
  float32,
  mux,
  onlyIf,
  type Signal,
  steady,
  vector,
} from "../../toolchain/hdl/index.js";
import { atLimit, convert, widenDrive } from "../common/arithmetic.js";
import { sizesOf } from "../common/sizes.js";

/** A float32 with another sign, and a size of 0 where `keep` is low. */
function withSign(value: Signal, negative: Signal, keep: Signal): Signal {
  return concat(negative, mux(keep, value.slice(0, 31), 0)).reinterpret(float32);
}

/** What a multiplier would make of x times 0, so that a design without one differs from it in no bit. */
function timesZero(x: Signal): Signal {
  return mux(atLimit(x), NaN, x.reinterpret(bits(32)).and(0x80000000).reinterpret(float32));
}

/** Clocks in which J meets x. A multiplexer needs one, and any more are for the new α, which the first sums would outrun. */
function productLatency(design: Design): number {
  const { mulLatency, addLatency, ramLatency, pc } = design;
  const { oneBit, discrete } = numericsOf(design);
  return oneBit || discrete ? Math.max(1, mulLatency - ramLatency - addLatency * Math.log2(pc)) : mulLatency;
}

/**
 * Multiplies a tile of J by `pc` positions. Lane c x pr + r is row r, column c. A tile a clock, with latency
 * `mulLatency`. A 1-bit J, or signs in place of positions, needs only multiplexers and one clock.
 */
export const Multipliers = defineModule(
  "multipliers",
  {
    latency: "any",
    inputs(design: Design) {
      const { coupling, positions, oneBit } = sizesOf(design);
      return { j_i: vector(design.pr * design.pc, coupling), x_i: positions, bipolar_i: onlyIf(oneBit, steady(bit)) };
    },
  },
  (m, design, { j_i, x_i, bipolar_i }) => {
    const { pr, pc, jBits } = design;
    const { product, isFixed, oneBit, discrete } = sizesOf(design);
    const forEachRow = (columns: Signal): Signal => columns.pickLanes(pr * pc, (lane) => Math.floor(lane / pr));

    const byOneBit = (): Signal => {
      const x = isFixed ? x_i.truncate(product) : widenDrive(design, x_i);
      const [negated, zero] = isFixed ? [x.neg().truncate(product), 0] : [x.neg(), timesZero(x)];
      return mux(j_i, forEachRow(x), forEachRow(mux(bipolar_i!, negated, zero)));
    };
    const couplings = (): Signal => (isFixed ? j_i.reinterpret(fixed(jBits, 0)) : convert(j_i, float32));
    const bySigns = (): Signal => {
      const [j, negative, nonZero] = [couplings(), forEachRow(x_i.isNegative()), forEachRow(x_i.bit(0))];
      if (!isFixed) return withSign(j, j.isNegative().xor(negative), nonZero);
      return mux(nonZero, mux(negative, j.neg(), j.extend(product)), 0);
    };

    const products = oneBit ? byOneBit() : discrete ? bySigns() : couplings().mul(forEachRow(widenDrive(design, x_i)));
    return { products_o: m.output("products_o", products.delay(productLatency(design))) };
  },
);
