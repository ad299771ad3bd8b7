import { expect, test } from "vitest";
import { SbmCard } from "../../../rtl-model/circuit/card/sbm-card.js";
import { bits, defineModule, elaborate, float32, mux, vector } from "../../../rtl-model/toolchain/hdl/index.js";
import { blockGraph } from "./blocks.js";
import { blockLines, widthOf } from "./wording.js";

const PAIR = vector(2, float32);

const Stage = defineModule("stage", (m) => {
  const value = m.register("value_q", m.input("value_i", PAIR));
  return { value_o: m.output("value_o", value), big_o: m.output("big_o", value.gt(1).anyLane()) };
});

const Chain = defineModule("chain", (m) => {
  const address = m.input("address_i", bits(3));
  const store = m.memory("store", { word: PAIR, depth: 8, readLatency: 1 });
  let last = m.instance("stage0", Stage, undefined, { value_i: store.read(address) });
  for (const name of ["stage1", "stage2"]) last = m.instance(name, Stage, undefined, { value_i: last.value_o });
  const other = m.instance("other", Stage, undefined, { value_i: m.input("value_i", PAIR).delay(2) });
  store.write(address, mux(last.big_o, other.value_o, 0), other.big_o);
  return { sum_o: m.output("sum_o", last.value_o.add(other.value_o)) };
});

const wires = ({ connections }) =>
  connections.map((wire) => `${blockLines(wire.from)[0]} > ${blockLines(wire.to)[0]}: ${widthOf(wire)}`).sort();

test("like units fold, and connections are followed through the parent's own logic", () => {
  const netlist = elaborate(Chain);
  const graph = blockGraph(netlist, { root: netlist.top });
  expect(graph.blocks.map((block) => blockLines(block).join(", "))).toEqual([
    "inputs",
    "store, 8 × 64 b",
    "stage × 3",
    "other, stage",
    "+",
    "outputs",
  ]);
  expect(wires(graph)).toEqual([
    "+ > outputs: 64",
    "inputs > other: 64",
    "inputs > store: 3",
    "other > +: 64",
    "other > store: 65",
    "stage × 3 > +: 64",
    "stage × 3 > stage × 3: 64",
    "stage × 3 > store: 1",
    "store > stage × 3: 64",
  ]);
});

test.for([
  [{ pr: 2, pc: 8, pb: 4 }, 32, 32],
  [{ pr: 4, pc: 2, pb: 2, format: "fixed", xBits: 12, jBits: 3 }, 12, 3],
])("the card's wires are as wide as the design %j says", ([design, xBits, jBits]) => {
  const netlist = elaborate(SbmCard, { spins: 32, ...design });
  const graph = blockGraph(netlist, {
    root: netlist.top,
    opens: ({ moduleName }) => ["core", "mmte", "mm"].includes(moduleName),
    follows: ({ type }) => type.lanes > 1,
  });
  expect(wires(graph)).toContain(`j_mem > multipliers: ${design.pr * design.pc * jBits}`);
  expect(wires(graph)).toContain(`ring_stop > x_mem: ${design.pc * xBits}`);
  expect(wires(graph)).toContain(`ring_stop > ring_stop: ${design.pc * xBits}`);
});
