/** A stock module with other delays either just works, everywhere, or is refused. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { designs } from "../../../hal/test-support/arbitraries.js";
import { STOCK_MODULES } from "../../../rtl-model/circuit/index.js";
import { ALL_EDITS, retimed, WHOLE_EDITS } from "../../../rtl-model/engines/test-support/retimed.js";
import { createDesign, elaborate, ElaborationError, SbmCard } from "../../../rtl-model/index.js";
import { withoutSourceLines } from "../../../rtl-model/toolchain/hdl/source-line.js";
import { scopesOf } from "../../../rtl-model/toolchain/netlist/netlist.js";
import { caseCount, someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { estimate, maxcut, solve } from "../../index.js";
import { boardKeysFor } from "../../../testbench/test-support/board-keys.js";

const IN_MM = ["mm", "multipliers", "adder_tree", "accumulators", "syndrome"];
const IN_TE = ["te", "kick", "fx", "fp", "fw", "detuning", "sub_step"];
const ADAPTING = [...IN_MM, ...IN_TE, "coefficients", "alpha_ramp", "chaos_ramp", "random_states", "threefry"];

/** With interleaved accumulators, an adder's latency in these is the order of summation. */
const SUMMING = ["mm", "accumulators"];
const changesOperators = (kind) => ["deeper", "shallower"].includes(kind);

const BASE = { spins: 12, pr: 2, pc: 4, pb: 2, tePipelines: 2, format: "fixed" };
const HOMES = { detuning: "gbsb", chaos_ramp: "gbsb", sub_step: "asb" };
const homeOf = (name) => createDesign({ ...BASE, algorithm: HOMES[name] ?? "bsb", ...boardKeysFor(name) });
const JOB = {
  runs: 2,
  steps: 5,
  dt: 0.5,
  eta: 0.3,
  host: { roundTripNs: 0, launchUs: 0, toCardSetupUs: 0, toHostSetupUs: 0 },
};

function problemOf(nodes) {
  const pairs = Array.from({ length: nodes }, (_, i) =>
    [1, 3].map((hop) => [i, (i + hop) % nodes, 1 - ((i * hop) % 3) / 2]),
  );
  return maxcut({ nodes, edges: pairs.flat().filter(([i, j]) => i < j) });
}

/** Returns the cycles of a step, or the refusal. */
async function tryOut(design, replace, size = design.spins) {
  try {
    withoutSourceLines(() => elaborate(SbmCard, design, { replace }));
  } catch (error) {
    if (!(error instanceof ElaborationError)) throw error;
    return error.message;
  }
  const problem = problemOf(size);
  const stock = await solve(problem, { ...JOB, design, engine: "fast" });
  const estimated = await estimate({ size, design, replace, runs: JOB.runs, steps: JOB.steps, host: JOB.host });
  for (const engine of ["rtl", "fast"]) {
    const { runs, cycles, latency, precision, faults } = await solve(problem, { ...JOB, design, replace, engine });
    expect({ runs, precision, faults }, engine).toEqual({
      runs: stock.runs,
      precision: stock.precision,
      faults: undefined,
    });
    expect([cycles, latency.totalMs], engine).toEqual([estimated.cycles, estimated.latency.totalMs]);
  }
  return estimated.cycles.perStep;
}

test.for(someOf(ADAPTING, (name) => name === "mm"))(
  "%s adapts to a register after its outputs or before its inputs, and to other operators",
  async (name) => {
    for (const edit of name === "chaos_ramp" ? WHOLE_EDITS.filter((kind) => kind !== "shallower") : WHOLE_EDITS) {
      expect(await tryOut(homeOf(name), { [name]: retimed(STOCK_MODULES[name], edit) }), edit).toEqual(
        expect.any(Number),
      );
    }
  },
);

test.for(someOf(Object.keys(STOCK_MODULES).filter((name) => !ADAPTING.includes(name))))(
  "a deeper %s is refused with both latencies and the line",
  async (name) => {
    const refusal = await tryOut(homeOf(name), { [name]: retimed(STOCK_MODULES[name], "outputs", 2) });
    const [, own, stock] =
      /^\S+retimed\.ts:\d+: retimed_\w+ has a latency of (\d+) from \w+ to \w+, where \w+ has (\d+)/.exec(refusal) ??
      [];
    expect(own - stock, refusal).toBe(2);
  },
);

test.for(
  someOf([
    ["adder_tree", "outputs", 1],
    ["accumulators", "outputs", 1],
    ["fp", "deeper", 1],
    ["fp", "shallower", -1],
    ["syndrome", "outputs", 0],
  ]),
)("on the paper's arithmetic, %s with the edit %s moves a step by %i", async ([name, edit, change]) => {
  const design = createDesign("tiny");
  expect(await tryOut(design, { [name]: retimed(STOCK_MODULES[name], edit) })).toBe(
    (await tryOut(design, {})) + change,
  );
});

test.for(
  someOf([
    ["alpha_ramp", 40],
    ["coefficients", 90],
    ["te", 3000],
    ["threefry", 9000],
    ["syndrome", 9000],
  ]),
)("a %s that is %i clocks deeper is waited for, by TE and by the driver", async ([name, cycles]) => {
  const design = createDesign(homeOf(name), { clockMHz: 1 });
  expect(await tryOut(design, { [name]: retimed(STOCK_MODULES[name], "outputs", cycles) }, 3)).toEqual(
    expect.any(Number),
  );
});

test.for(someOf(SUMMING))("%s, if it interleaves its sums otherwise, is not taken for the stock one", async (name) => {
  const design = createDesign({ spins: 12, pr: 2, pc: 1, pb: 1, accumulator: "interleaved", addLatency: 3 });
  const job = { ...JOB, design, replace: { [name]: retimed(STOCK_MODULES[name], "deeper") } };
  const { runs } = await solve(problemOf(12), job);
  expect(runs).not.toEqual((await solve(problemOf(12), { ...JOB, design, engine: "fast" })).runs);
  await expect(solve(problemOf(12), { ...job, engine: "fast" })).rejects.toThrow("use the rtl engine");
});

thoroughTest(
  "random delays in random modules give the stock hashes and the estimate's cycles, or a refusal",
  async () => {
    const edit = fc.noBias(
      fc.record({
        which: fc.nat(),
        kind: fc.constantFrom(...ALL_EDITS),
        cycles: fc.integer({ min: 1, max: 4 }),
        place: fc.nat(),
      }),
    );
    const outcomes = { worked: 0, refused: 0 };
    const check = async (design, edits, size) => {
      const present = new Set(
        scopesOf(withoutSourceLines(() => elaborate(SbmCard, design))).map(({ moduleName }) => moduleName),
      );
      // Those that adapt are drawn more often, since the rest are refused at once.
      const names = [...Object.keys(STOCK_MODULES), ...ADAPTING, ...ADAPTING].filter((name) => present.has(name));
      const chosen = edits
        .map(({ which, ...rest }) => ({ name: names[which % names.length], ...rest }))
        // Elsewhere, other operator latencies change more than delays: λ is a register's value, and sizes a divider.
        .filter(({ name, kind }) => [...IN_MM, ...IN_TE].includes(name) || !changesOperators(kind))
        .filter(
          ({ name, kind }) =>
            !(design.accumulator === "interleaved" && SUMMING.includes(name) && changesOperators(kind)),
        );
      const replace = Object.fromEntries(
        chosen.map(({ name, kind, cycles, place }) => [name, retimed(STOCK_MODULES[name], kind, cycles, place)]),
      );
      const outcome = await tryOut(design, replace, 1 + (size % design.spins));
      outcomes[typeof outcome === "number" ? "worked" : "refused"]++;
      const mustAdapt = chosen.every(
        ({ name, kind }) => [...IN_MM, ...IN_TE].includes(name) && WHOLE_EDITS.includes(kind),
      );
      if (mustAdapt) expect(outcome).toEqual(expect.any(Number));
    };
    const numRuns = caseCount(40);
    await fc.assert(
      fc.asyncProperty(designs, fc.array(edit, { minLength: 1, maxLength: 2 }), fc.noBias(fc.nat()), check),
      { numRuns, endOnFailure: true },
    );
    expect(Math.min(outcomes.worked, outcomes.refused)).toBeGreaterThan(numRuns / 10);
  },
);
