import type { Design } from "../../spec/design/design.js";
import { bit, bitsFor, busIn, busOut, concat, defineModule, mux, type Signal } from "../../toolchain/hdl/index.js";
import { laneNumbers } from "../common/buses.js";
import { sizesOf } from "../common/sizes.js";

/**
 * X'mem: takes new positions off the ring and broadcasts `pc` of them a clock, `ramLatency` + `broadcastLatency` after
 * `column_i`. Spins beyond the problem are stored as +0. Without `overlap` one buffer is enough, since a step
 * writes only after it has read; with it, two change places as the last word arrives.
 */
export const XMem = defineModule("x_mem", (m, design: Design) => {
  const { pc, ramLatency, broadcastLatency, overlap } = design;
  const { column, columnBlocks, positions } = sizesOf(design);
  const laneType = bitsFor(pc - 1);
  const read = busIn(m, { reading: bit, column });
  const ring = busIn(m, { valid: bit, word: column, data: positions }, "ring_");
  const last = busIn(m, { column, lane: laneType }, "last_");

  const writing = m.wire("writing", ring.valid.delay(ramLatency, { reset: true }));
  const word = m.wire("word", ring.word.delay(ramLatency));
  const isLastWord = m.wire("is_last_word", word.eq(last.column));
  const numbers = laneNumbers(m, pc, laneType);
  const beyondProblem = numbers.gt(last.lane.broadcast(pc)).and(isLastWord.broadcast(pc));
  const data = m.wire("data", mux(beyondProblem, 0, ring.data));
  const complete = writing.and(isLastWord);

  const depth = overlap ? 2 * columnBlocks : columnBlocks;
  const store = m.memory("x_prime", { word: positions, depth, readLatency: ramLatency });
  const bank_q = overlap ? m.register("bank_q", bit) : undefined;
  bank_q?.next(bank_q.not(), complete);
  const inBank = (address: Signal, bank?: Signal): Signal => (bank ? concat(address, bank) : address);
  store.write(inBank(word, bank_q?.not()), data, writing);

  if (!overlap) m.assert("never_read_while_written", writing.not(), { when: read.reading });
  const signs = m.register("signs_q", data.gt(0), { enable: writing, reset: false });
  return busOut(m, {
    x: store.read(inBank(read.column, bank_q)).delay(broadcastLatency),
    written: writing,
    complete,
    signs,
  });
});
