import fc from "fast-check";
import { expect, test } from "vitest";
import { sessions, suitedTo } from "../../../hal/test-support/arbitraries.js";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { createRtlCard } from "../rtl/rtl-card.js";
import { createDesign } from "../../spec/design/design.js";
import { createHostProfile } from "../../spec/design/host-profile.js";
import { createFastCard } from "./fast-card.js";
import { solverOn, structuredProblem, structuredProblems } from "./test-support/jobs.js";
import { pokeAround } from "./test-support/poke-around.js";

const numRuns = caseCount(40, 6);

test("final x and p, every counter and every elapsed time equal the circuit's, job after job", async () => {
  const withStructure = sessions(2).chain((session) =>
    structuredProblems(session.design.spins).map((problem) => ({
      ...session,
      jobs: [...session.jobs, suitedTo(session.design, { ...session.jobs[0], problem })],
    })),
  );
  await fc.assert(
    fc.asyncProperty(withStructure, async ({ design, host, completion, jobs }) => {
      const onCircuit = solverOn((await createRtlCard(design, host)).card, completion);
      const onModel = solverOn((await createFastCard(design, host)).card, completion);
      for (const job of jobs) expect(await onModel(job)).toEqual(await onCircuit(job));
    }),
    { numRuns },
  );
});

test.for([
  ["the link holds it back", { pcieGeneration: 1, pcieLanes: 1, maxPayload: 128 }, "poll"],
  ["the card's read queue sets its pace", { clockMHz: 20, ramLatency: 6 }, "interrupt"],
])("a long download takes equally long when %s", async ([, settings, completion]) => {
  const design = createDesign({ spins: 1, pr: 1, pc: 512, pb: 1, resultRuns: 99, ...settings });
  const host = createHostProfile("ideal", { roundTripNs: 0 });
  const onCircuit = solverOn((await createRtlCard(design, host)).card, completion);
  const onModel = solverOn((await createFastCard(design, host)).card, completion);
  for (let runs = 33; runs <= 99; runs += 2) {
    const job = {
      problem: structuredProblem("zero", 1, 1),
      parameters: { runs, steps: 1, seed: 0, dt: 0.2, eta: 0.2 },
    };
    expect(await onModel(job)).toEqual(await onCircuit(job));
  }
});

test("products that underflow are flushed on both engines, even when a huge η would bring them back", async () => {
  const [design, host] = [createDesign({ spins: 20, pr: 4, pc: 8, pb: 1 }), createHostProfile("ideal")];
  const job = {
    problem: structuredProblem("tiny", 20, 1),
    parameters: { runs: 2, steps: 3, seed: 0, dt: 0.2, eta: 1e37 },
  };
  job.problem.fields.fill(0);
  const onCircuit = await solverOn((await createRtlCard(design, host)).card)(job);
  expect(await solverOn((await createFastCard(design, host)).card)(job)).toEqual(onCircuit);
});

test("registers, descriptors, faults and interrupts behave alike to the cycle, in the middle of a run too", async () => {
  await fc.assert(
    fc.asyncProperty(sessions(0), fc.nat(), async ({ design, host }, seed) => {
      const onCircuit = pokeAround((await createRtlCard(design, host)).card, seed);
      expect(pokeAround((await createFastCard(design, host)).card, seed)).toEqual(onCircuit);
    }),
    { numRuns },
  );
});
