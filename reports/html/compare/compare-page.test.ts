import { expect, test } from "vitest";
import { createDesign } from "../../../rtl-model/spec/design/design.js";
import { createHostProfile } from "../../../rtl-model/spec/design/host-profile.js";
import { groupsOf } from "../../compare/groups.js";
import type { ComparedGraph, Comparison } from "../../compare/result.js";
import { cellsOf, contrastFaults, HOSTILE, layoutFaults, reportOpener } from "../test-support/browser.js";
import { comparePage } from "./compare-page.js";

const open = reportOpener();

/** Every solver has the same size and time, and the exact one was stopped. */
function tie(groups: readonly (readonly [name: string, nodes: number])[]): Comparison {
  const rival = { size: 7, selected: [], status: "done", wallMs: 500 } as const;
  const times = { projectedMs: 500, projectedWithoutMappingMs: 500, simulationWallMs: 9 };
  const sbm = { size: 7, selected: [], validRuns: 1, dt: 0.375, eta: 0.2, penalty: 2, ...times };
  const solvers = {
    sbm,
    exact: { ...rival, status: "time limit" },
    greedy: rival,
    ils: rival,
    networkx: rival,
  } as const;
  const graphs = groups.map(([name, nodes]): ComparedGraph => ({
    name,
    group: name,
    kind: "mis",
    nodes,
    edges: 9,
    solvers,
  }));
  return {
    ...{ version: 1, design: createDesign(), host: createHostProfile("ideal"), graphs, groups: groupsOf(graphs) },
    settings: { runs: 1, steps: 9, seed: 0, trials: 0, timeLimit: 0.5, searchTime: 0.5 },
    computer: { cpu: "a processor", node: "22" },
    methods: { exact: "e", greedy: "g", ils: "i", networkx: "run by /opt/my python/bin/python3; up to 0.5 s" },
    warnings: [],
  };
}

const twice = (...sizes: number[]) => sizes.flatMap((size) => Array(2).fill([`${size} stocks`, size]));

test.for([
  [
    "graphs of equal size",
    [
      [HOSTILE.repeat(3), 128],
      ["b", 128],
    ],
  ],
  ["the paper's sizes", twice(99, 222, 952, 2026)],
  ["sizes that are close", twice(5, 99, 100)],
] as const)("with %s no mark hides another, and a stopped solver keeps its >", async ([, groups], context) => {
  const result = tie(groups);
  const tab = await open(context, comparePage(result, { warnings: [] }), { width: 390, dark: true });
  const centres = await tab
    .locator("circle")
    .evaluateAll((dots) =>
      dots.map((dot) => dot.getBoundingClientRect()).map(({ x, y, width }) => [x + width / 2, y + width / 2]),
    );
  expect(centres).toHaveLength(11 * result.groups.length);
  const gaps = centres.flatMap(([x, y], k) => centres.slice(0, k).map(([u, v]) => Math.hypot(x - u, y - v)));
  expect(Math.min(...gaps)).toBeGreaterThan(7);

  expect(await tab.locator("svg text", { hasText: /^>( 500 ms)?$/ }).count()).toBe(result.groups.length);
  expect((await cellsOf(tab.locator("#who-wins")))[1].slice(0, 4)).toEqual(["exact solver", "7", "100%", "> 500 ms"]);
  const [, times, parameters] = await Promise.all((await tab.locator("#every-graph table").all()).map(cellsOf));
  expect([times[0].slice(1, 4), parameters[0][1]]).toEqual([["500 ms", "> 500 ms", "500 ms"], "0.375"]);
  expect(await tab.locator("#how-this-was-made").textContent()).toContain("launchUs0");
  expect([await layoutFaults(tab), await contrastFaults(tab), await tab.locator("b").count()]).toEqual([[], [], 0]);
});
