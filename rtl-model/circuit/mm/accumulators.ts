import type { Design } from "../../spec/design/design.js";
import { bit, defineModule, mux, validBit, vector } from "../../toolchain/hdl/index.js";
import { sizesOf } from "../common/sizes.js";

/**
 * Adds up each row's terms in order of arrival, one a clock, as a DSP block in accumulate mode does: only the last
 * of its `addLatency` stages is in the loop. `sums_o` takes a pass's totals `addLatency` + 1 clocks after its last
 * term and holds them until the next pass ends.
 */
export const Accumulators = defineModule(
  "accumulators",
  {
    latency: "any",
    inputs: (design: Design) => ({
      valid_i: validBit,
      first_i: bit,
      last_i: bit,
      terms_i: vector(design.pr, sizesOf(design).term),
    }),
  },
  (m, design, { valid_i, first_i, last_i, terms_i }) => {
    const { addLatency } = design;
    const { sum, isFixed } = sizesOf(design);

    const terms = (isFixed ? terms_i.extend(sum) : terms_i).delay(addLatency - 1);
    const total_q = m.register("total_q", terms.type, { reset: false });
    total_q.next(
      mux(first_i.delay(addLatency - 1), terms, isFixed ? total_q.addWrap(terms) : total_q.add(terms)),
      valid_i.delay(addLatency - 1, { reset: true }),
    );
    const complete = m.wire("complete", valid_i.and(last_i).delay(addLatency, { reset: true }));
    return { sums_o: m.output("sums_o", m.register("sums_q", total_q, { enable: complete, reset: false })) };
  },
);
