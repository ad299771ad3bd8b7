import fc from "fast-check";
import { expect, test } from "vitest";
import { pathOf } from "../netlist/netlist.js";
import { lanesToWords } from "../netlist/values.js";
import { createSimulator } from "../simulation/simulator.js";
import { netlistOf, recipes, stimuliFor } from "../test-support/random-netlist.js";

const CYCLES = 30;
const numRuns = Number(process.env.SBM_TEST_RUNS ?? 150);

async function holdInLockstep(recipe, probes) {
  const netlist = netlistOf(recipe);
  const compiled = await createSimulator(netlist, { probes });
  const reference = await createSimulator(netlist, { backend: "interpreter" });
  const snapshot = (simulator) => compiled.paths.map((path) => `${path} ${simulator.probe(path).words()}`).join("\n");
  for (const [cycle, { inputs, reset }] of stimuliFor(netlist, recipe.seed, CYCLES).entries()) {
    for (const simulator of [compiled, reference]) {
      netlist.top.inputs.forEach(({ name, type }, k) => simulator.probe(name).setWords(lanesToWords(type, inputs[k])));
    }
    expect(snapshot(compiled), `cycle ${cycle}`).toBe(snapshot(reference));
    // Several cycles at once keep the clock loop inside WebAssembly.
    for (const simulator of [compiled, reference]) {
      if (reset) simulator.reset();
      else simulator.tick(cycle % 10 === 9 ? 3 : 1);
    }
  }
  expect(compiled.coverHits()).toEqual(reference.coverHits());
  for (const path of netlist.memories.map(pathOf))
    expect(compiled.readMemory(path)).toEqual(reference.readMemory(path));
}

test.for([
  ["only the ports are probed", []],
  ["some inner signals are probed", ["s*1", "q*2", "s*5"]],
  ["every signal is probed", ["*"]],
])("the compiled circuit equals the interpreter on every cycle when %s", async ([, probes]) => {
  await fc.assert(
    fc.asyncProperty(recipes, (recipe) => holdInLockstep(recipe, probes)),
    { numRuns },
  );
});
