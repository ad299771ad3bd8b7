import type { Design } from "../../spec/design/design.js";
import { bit, defineModule, field, joinLanes, mux, steady, vector } from "../../toolchain/hdl/index.js";
import { LOAD_ADDRESS } from "../common/buses.js";
import { sizesOf } from "../common/sizes.js";

/**
 * One unit's stop on the ring that carries new positions to X'mem. A request for a word of X'mem passes from stop to
 * stop, a clock each, and the word follows `ramLatency` clocks behind. A unit that owns some of the word's spins
 * shifts it down and puts its own on top, so that after the last stop all are in order.
 */
export const RingStop = defineModule(
  "ring_stop",
  {
    latency: "fixed",
    inputs(design: Design) {
      const { unit, column, positions, ringShare } = sizesOf(design);
      return {
        unit_i: steady(unit),
        valid_i: bit,
        word_i: column,
        data_i: positions,
        own_i: vector(ringShare, positions),
      };
    },
  },
  (m, design, { unit_i, valid_i, word_i, data_i, own_i }) => {
    const { pr, pc, pb, ramLatency } = design;
    const { rowsPerPass, ringShare } = sizesOf(design);

    const firstSpin = word_i.extend(LOAD_ADDRESS).shl(Math.log2(pc));
    const passStart = firstSpin.shr(Math.log2(rowsPerPass)).shl(Math.log2(pr));
    const element = passStart.or(firstSpin.and(pr - 1));
    const unitsPerWord = Math.min(pb, Math.max(1, pc / pr));
    const firstOwner = field(firstSpin, Math.log2(pr), Math.log2(pb));
    const owns = m.wire("owns", unit_i.shr(Math.log2(unitsPerWord)).eq(firstOwner.shr(Math.log2(unitsPerWord))));

    // A word wider than a pass is several groups, each shifted by itself.
    const group = Math.min(pc, rowsPerPass);
    const step = Math.min(pc, pr);
    const shifted = joinLanes(data_i, own_i).pickLanes(pc, (lane) => {
      const fromTop = (lane % group) - (group - step);
      return fromTop < 0 ? lane + step : pc + Math.floor(lane / group) * step + fromTop;
    });
    const data_q = m.register("data_q", mux(owns.delay(ramLatency), shifted, data_i), {
      enable: valid_i.delay(ramLatency, { reset: true }),
      reset: false,
    });
    return {
      own_address_o: m.output("own_address_o", element.shr(Math.log2(ringShare))),
      valid_o: m.output("valid_o", m.register("valid_q", valid_i)),
      word_o: m.output("word_o", m.register("word_q", word_i, { reset: false })),
      data_o: m.output("data_o", data_q),
    };
  },
);
