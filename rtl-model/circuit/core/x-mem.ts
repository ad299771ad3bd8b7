import type { Design } from "../../spec/design/design.js";
import {
  atStage,
  bit,
  bitsFor,
  busOut,
  concat,
  defineModule,
  field,
  mux,
  onlyIf,
  type Signal,
  steady,
} from "../../toolchain/hdl/index.js";
import { laneNumbers, SIZE } from "../common/buses.js";
import { sizesOf } from "../common/sizes.js";

/**
 * X'mem: takes new positions off the ring and broadcasts `pc` of them a clock, `ramLatency` + `broadcastLatency` after
 * `column_i`. Spins beyond the problem are stored as +0. Without `overlap` one buffer is enough, since a step
 * writes only after it has read; with it, two change places as the last word arrives. In a ring of FPGAs it
 * holds this card's share, shows each word as it is stored, and outside `own_turn_i` broadcasts `others_i`.
 */
export const XMem = defineModule(
  "x_mem",
  {
    latency: "fixed",
    inputs(design: Design) {
      const { column, positions } = sizesOf(design);
      const inRing = design.fpgas > 1;
      return {
        reading_i: bit,
        column_i: column,
        ring_valid_i: bit,
        ring_word_i: column,
        ring_data_i: positions,
        last_column_i: steady(column),
        last_lane_i: onlyIf(!inRing, bitsFor(design.pc - 1)),
        owned_i: onlyIf(inRing, steady(SIZE)),
        own_turn_i: onlyIf(inRing, bit),
        others_i: onlyIf(inRing, atStage(design.ramLatency, positions)),
      };
    },
  },
  (m, design, inputs) => {
    const { reading_i, column_i, ring_valid_i, ring_word_i, ring_data_i, last_column_i, last_lane_i, owned_i } = inputs;
    const { pc, ramLatency, broadcastLatency, overlap } = design;
    const { columnBlocks, positions } = sizesOf(design);

    const writing = m.wire("writing", ring_valid_i.delay(ramLatency, { reset: true }));
    const word = m.wire("word", ring_word_i.delay(ramLatency));
    // Compared ahead of the data, since `complete` has the whole chip to cross.
    const announcesLast = ring_word_i.eq(last_column_i);
    const isLastWord = m.wire("is_last_word", announcesLast.delay(ramLatency));
    const numbers = laneNumbers(m, pc, bitsFor(pc - 1));
    /** In a ring, the problem may end anywhere in a card's share, or before it. */
    const beyondOwned = (owned: Signal): Signal => {
      const [wholeWords, announced] = [owned.shr(Math.log2(pc)), ring_word_i.extend(SIZE)];
      const everyLane = (flag: Signal): Signal => flag.delay(ramLatency).broadcast(pc);
      const beyondRest = numbers.ge(field(owned, 0, Math.log2(pc)).broadcast(pc));
      return everyLane(announced.gt(wholeWords)).or(everyLane(announced.eq(wholeWords)).and(beyondRest));
    };
    const beyondProblem = last_lane_i
      ? numbers.gt(last_lane_i.broadcast(pc)).and(isLastWord.broadcast(pc))
      : beyondOwned(owned_i!);
    const data = m.wire("data", mux(beyondProblem, 0, ring_data_i));
    const complete = ring_valid_i.and(announcesLast).delay(ramLatency, { reset: true });

    const depth = overlap ? 2 * columnBlocks : columnBlocks;
    const store = m.memory("x_prime", { word: positions, depth, readLatency: ramLatency });
    const bank_q = overlap ? m.register("bank_q", bit) : undefined;
    bank_q?.next(bank_q.not(), complete);
    const inHalf = (address: Signal, bank?: Signal): Signal => (bank ? concat(address, bank) : address);
    store.write(inHalf(word, bank_q?.not()), data, writing);

    if (!overlap) m.assert("never_read_while_written", writing.not(), { when: reading_i });
    const signs = m.register("signs_q", data.gt(0), { enable: writing, reset: false });
    const own = store.read(inHalf(column_i, bank_q));
    // In a ring, the broadcast's first register follows the choice, and the rest are left for the wire.
    const choosing = inputs.own_turn_i ? Math.min(1, broadcastLatency) : 0;
    const x = inputs.own_turn_i ? mux(inputs.own_turn_i.delay(ramLatency), own, inputs.others_i!).delay(choosing) : own;
    return {
      ...busOut(m, { x: x.delay(broadcastLatency - choosing), written: writing, complete, signs }),
      ...(owned_i && { stored: m.output("stored_o", data) }),
    };
  },
);
