import fc from "fast-check";
import { expect, test } from "vitest";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { bit, bits, defineModule, elaborate, mux, signed, vector } from "../hdl/index.js";
import { pathOf } from "../netlist/netlist.js";
import { lanesToWords } from "../../support/numbers/values.js";
import { createSimulator } from "../simulation/simulator.js";
import { controlRecipes, netlistOf, numbersFrom, recipes, stimuliFor } from "../test-support/random-netlist.js";

const CYCLES = 30;
/** True or not, they must change nothing. */
const HINTS = [[], ["*0", "*2", "*4", "*6", "*8"], ["*"]];
const STYLES = ["datapath", "control"];
const numRuns = caseCount(60, 8);

async function holdInLockstep(netlist, seed, probes) {
  const seldomChanging = HINTS[Math.abs(seed) % HINTS.length];
  const compiled = await Promise.all(
    STYLES.map((style) => createSimulator(netlist, { probes, seldomChanging, style })),
  );
  const reference = await createSimulator(netlist, { backend: "interpreter" });
  const snapshot = (simulator) =>
    compiled[0].paths.map((path) => `${path} ${simulator.probe(path).words()}`).join("\n");
  for (const [cycle, { inputs, reset }] of stimuliFor(netlist, seed, CYCLES).entries()) {
    for (const simulator of [...compiled, reference]) {
      netlist.top.inputs.forEach(({ name, type }, k) => simulator.probe(name).setWords(lanesToWords(type, inputs[k])));
    }
    const expected = snapshot(reference);
    compiled.forEach((simulator, k) => expect(snapshot(simulator), `${STYLES[k]}, cycle ${cycle}`).toBe(expected));
    // Several cycles at once keep the clock loop inside WebAssembly, where quasi-static logic can fall asleep.
    for (const simulator of [...compiled, reference]) {
      if (reset) simulator.reset();
      else if (cycle % 3 === 1) simulator.step();
      else simulator.tick(cycle % 6 === 5 ? 4 : 1, netlist.clocks[cycle % netlist.clocks.length]);
    }
  }
  const remains = (simulator) => [
    simulator.nextEdge,
    simulator.coverHits(),
    netlist.memories.map((memory) => simulator.readMemory(pathOf(memory))),
  ];
  for (const simulator of compiled) expect(remains(simulator)).toEqual(remains(reference));
}

test.for([
  ["only the ports are probed", []],
  ["some inner signals are probed", ["s*1", "q*2", "s*5"]],
  ["every signal is probed", ["*"]],
])("the compiled circuit equals the interpreter on every cycle when %s", async ([, probes]) => {
  await fc.assert(
    fc.asyncProperty(recipes, (recipe) => holdInLockstep(netlistOf(recipe), recipe.seed, probes)),
    { numRuns },
  );
});

test("nested conditions on shared signals equal the interpreter's", async () => {
  await fc.assert(
    fc.asyncProperty(controlRecipes, (recipe) => holdInLockstep(netlistOf(recipe), recipe.seed, ["q*"])),
    { numRuns },
  );
});

test("fused integer expressions, whose masking is put off, equal the interpreter's", async () => {
  const next = numbersFrom(1);
  const oneOf = (list) => list[next(list.length)];
  const anyType = () => oneOf([bits, signed])(oneOf([1, 2, 3, 5, 16, 31, 32]));
  const Expressions = defineModule("expressions", (m) => {
    let inputs = 0;
    const expression = (type, depth) => {
      if (depth === 0) return m.input(`in${inputs++}`, vector(4, type));
      const operand = (of = type) => expression(of, next(3) ? depth - 1 : 0);
      const part = (whole) => whole.shr(next(2) * next(whole.type.width)).truncate(type);
      return oneOf([
        () => operand()[oneOf(["addWrap", "subWrap", "xor"])](operand()),
        () => part(operand()[oneOf(type.width > 16 ? ["subWrap"] : ["add", "sub", "mul"])](operand())),
        () => part(operand(anyType())),
        () => mux(operand(bit), operand(), operand()),
      ])();
    };
    for (let k = 0; k < 200; k++) m.output(`out${k}`, expression(anyType(), 3));
    return {};
  });
  await holdInLockstep(elaborate(Expressions), 1, []);
});

test("work on repeated lanes is hoisted only where they are repeated alike", async () => {
  const Repeats = defineModule("repeats", (m) => {
    const [a, b, longer] = [4, 4, 8].map((lanes, k) => m.input(`in${k}`, vector(lanes, bits(8))));
    const repeated = (signal, run = 1) => signal.pickLanes(128, (lane) => Math.floor(lane / run) % 4);
    const ramp = Array.from({ length: 128 }, (_, lane) => lane);
    [repeated(b), repeated(b, 2), repeated(longer), 5, ramp].forEach((other, k) =>
      m.output(`out${k}`, repeated(a).subWrap(other)),
    );
    return { chosen: m.output("chosen", mux(m.input("select", bit), repeated(a), repeated(b))) };
  });
  await holdInLockstep(elaborate(Repeats), 1, []);
});
