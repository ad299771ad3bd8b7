import type { Design } from "../../spec/design/design.js";
import { FIXED_RATE } from "../../spec/design/numerics.js";
import {
  bit,
  bits,
  bitsFor,
  busOut,
  concat,
  defineModule,
  float32,
  mux,
  type Signal,
  steady,
} from "../../toolchain/hdl/index.js";
import { convert } from "../common/arithmetic.js";
import { STEP } from "../common/buses.js";
import { teSizesOf } from "../common/sizes.js";
import { leastLambda } from "./loop.js";

/** The quotient is worked out to one bit more than is kept, which makes its length a power of two. */
const QUOTIENT = bits(FIXED_RATE.width);
const REMAINDER = bits(STEP.width + 1);

/**
 * GbSB's rate, 1 / (steps left): `slope_i` in a run's first step, and then the quotient, rounded down to 30 fraction
 * bits, that long division has found during the step before. It divides by as few bits a clock as a step leaves time for.
 */
export const ChaosRamp = defineModule(
  "chaos_ramp",
  {
    latency: "settling",
    inputs: () => ({
      slope_i: steady(float32),
      step_i: STEP,
      steps_i: steady(STEP),
      written_back_i: bit,
      step_ends_i: bit,
    }),
  },
  (m, design: Design, { slope_i, step_i, steps_i, written_back_i, step_ends_i }) => {
    const { control } = teSizesOf(design);
    const clocks = Math.min(QUOTIENT.width, 2 ** Math.floor(Math.log2(leastLambda(m, design) - 2)));

    const divisor_q = m.register("divisor_q", steps_i.addWrap(step_i.not()).extend(REMAINDER));
    const restart = written_back_i.delay(1, { reset: true });
    const left_q = m.register("left_q", bitsFor(clocks));
    const [remainder_q, quotient_q] = [m.register("remainder_q", REMAINDER), m.register("quotient_q", QUOTIENT)];
    let [remainder, quotient]: Signal[] = [remainder_q, quotient_q];
    for (let digit = 0; digit < QUOTIENT.width / clocks; digit++) {
      const difference = remainder.sub(divisor_q);
      const goesIn = difference.isNegative().not();
      remainder = mux(goesIn, difference.slice(0, REMAINDER.width), remainder).shl(1);
      quotient = concat(quotient.slice(0, QUOTIENT.width - 1), goesIn);
    }
    const dividing = left_q.ne(0);
    left_q.next(mux(restart, clocks, left_q.subWrap(1)), restart.or(dividing));
    remainder_q.next(mux(restart, 1, remainder), restart.or(dividing));
    quotient_q.next(quotient, dividing);

    const rate_q = m.register("rate_q", quotient_q.shr(1).reinterpret(FIXED_RATE), { enable: step_ends_i });
    const first_step = m.register("first_step_q", step_i.eq(0));
    const settled = (value: Signal): Signal => convert(value, control).delay(design.mulLatency);
    m.assert("divided_in_time", dividing.not(), { when: step_ends_i });
    return busOut(m, { rate: mux(first_step, settled(slope_i), settled(rate_q)), first_step });
  },
);
