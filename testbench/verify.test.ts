import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../api/cli/test-support/sbm.js";
import { beyondWalls, FW } from "../rtl-model/circuit/index.js";
import { createDesign } from "../rtl-model/spec/design/design.js";
import { bits, counter, defineModule, mux } from "../rtl-model/index.js";
import { BENCHES, mutate, scalarModel, verify } from "./index.js";
import { chooseFaults } from "./mutation/mutate.js";
import { planBenches } from "./runner/plan.js";
import { Session } from "./runner/session.js";

const design = createDesign({ spins: 4, pr: 1, pc: 2, pb: 1 });

test.for(["docs/reference/verify.md", "docs/reference/mutation.md"])(
  "the example in %s prints what it says",
  (page) => {
    const [, code] = /^```js\n([^]*?)^```/m.exec(readFileSync(join(ROOT, page), "utf8"));
    const printed = execFileSync(process.execPath, ["--input-type=module", "-e", code], {
      cwd: ROOT,
      encoding: "utf8",
    });
    expect(printed).toBe(/\/\/ (.*\n)$/.exec(code)[1]);
  },
);

const Wall = defineModule("my_wall", { inputs: FW.inputs }, (m, _, { valid_i, x_i, p_i }) => {
  const outside = m.wire("outside", beyondWalls(x_i));
  return {
    valid_o: m.output("valid_o", valid_i.delay(2, { reset: true })),
    x_o: m.output("x_o", mux(outside, mux(x_i.isNegative(), -1, m.constant(x_i.type, 1)), x_i).delay(2)),
    p_o: m.output("p_o", mux(outside, 0, p_i).delay(2)),
  };
});

test("faults go into the stand-in alone, at its own lines, unless all are asked for", async () => {
  const { ok, mutation } = await verify({ design, replace: { fw: Wall }, words: ["drops the words"], mutate: true });
  expect(ok).toBe(false);
  expect(mutation.mutants.filter(({ source }) => !source.includes("verify.test.ts:"))).toEqual([]);
  expect(mutation.survivors.map(({ id }) => id)).toContain(
    "my_wall.outside: comparison's equal case flipped (from x_i)",
  );
  expect(mutation.survivors.map(({ kind }) => kind)).not.toContain("reset dropped");
  const all = chooseFaults(new Session(design, 0, { fw: Wall }), { allFaults: true });
  expect(all.map(({ module }) => module)).toEqual(expect.arrayContaining(["my_wall", "controller"]));
});

test("a wall that goes wrong only after a thousand words fails", async () => {
  const Tiring = defineModule("tiring", { inputs: FW.inputs }, (m, design, inputs) => {
    const { valid_o, x_o, p_o } = m.instance("inner", FW, design, inputs);
    const isTired = counter(m, "words_q", bits(16), { increment: valid_o }).gt(1000);
    return {
      valid_o: m.output("valid_o", valid_o),
      x_o: m.output("x_o", x_o),
      p_o: m.output("p_o", mux(isTired, 0, p_o)),
    };
  });
  const { benches } = await verify({ design, replace: { fw: Tiring }, words: ["exactly ±1"] });
  expect(benches[0].failure).toMatch(/^p_o.*got 0/);
});

test("a replaced module's name chooses every bench that exercises it", async () => {
  const { benches } = await planBenches(new Session(design, 0, { fw: Wall }), BENCHES, { words: ["fw"] });
  expect(benches.filter(({ exercises }) => exercises.length === 0)).toEqual([]);
  expect(benches.map(({ item }) => item)).toContain("Consecutive runs");
});

const problem = { couplings: [0], fields: [1] };
const failing = async ({ dut }) => dut.valid_o.expect(1);

test.for([
  ["no chosen bench exercises your fw", () => verify({ design, replace: { fw: Wall }, words: ["splitter"] })],
  ['no module "wall" to replace', () => verify({ design, replace: { wall: Wall } })],
  ["words must be a list", () => verify({ words: "wall" })],
  ["each with a name", () => verify({ benches: [failing] })],
  ["contracts", () => verify({ contracts: true })],
  ["fails with no fault planted: valid_o: expected 1, got 0", () => mutate(Wall, design, { maxCycles: 1 }, failing)],
  ['no fault matches "walrus"', () => mutate(Wall, design, { maxCycles: 1, fault: "walrus" }, failing)],
  ["takes a bench's body", () => mutate(Wall, design, { maxCycles: 1 }, {})],
  ["needs dt", async () => scalarModel(design, problem, { steps: 1, eta: 1 })],
  ["make no problem", async () => scalarModel(design, { ...problem, couplings: [] }, { steps: 1, dt: 1, eta: 1 })],
])("bad input is refused: %s", ([message, call]) => expect(call()).rejects.toThrow(message));
