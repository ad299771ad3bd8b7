import fc from "fast-check";
import { expect, test } from "vitest";
import { cardSimulation } from "../../../dist/rtl-model/engines/rtl/rtl-card.js";
import { compile } from "../../../dist/rtl-model/toolchain/compiler/compile.js";
import { findPrecompiled, fingerprint } from "../../../dist/rtl-model/toolchain/compiler/precompiled.js";
import { createDesign, elaborate, SbmCard } from "../../../dist/rtl-model/index.js";
import { whatIsSimulated } from "../../../dist/rtl-model/toolchain/simulation/simulator.js";
import { netlistOf, recipes } from "../test-support/random-netlist.js";

function card(settings, probes = []) {
  const netlist = elaborate(SbmCard, createDesign(settings));
  const options = cardSimulation(netlist);
  return whatIsSimulated(netlist, { ...options, probes: [...options.probes, ...probes] });
}

test("the build holds the default card, exactly as compiling gives it", async () => {
  const { netlist, observed, seldomChanging } = card({});
  const { binary, ...rest } = await compile(netlist, observed, seldomChanging);
  const found = findPrecompiled(netlist, observed);
  expect(found).toMatchObject(rest);
  expect(Buffer.compare(found.binary, binary)).toBe(0);
});

test.for([
  ["another constant", card({ clockMHz: 240 })],
  ["another latency", card({ mulLatency: 4 })],
  ["another probe", card({}, ["core.mmte0.te.kick"])],
])("it is not used for %s", ([, { netlist, observed }]) => {
  expect(findPrecompiled(netlist, observed)).toBeUndefined();
});

test("a change to any field of any node changes the fingerprint", () => {
  const changed = (value, netlist) => {
    if (typeof value === "boolean") return !value;
    if (typeof value === "number" || typeof value === "string") return value + 1;
    if (typeof value === "bigint") return value ^ 1n;
    if (Array.isArray(value)) return [changed(value[0], netlist), ...value.slice(1)];
    if ("signal" in value) return { ...value, activeLow: !value.activeLow };
    if ("ratio" in value) return undefined;
    if ("id" in value) return { id: value.id + 1 };
    if ("writes" in value) return netlist.memories.find((memory) => memory !== value);
    return "lane" in value ? { ...value, lane: value.lane + 1 } : { ...value, lanes: value.lanes + 1 };
  };
  fc.assert(
    fc.property(recipes, fc.nat(), (recipe, place) => {
      const netlist = netlistOf(recipe);
      const before = fingerprint(netlist, []);
      const node = netlist.nodes[place % netlist.nodes.length];
      for (const [key, value] of Object.entries(node)) {
        if (
          ["id", "name", "scope", "source", "kind", "crossing"].includes(key) ||
          value === undefined ||
          value.length === 0
        ) {
          continue;
        }
        node[key] = changed(value, netlist);
        expect(fingerprint(netlist, []), key).not.toBe(before);
        node[key] = value;
      }
    }),
  );
});
