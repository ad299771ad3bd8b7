import type { Design } from "../../spec/design/design.js";
import { slotBits } from "../../spec/design/numerics.js";
import { productLatency, TILE_SYNDROME_LATENCY } from "../../spec/design/timing.js";
import { bit, busIn, defineModule, into, type SignalType, vector } from "../../toolchain/hdl/index.js";
import { Syndrome, type SyndromeParameters, syndromeType } from "../integrity/syndrome.js";
import { Accumulators } from "./accumulators.js";
import { AdderTree } from "./adder-tree.js";
import { LOAD_ADDRESS, loadFormatsOf } from "../common/buses.js";
import { Multipliers } from "./multipliers.js";
import { sizesOf } from "../common/sizes.js";

function termLatency(design: Design): number {
  return design.ramLatency + productLatency(design) + design.addLatency * Math.log2(design.pc);
}

/** Clocks from a pass's last tile address to its sums. */
export function mmLatency(design: Design): number {
  return termLatency(design) + design.addLatency + 1;
}

export function tileSyndrome(design: Design): SyndromeParameters {
  const word = vector(design.pr * design.pc, sizesOf(design).coupling);
  return { word, slot: slotBits(design), latency: TILE_SYNDROME_LATENCY };
}

export function tileSyndromeType(design: Design): SignalType {
  return syndromeType(tileSyndrome(design));
}

/**
 * Matrix times vector for one unit's rows of J, a tile a clock. `x_i` comes `ramLatency` clocks after `tile_i`.
 * `syndrome_o` is that of every tile read, valid or not, for the sweep.
 */
export const MM = defineModule("mm", (m, design: Design) => {
  const { pr, pc, ramLatency } = design;
  const sizes = sizesOf(design);
  const { valid, first, last, tile } = busIn(m, { valid: bit, first: bit, last: bit, tile: sizes.tile });
  const x_i = m.input("x_i", sizes.positions);
  const load = busIn(m, { valid: bit, address: LOAD_ADDRESS, data: loadFormatsOf(design).couplings.word }, "load_");
  const levels = busIn<string>(m, sizes.oneBit ? { bipolar: bit } : {});

  const couplings = m.memory("j_mem", {
    word: vector(pr * pc, sizes.coupling),
    depth: sizes.tiles,
    readLatency: ramLatency,
  });
  couplings.write(load.address, load.data, load.valid);

  const j_i = couplings.read(tile);
  const { syndrome_o } = m.instance("syndrome", Syndrome, tileSyndrome(design), { word_i: j_i });
  const { products_o } = m.instance("multipliers", Multipliers, design, { j_i, x_i, ...into(levels) });
  const tree = m.instance("adder_tree", AdderTree, design, { products_i: products_o });
  const { sums_o } = m.instance("accumulators", Accumulators, design, {
    valid_i: valid.delay(termLatency(design), { reset: true }),
    first_i: first.delay(termLatency(design)),
    last_i: last.delay(termLatency(design)),
    terms_i: tree.sums_o,
  });
  return { sums_o: m.output("sums_o", sums_o), syndrome_o: m.output("syndrome_o", syndrome_o) };
});
