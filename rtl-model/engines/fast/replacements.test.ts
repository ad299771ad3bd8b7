import fc from "fast-check";
import { expect, test } from "vitest";
import { designs, problemsUpTo, runParameters, suitedTo } from "../../../hal/test-support/arbitraries.js";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { FW, FX, AdderTree, Controller, Detuning, STOCK_MODULES } from "../../circuit/index.js";
import { bit, bits, counter, createDesign, defineModule, elaborate, joinLanes, mux, SbmCard } from "../../index.js";
import { createHostProfile } from "../../spec/design/host-profile.js";
import { withoutSourceLines } from "../../toolchain/hdl/source-line.js";
import { scopesOf } from "../../toolchain/netlist/netlist.js";
import { CardModules } from "../modules/card-modules.js";
import { createRtlCard } from "../rtl/rtl-card.js";
import { randomStandIn } from "../test-support/random-te.js";
import { retimed } from "../test-support/retimed.js";
import { createFastCard, whyNotFast } from "./fast-card.js";
import { solverOn, structuredProblem, structuredProblems } from "./test-support/jobs.js";

const host = createHostProfile("ideal", { roundTripNs: 20 });
const GENERATED = ["te", "fx", "fp", "fw", "kick", "detuning", "sub_step", "alpha_ramp", "chaos_ramp", "coefficients"];
const SMALL = createDesign({ spins: 40, pr: 4, pc: 8, pb: 2 });
const JOB = { runs: 3, steps: 60, seed: 1, dt: 0.2, eta: 0.2 };

async function onBoth(design, replace, job, method?) {
  const { card, core } = await createFastCard(design, host, { workers: 1, method }, CardModules.of(replace));
  const [fast, rtl] = [
    await solverOn(card)(job),
    await solverOn((await createRtlCard(design, host, { replace })).card)(job),
  ];
  expect(fast).toEqual(rtl);
  return { method: core.computation.methodName, states: fast.states };
}

test("random feed-forward stand-ins for TE and the ramps give the circuit's bits and counters", async () => {
  const cases = designs.chain((design) =>
    fc.record({
      design: fc.constant(design),
      which: fc.noBias(fc.nat()),
      seed: fc.nat(),
      problem: fc.oneof(problemsUpTo(design.spins), structuredProblems(design.spins)),
      parameters: runParameters,
      method: fc.constantFrom(undefined, "tables", "sparse", "dense"),
    }),
  );
  let changed = 0;
  const check = async ({ design, which, seed, method, ...drawn }) => {
    const present = scopesOf(withoutSourceLines(() => elaborate(SbmCard, design))).map(({ moduleName }) => moduleName);
    const names = GENERATED.filter((name) => present.includes(name));
    const name = names[which % names.length];
    const job = suitedTo(design, drawn);
    const { states } = await onBoth(design, { [name]: randomStandIn(name, seed) }, job, method);
    const stock = await solverOn((await createFastCard(design, host)).card)(job);
    changed += Number(String(states) !== String(stock.states));
  };
  const numRuns = caseCount(40, 5);
  await fc.assert(fc.asyncProperty(cases, check), { numRuns, endOnFailure: true });
  expect(changed).toBeGreaterThan(numRuns / 4);
});

const wall = (name, change) =>
  defineModule(name, { inputs: FW.inputs }, (m, design, inputs) => {
    const inner = m.pipeline("inner", FW, design, inputs);
    const { valid_o = inner.valid_o, x_o = inner.x_o, p_o = inner.p_o } = change(m, inner, inputs);
    return { valid_o: m.output("valid_o", valid_o), x_o: m.output("x_o", x_o), p_o: m.output("p_o", p_o) };
  });

test("pinned rows are skipped only while the arithmetic is the stock one", async () => {
  const job = { problem: structuredProblem("market", 40, 3), parameters: JOB };
  const methodWith = async (replace) => (await onBoth(SMALL, replace, job, "pinned")).method;
  expect(await methodWith({ fx: retimed(FX, "deeper"), adder_tree: retimed(AdderTree, "outputs") })).toBe("pinned");
  expect(await methodWith({ fw: wall("damped", (_, { p_o }) => ({ p_o: p_o.mul(0.5) })) })).not.toBe("pinned");
  const falling = defineModule("falling", { inputs: STOCK_MODULES.alpha_ramp.inputs }, (m, _, { step_i, slope_i }) => ({
    detuning_o: m.output("detuning_o", step_i.toFloat().mul(slope_i).neg()),
  }));
  expect(await methodWith({ alpha_ramp: falling })).not.toBe("pinned");
});

test.for(["tables", "sparse"])(
  "a TE that looks at the sign of a zero sum sees the circuit's, with %s",
  async (method) => {
    const { te } = STOCK_MODULES;
    const signs = defineModule("signs", { inputs: te.inputs }, (m, design, inputs) => {
      const inner = m.pipeline("inner", te, design, {
        ...inputs,
        sum_i: mux(inputs.sum_i.isNegative(), -1, inputs.x_i),
      });
      return Object.fromEntries(Object.entries(inner).map(([port, signal]) => [port, m.output(port, signal)]));
    });
    for (const size of [8, 11]) {
      const problem = { ...structuredProblem("zero", size, 1), fields: new Float32Array(size).fill(3) };
      expect((await onBoth(SMALL, { te: signs }, { problem, parameters: JOB }, method)).method).toBe(method);
    }
  },
);

test("an adder tree that is written another way, with the same sums, runs", async () => {
  const byRows = defineModule("by_rows", { inputs: AdderTree.inputs }, (m, { pr, pc }, { products_i }) => {
    const row = (r) => products_i.pickLanes(pc, (c) => c * pr + r).reduceLanes((even, odd) => odd.add(even).delay(2));
    return { sums_o: m.output("sums_o", joinLanes(...Array.from({ length: pr }, (_, r) => row(r)))) };
  });
  await onBoth(SMALL, { adder_tree: byRows }, { problem: structuredProblem("real", 37, 1), parameters: JOB });
});

const negated = defineModule("negated", { inputs: AdderTree.inputs }, (m, design, inputs) => ({
  sums_o: m.output("sums_o", m.pipeline("inner", AdderTree, design, inputs).sums_o.neg()),
}));
const noisy = wall("noisy", (m, { p_o, valid_o }) => {
  const odd = counter(m, "odd_q", bits(1), { increment: valid_o });
  return { p_o: mux(odd, p_o, 0) };
});
const holding = wall("holding", (m, { valid_o, x_o, p_o }) => ({
  ...{ valid_o: valid_o.delay(1), x_o: x_o.delay(1) },
  p_o: m.register("p_q", p_o, { enable: x_o.lane(0).gt(0) }),
}));
const averaging = defineModule("averaging", { inputs: FX.inputs }, (m, _, { x_i }) => {
  const dp_o = m.output("dp_o", x_i.add(x_i.delay(1)).delay(2));
  m.declareLatency(2, { from: [x_i], to: [dp_o] });
  return { dp_o };
});
const dropping = wall("dropping", (m, { valid_o, x_o }) => ({ valid_o: valid_o.and(x_o.lane(0).lt(2)) }));
const remembering = defineModule("remembering", { inputs: Detuning.inputs }, (m, design, inputs) => ({
  detuning_o: m.output(
    "detuning_o",
    m.pipeline("inner", Detuning, design, { ...inputs, first_step_i: m.constant(bit, 0) }).detuning_o,
  ),
}));
const eager = defineModule("eager", (m, design) =>
  Controller.body(m, { ...design, resultRuns: design.resultRuns + 1 }),
);

test.for([
  ["adder_tree", negated, /your adder_tree \(negated\), which differs from the stock module in more than its delays/],
  ["controller", eager, /your controller \(eager\), which differs/],
  [
    "fw",
    noisy,
    /your fw \(noisy\): it is not feed-forward, since te\.fw\.odd_q feeds back on itself \(.*replacements\.test\.ts:\d+\)/,
  ],
  ["fw", holding, /your fw \(holding\): .* te\.fw\.p_q may keep an earlier value/],
  ["fx", averaging, /your fx \(averaging\): it mixes the values of different clocks/],
  ["fw", dropping, /your fw \(dropping\): valid_o is not valid_i delayed/],
  ["detuning", remembering, /your detuning \(remembering\): a run's first step reads the detunings/],
])("a %s that the engine cannot follow is refused by name: %#", async ([name, module, reason]) => {
  const design = createDesign(SMALL, { algorithm: name === "detuning" ? "gbsb" : "bsb" });
  const modules = CardModules.of({ [name]: module });
  expect(whyNotFast(design, modules)).toMatch(reason);
  await expect(createFastCard(design, host, { workers: 1 }, modules)).rejects.toThrow(/; use the rtl engine$/);
});
