import type { Design } from "../../spec/design/design.js";
import { detuningLatency } from "../../spec/design/timing.js";
import {
  bit,
  busIn,
  busOut,
  counter,
  defineModule,
  field,
  into,
  type Memory,
  mux,
  selectLanes,
  type Signal,
  type SignalType,
  vector,
} from "../../toolchain/hdl/index.js";
import { driveOf } from "../common/arithmetic.js";
import { coefficientTypes, loadBusTypes, loadFormatsOf } from "../common/buses.js";
import { JOB } from "../control/controller.js";
import { MM, mmLatency } from "../mm/mm.js";
import { RingStop } from "./ring-stop.js";
import { saturationChainType, SaturationStop } from "./saturation.js";
import { sizesOf } from "../common/sizes.js";
import { TE } from "../te/te.js";

/**
 * One MMTE unit: its rows of J, its spins' X_B, P_B and H_B, and its stop on the ring. All units are alike but for
 * `unit_i`. `feed_valid_i` is high for `beats` clocks from a pass's last tile; the unit delays it to meet the sums.
 */
export const MMTE = defineModule("mmte", (m, design: Design) => {
  const { ramLatency } = design;
  const sizes = sizesOf(design);
  const { teVector, teLanes, stateAddress } = sizes;
  const unit_i = m.input("unit_i", sizes.unit);
  const coefficients = busIn(m, coefficientTypes(design));
  const formats = loadFormatsOf(design);
  const jLoad = busIn(m, loadBusTypes(design, formats.couplings.word), "j_");
  const hLoad = busIn(m, loadBusTypes(design, formats.fields.word), "h_");
  const seed = busIn(m, { ...loadBusTypes(design, teVector), momenta: teVector }, "seed_");
  const tile = busIn(m, { valid: bit, first: bit, last: bit, tile: sizes.tile }, "mm_");
  const x_i = m.input("x_i", sizes.positions);
  const feed = busIn(m, { valid: bit, address: stateAddress }, "feed_");
  const rewind_i = m.input("rewind_i", bit);
  const ring = busIn(m, { valid: bit, word: sizes.column, data: sizes.positions }, "ring_");

  const stateMemory = (name: string, element: SignalType): Memory =>
    m.memory(name, { word: vector(teLanes, element), depth: sizes.stateWords, readLatency: ramLatency });
  const [x_b, p_b, h_b] = [stateMemory("x_b", teVector), stateMemory("p_b", teVector), stateMemory("h_b", sizes.field)];
  const q_b = sizes.chaotic ? stateMemory("q_b", sizes.control) : undefined;
  h_b.write(hLoad.address, hLoad.data, hLoad.valid.and(hLoad.unit.eq(unit_i)));

  const { sums_o, syndrome_o } = m.instance("mm", MM, design, {
    ...into(tile),
    x_i,
    ...(sizes.oneBit && { bipolar_i: coefficients.bipolar }),
    ...into({ valid: jLoad.valid.and(jLoad.unit.eq(unit_i)), address: jLoad.address, data: jLoad.data }, "load_"),
  });

  const readAddress = m.wire("read_address", feed.address.delay(mmLatency(design) - ramLatency));
  const beat = field(readAddress.delay(ramLatency), 0, Math.log2(sizes.beats));
  const feeding = feed.valid.delay(mmLatency(design), { reset: true });
  const te = m.instance("te", TE, design, {
    valid_i: feeding,
    sum_i: selectLanes(beat, sums_o, teLanes),
    ...into({ x: x_b.read(readAddress), p: p_b.read(readAddress), h: h_b.read(readAddress) }),
    ...into(coefficients),
    ...(q_b && { detuning_i: q_b.read(readAddress) }),
  });
  const renewed = detuningLatency(design);
  q_b?.write(readAddress.delay(ramLatency + renewed), te.detuning_o, feeding.delay(renewed, { reset: true }));

  const retired_q = counter(m, "retired_q", stateAddress, { increment: te.valid_o, clear: rewind_i });
  const seeded = m.wire("seeded", seed.valid.and(seed.unit.eq(unit_i)));
  const writeAddress = m.wire("write_address", mux(te.valid_o, retired_q, seed.address.truncate(stateAddress)));
  x_b.write(writeAddress, mux(te.valid_o, te.x_o, seed.data), te.valid_o.or(seeded));
  p_b.write(writeAddress, mux(te.valid_o, te.p_o, seed.momenta), te.valid_o.or(seeded));

  const own = m.wire("own_positions", vector(sizes.ringShare, sizes.drive));
  const stop = m.instance("ring_stop", RingStop, design, { ...into(ring), unit_i, own_i: own });
  own.drive(driveOf(design, x_b.read(stop.own_address_o, sizes.ringShare)));

  const addSaturations = (): Signal =>
    m.instance("saturation_stop", SaturationStop, design, {
      ...into(busIn(m, { saturated: saturationChainType(design), size: JOB.size })),
      ...{ unit_i, rewind_i, valid_i: te.checked_o, lanes_i: te.saturated_o },
    }).saturated_o;

  m.assert("one_writer", seed.valid.not(), { when: te.valid_o });
  return busOut<string>(m, {
    ...(sizes.countsSaturation && { saturated: addSaturations() }),
    syndrome: syndrome_o,
    retire_valid: te.valid_o,
    retire_address: retired_q,
    ring_valid: stop.valid_o,
    ring_word: stop.word_o,
    ring_data: stop.data_o,
  });
});
