import type { Design } from "../design/design.js";
import { BEAT, CARD_BEAT } from "../dma/ports.js";
import { bit, bitsFor, busIn, busOut, counter, defineModule, float32, selectLanes } from "../hdl/index.js";
import { BEAT_WORDS } from "../registers/dma-layout.js";
import { deal, LOAD_ADDRESS, loadLanes } from "./buses.js";

export interface LoaderParameters {
  readonly design: Design;
  /** Consecutive values that go to one unit. */
  readonly blockLanes: number;
}

/** Deals DMA beats of J or h to the units. Latency 1; a beat a clock, or a block a clock if blocks are smaller. */
export const Loader = defineModule("loader", (m, { design, blockLanes }: LoaderParameters) => {
  const { valid, beat, data } = busIn(m, { valid: bit, beat: CARD_BEAT, data: BEAT });

  const lanes = loadLanes(blockLanes);
  const parts = BEAT_WORDS / lanes;
  const ready = m.wire("ready", bit);
  const part_q = counter(m, "part_q", bitsFor(parts - 1), { increment: valid, clear: ready });
  ready.drive(valid.and(part_q.eq(parts - 1)));

  const index = beat.extend(LOAD_ADDRESS).shl(Math.log2(parts)).or(part_q.extend(LOAD_ADDRESS));
  const { unit, address } = deal(design, index, blockLanes / lanes);
  const whenValid = { enable: valid, reset: false };
  return busOut(m, {
    ready,
    valid: m.register("valid_q", valid),
    unit: m.register("unit_q", unit, whenValid),
    address: m.register("address_q", address, whenValid),
    data: m.register("data_q", selectLanes(part_q, data, lanes).reinterpret(float32), whenValid),
  });
});
