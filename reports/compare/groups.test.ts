import { expect, test } from "vitest";
import { groupsOf } from "./groups.js";
import type { ComparedGraph, RivalEntry } from "./result.js";

/** The SBM's projected time is 10 ms. */
function graph(size: number | null, rivals: Record<string, Partial<RivalEntry>>, group = "g") {
  const sbm = { size, projectedMs: 10, projectedWithoutMappingMs: 8, simulationWallMs: 500 };
  const entries = Object.entries(rivals).map(([name, entry]) => [name, { status: "done", size: null, ...entry }]);
  return { group, nodes: 99, solvers: { sbm, ...Object.fromEntries(entries) } } as ComparedGraph;
}

test("sizes are averaged before they are divided, and only proofs count as optima", () => {
  const [group, other] = groupsOf([
    graph(10, { exact: { size: 10, status: "proved", wallMs: 20 }, networkx: { size: 5, wallMs: 100 } }),
    graph(1, {}, "other"),
    graph(18, { exact: { size: 20, status: "proved", wallMs: 40 }, networkx: { status: "time limit", wallMs: 900 } }),
    graph(20, {
      exact: { size: 20, status: "time limit", wallMs: 900 },
      networkx: { status: "skipped", wallMs: null },
    }),
  ]);
  expect([group.graphs, group.proved, group.worstShortfall, other.graphs]).toEqual([3, 2, 2, 1]);
  expect(group.solvers).toMatchObject([
    { solver: "sbm", meanSize: 16, relativeSize: expect.closeTo(0.96, 12), optimal: 1, meanMs: 10 },
    { solver: "exact", relativeSize: 1, optimal: 2, meanMs: 320, timeLimits: 1, larger: 1, smaller: 0, sooner: 0 },
    { solver: "networkx", solved: 1, meanSize: null, relativeSize: null, meanMs: 500, skipped: 1, smaller: 1 },
  ]);
  expect(group.findings[0]).toBe(
    "The SBM is exact on 1 of the 2 with a proved optimum, and at most 2 short on the rest.",
  );
});

const SOONER = "a set as large in less than the SBM's projected time";

test.each([
  [{ greedy: { size: 6, wallMs: 50 } }, "Greedy beats the SBM: it finds a larger set."],
  [{ greedy: { size: 5, wallMs: 9 } }, `Greedy beats the SBM: it finds ${SOONER}.`],
  [{ greedy: { size: 5, wallMs: 11 } }, "Greedy matches the SBM's size, but later than its projected time."],
  [{ greedy: { size: 4, wallMs: 1 } }, "Greedy finds a smaller set than the SBM, in less time."],
  [
    { exact: { size: 4, status: "time limit", wallMs: 1 } },
    "The exact solver finds a smaller set than the SBM, and was stopped.",
  ],
  [{ networkx: { size: 4, wallMs: 100 } }, "NetworkX finds a smaller set than the SBM."],
  [{ networkx: { status: "time limit", wallMs: 100 } }, "NetworkX gives no set within the time limit."],
  [
    { ils: { size: 6, wallMs: 1000, bestAtMs: 70, matchedSbmAtMs: 2 } },
    `Local search beats the SBM: it finds a larger set, and ${SOONER}.`,
  ],
] as const)("%j", (rivals, finding) => {
  expect(groupsOf([graph(5, rivals)])[0].findings).toEqual([finding]);
});

test("a job without a valid run counts as size 0, and a mixed outcome is told as one", () => {
  const greedy = { size: 4, wallMs: 1 };
  const [{ solvers, findings }] = groupsOf([graph(null, { greedy }), graph(6, { greedy })]);
  expect(solvers[0]).toMatchObject({ meanSize: 3, relativeSize: 0.75 });
  expect(findings).toEqual([
    "The SBM has no valid run on 1 of 2 graphs.",
    "Greedy sometimes beats the SBM: it finds a larger set on 1 of 2 graphs. Its set is smaller on 1 of 2 graphs.",
  ]);
});
