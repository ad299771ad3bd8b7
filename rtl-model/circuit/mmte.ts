import type { Design } from "../design/design.js";
import {
  bit,
  busIn,
  busOut,
  counter,
  defineModule,
  field,
  float32,
  into,
  mux,
  selectLanes,
  vector,
} from "../hdl/index.js";
import { COEFFICIENTS, loadBusTypes, loadLanes } from "./buses.js";
import { MM, mmLatency } from "./mm.js";
import { RingStop } from "./ring-stop.js";
import { sizesOf } from "./sizes.js";
import { TE } from "./te.js";

/**
 * One MMTE unit: its rows of J, its spins' X_B, P_B and H_B, and its stop on the ring. All units are alike but for
 * `unit_i`. `feed_valid_i` is high for `beats` clocks from a pass's last tile; the unit delays it to meet the sums.
 */
export const MMTE = defineModule("mmte", (m, design: Design) => {
  const { pr, pc, ramLatency } = design;
  const sizes = sizesOf(design);
  const { teVector, teLanes, stateAddress } = sizes;
  const unit_i = m.input("unit_i", sizes.unit);
  const coefficients = busIn(m, COEFFICIENTS);
  const jLoad = busIn(m, loadBusTypes(design, loadLanes(pr * pc)), "j_");
  const hLoad = busIn(m, loadBusTypes(design, loadLanes(pr)), "h_");
  const seed = busIn(m, { ...loadBusTypes(design, teLanes), momenta: teVector }, "seed_");
  const tile = busIn(m, { valid: bit, first: bit, last: bit, tile: sizes.tile }, "mm_");
  const x_i = m.input("x_i", sizes.positions);
  const feed = busIn(m, { valid: bit, address: stateAddress }, "feed_");
  const rewind_i = m.input("rewind_i", bit);
  const ring = busIn(m, { valid: bit, word: sizes.column, data: sizes.positions }, "ring_");

  const [x_b, p_b, h_b] = ["x_b", "p_b", "h_b"].map((name) =>
    m.memory(name, { word: teVector, depth: sizes.stateWords, readLatency: ramLatency }),
  );
  h_b.write(hLoad.address, hLoad.data, hLoad.valid.and(hLoad.unit.eq(unit_i)));

  const { sums_o } = m.instance("mm", MM, design, {
    ...into(tile),
    x_i,
    ...into({ valid: jLoad.valid.and(jLoad.unit.eq(unit_i)), address: jLoad.address, data: jLoad.data }, "load_"),
  });

  const readAddress = m.wire("read_address", feed.address.delay(mmLatency(design) - ramLatency));
  const beat = field(readAddress.delay(ramLatency), 0, Math.log2(sizes.beats));
  const te = m.instance("te", TE, design, {
    valid_i: feed.valid.delay(mmLatency(design), { reset: true }),
    sum_i: selectLanes(beat, sums_o, teLanes),
    ...into({ x: x_b.read(readAddress), p: p_b.read(readAddress), h: h_b.read(readAddress) }),
    ...into(coefficients),
  });

  const retired_q = counter(m, "retired_q", stateAddress, { increment: te.valid_o, clear: rewind_i });
  const seeded = m.wire("seeded", seed.valid.and(seed.unit.eq(unit_i)));
  const writeAddress = m.wire("write_address", mux(te.valid_o, retired_q, seed.address.truncate(stateAddress)));
  x_b.write(writeAddress, mux(te.valid_o, te.x_o, seed.data), te.valid_o.or(seeded));
  p_b.write(writeAddress, mux(te.valid_o, te.p_o, seed.momenta), te.valid_o.or(seeded));

  const own = m.wire("own_positions", vector(sizes.ringShare, float32));
  const stop = m.instance("ring_stop", RingStop, design, { ...into(ring), unit_i, own_i: own });
  own.drive(x_b.read(stop.own_address_o, sizes.ringShare));

  m.assert("one_writer", seed.valid.not(), { when: te.valid_o });
  return busOut(m, {
    retire_valid: te.valid_o,
    retire_address: retired_q,
    ring_valid: stop.valid_o,
    ring_word: stop.word_o,
    ring_data: stop.data_o,
  });
});
