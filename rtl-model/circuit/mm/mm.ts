import type { Design } from "../../spec/design/design.js";
import { slotBits } from "../../spec/design/numerics.js";
import {
  atStage,
  bit,
  bitsFor,
  defineModule,
  onlyIf,
  type SignalType,
  steady,
  validBit,
  vector,
} from "../../toolchain/hdl/index.js";
import { LOAD_STAGE, loadFormatsOf } from "../common/buses.js";
import { eachReplica, joined, replicated, lanesOf } from "../common/replicas.js";
import { sizesOf } from "../common/sizes.js";
import { Syndrome, type SyndromeParameters, syndromeType } from "../integrity/syndrome.js";
import { Accumulators } from "./accumulators.js";
import { AdderTree } from "./adder-tree.js";
import { Multipliers } from "./multipliers.js";
import { tilesHeldBy } from "../common/memory-ports.js";

export function tileSyndrome(design: Design): SyndromeParameters {
  const word = vector(design.pr * design.pc, sizesOf(design).coupling);
  return { word, slot: slotBits(design), latency: 4 };
}

export function tileSyndromeType(design: Design): SignalType {
  return syndromeType(tileSyndrome(design));
}

/**
 * Matrix times vector for one unit's rows of J, a tile a clock. `x_i` comes `ramLatency` clocks after `tile_i`.
 * `syndrome_o` is that of every tile read, valid or not, for the read-back of J; without `jCheck` it is 0.
 * Each replica multiplies the same tile by its own lanes of `x_i`.
 */
export const MM = defineModule(
  "mm",
  {
    latency: "any",
    inputs(design: Design) {
      const { positions, oneBit } = sizesOf(design);
      return {
        valid_i: validBit,
        first_i: bit,
        last_i: bit,
        tile_i: bitsFor(tilesHeldBy(design) - 1),
        x_i: atStage(design.ramLatency, replicated(design, positions)),
        load_valid_i: atStage(LOAD_STAGE, bit),
        load_address_i: atStage(LOAD_STAGE, loadFormatsOf(design).couplings.address),
        load_data_i: atStage(LOAD_STAGE, loadFormatsOf(design).couplings.word),
        bipolar_i: onlyIf(oneBit, steady(bit)),
      };
    },
  },
  (m, design, { valid_i, first_i, last_i, tile_i, x_i, load_valid_i, load_address_i, load_data_i, bipolar_i }) => {
    const { pr, pc, ramLatency } = design;
    const [{ coupling }, depth] = [sizesOf(design), tilesHeldBy(design)];
    const couplings = m.memory("j_mem", { word: vector(pr * pc, coupling), depth, readLatency: ramLatency });
    couplings.write(load_address_i, load_data_i, load_valid_i);

    const j_i = couplings.read(tile_i);
    const syndrome_o = design.jCheck
      ? m.pipeline("syndrome", Syndrome, tileSyndrome(design), { word_i: j_i }).syndrome_o
      : m.constant(tileSyndromeType(design), 0);
    const products = eachReplica(design, "multipliers", (name, replica) => {
      const connections = { j_i, x_i: lanesOf(design, x_i, replica), bipolar_i };
      return m.pipeline(name, Multipliers, design, connections).products_o;
    });
    const terms = eachReplica(
      design,
      "adder_tree",
      (name, replica) => m.pipeline(name, AdderTree, design, { products_i: products[replica] }).sums_o,
    );
    const sums = eachReplica(design, "accumulators", (name, replica) => {
      const connections = { valid_i, first_i, last_i, terms_i: terms[replica] };
      return m.pipeline(name, Accumulators, design, connections).sums_o;
    });
    const sums_o = joined(sums);

    m.endStage("X'mem read", m.stageOf(x_i));
    m.endStage("multipliers", m.stageOf(x_i, products[0]));
    m.endStage("adder tree", m.stageOf(x_i, terms[0]));
    m.endStage("accumulator", m.stageOf(sums_o) - 1);
    m.endStage("sum register", m.stageOf(sums_o));
    return { sums_o: m.output("sums_o", sums_o), syndrome_o: m.output("syndrome_o", syndrome_o) };
  },
);
