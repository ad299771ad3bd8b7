import type { Design } from "../../spec/design/design.js";
import { sweepLatency } from "../../spec/design/timing.js";
import { bit, bitsFor, busOut, counter, defineModule, flag, mux, vector } from "../../toolchain/hdl/index.js";
import { moved, SYNDROME } from "../integrity/syndrome.js";
import { laneNumbers } from "../common/buses.js";
import { tileSyndromeType } from "../mm/mm.js";
import { sizesOf } from "../common/sizes.js";

/**
 * Reads J back through the MACs' own port, a tile a clock in every unit, and sums the tiles' syndromes. Those of
 * `tile_o` come on `syndromes_i` one clock less than `sweepLatency` later. A start during a sweep is ignored.
 */
export const JSweep = defineModule("j_sweep", (m, design: Design) => {
  const { pb } = design;
  const sizes = sizesOf(design);
  const start_i = m.input("start_i", bit);
  const last_tile_i = m.input("last_tile_i", sizes.tile);
  const syndromes_i = m.input("syndromes_i", vector(pb, tileSyndromeType(design)));

  const [ends, lastLands] = [m.wire("ends", bit), m.wire("last_lands", bit)];
  const starts = m.wire("starts", bit);
  const busy_q = flag(m, "busy_q", { set: starts, clear: lastLands });
  starts.drive(start_i.and(busy_q.not()));
  const reading_q = flag(m, "reading_q", { set: starts, clear: ends });

  const tile_q = counter(m, "tile_q", sizes.tile, { increment: reading_q, clear: ends });
  ends.drive(reading_q.and(tile_q.eq(last_tile_i)));

  const landsNext = reading_q.delay(sweepLatency(design) - 1, { reset: true });
  const lands = landsNext.delay(1, { reset: true });
  lastLands.drive(lands.and(landsNext.not()));
  const landed_q = counter(m, "landed_q", sizes.tile, { increment: lands, clear: lastLands });

  const ofUnits =
    pb === 1
      ? syndromes_i
      : moved(syndromes_i, laneNumbers(m, pb, bitsFor(pb - 1)), syndromes_i.type.width + Math.log2(pb));
  const ofTile = ofUnits.reduceLanes((a, b) => a.xor(b)).delay(1);
  const syndrome_q = m.register("syndrome_q", SYNDROME);
  // With `lands` as its only enable, the compiler skips the syndromes outside a sweep.
  syndrome_q.next(mux(landed_q.eq(0), 0, syndrome_q).xor(moved(ofTile, landed_q)), lands);

  return busOut(m, { busy: busy_q, reading: reading_q, tile: tile_q, syndrome: mux(busy_q, 0, syndrome_q) });
});
