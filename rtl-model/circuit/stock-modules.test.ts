import { format } from "prettier";
import { expect, test } from "vitest";
import { thoroughTest } from "../../testbench/test-support/effort.js";
import { latenciesOf } from "../../testbench/benches/support/equations.js";
import { elaborate, latencyOf, portsOf } from "../index.js";
import { scopesOf } from "../toolchain/netlist/netlist.js";
import * as circuit from "./index.js";
import { moduleReferencePage } from "./test-support/reference-page.js";

const { createDesign, SbmCard, STOCK_MODULES } = circuit;
const designs = [
  {},
  { format: "fixed", jBits: 1, algorithm: "gbsb", fpgas: 4 },
  { format: "fp16", algorithm: "asb", mulLatency: 5, jMemory: "ddr4" },
].map((changes) => createDesign("tiny", changes));

test("every module of the card is exported, and says what a replacement's latency may be", () => {
  const built = designs.flatMap((design) =>
    scopesOf(elaborate(SbmCard, design))
      .slice(1)
      .map(({ moduleName }) => moduleName),
  );
  expect(new Set(Object.keys(STOCK_MODULES))).toEqual(new Set(built));
  expect(Object.values(STOCK_MODULES).filter(({ latency }) => !latency)).toEqual([]);
});

test.for(designs)("the latencies from the netlist are those of the hand-written formula: %#", (design) => {
  const { product, tree, mm, te, generator } = latenciesOf(design);
  const derived = [circuit.Multipliers, circuit.AdderTree, circuit.TE, circuit.RandomStates].map((module) =>
    latencyOf(module, design),
  );
  expect([...derived, latencyOf(circuit.MM, design, { to: "sums_o" })]).toEqual([product, tree, te, generator, mm]);
});

test("a module's stated inputs are those that it is built with", () => {
  const heated = createDesign("tiny", { algorithm: "heated-bsb" });
  expect(portsOf(circuit.FW, heated).inputs).toEqual(circuit.FW.inputs(heated));
  expect(Object.keys(portsOf(circuit.FW, designs[0]).inputs)).toEqual(["valid_i", "x_i", "p_i"]);
});

thoroughTest("the reference page is up to date, and has every module", async () => {
  const page = await format(moduleReferencePage(), { parser: "markdown" });
  expect([...page.matchAll(/^### `(\w+)`/gm)].map(([, name]) => name).sort()).toEqual(
    Object.keys(STOCK_MODULES).sort(),
  );
  await expect(page).toMatchFileSnapshot("../../docs/reference/modules.md");
});
