import { ElaborationError, withAuthorsLine } from "../hdl/errors.js";
import { bit, bits, type ClockDomain, type Signal } from "../hdl/index.js";
import { checkedStages, definePart } from "./part.js";

export interface SynchronizerParameters {
  /** Default 1. A wider value must be Gray-coded. */
  readonly width?: number;
  /** The clock that `d_i` follows. Needed for more than one bit. */
  readonly from?: ClockDomain;
  /** Flip-flops in a row. Default 2. */
  readonly stages?: number;
  /** What they hold at power-up and after reset. Default 0. */
  readonly init?: number | bigint;
}

const KEYS = ["width", "from", "stages", "init"];

/** Brings a level, or a Gray-coded value, onto the clock that it is placed in. Latency `stages` cycles of that clock. */
export const Synchronizer = definePart<SynchronizerParameters | undefined, { q_o: Signal }>(
  "synchronizer",
  KEYS,
  (m, parameters) => {
    const { width = 1, from, stages, init = 0 } = parameters;
    const type = withAuthorsLine(() => bits(width));
    if (width > 1 && !from) {
      throw new ElaborationError(`a Synchronizer of ${width} bits needs "from", the clock that its input follows`, {
        hint: "only one bit may change in each cycle of that clock; send any other value through an AsyncFifo",
      });
    }

    const d_i = m.inDomain(from ?? m.clock, () => {
      const input = m.input("d_i", type);
      if (width === 1) return input;
      // Bits that change together may be caught on different edges, and then give a value that was never sent.
      const changed = m.wire("changed", input.xor(m.register("previous_q", input, { reset: false })));
      const hasPrevious = m.register("has_previous_q", m.constant(bit, 1));
      m.assert("one_bit_changes", changed.and(changed.subWrap(1)).eq(0), { when: hasPrevious });
      return input;
    });

    let value: Signal = m.crossing("d_cdc", d_i);
    for (let k = 0; k < checkedStages(stages); k++) value = m.register(`stage${k}_q`, value, { init });
    return { q_o: m.output("q_o", value) };
  },
);
