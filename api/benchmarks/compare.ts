/** The paper's comparison of solvers, on ten market graphs of each of its sizes. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { solverRows } from "../../reports/compare/rows.js";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { LATER_TOKYO_PRICES } from "../../testbench/benchmarks/data.js";
import { rounded } from "../../testbench/benchmarks/figures.js";
import { compare, type CompareOptions, drawGraphs, syntheticMarket } from "../index.js";

/** On how many of its ten graphs the paper's machine is exact. */
const PAPER_EXACT: Readonly<Record<number, number>> = { 99: 9, 222: 6 };
/** On the larger graphs the exact solver and NetworkX would only wait for their limits. */
const SERIES: readonly (CompareOptions & { sizes: number[] })[] = [
  { sizes: [99, 222], timeLimit: 120 },
  { sizes: [952, 2026], solvers: ["greedy", "ils"] },
];

const SYNTHETIC_YEARS = 6;

await runApiSection(async function* ({ data }) {
  const file = data && join(data, LATER_TOKYO_PRICES);
  const isTokyo = file !== undefined && existsSync(file);
  const prices = isTokyo ? file : syntheticMarket({ years: SYNTHETIC_YEARS });
  for (const { sizes, ...options } of SERIES) {
    const { graphs } = await drawGraphs(prices, { theta: 0.25, sizes });
    const { groups, settings } = await compare(graphs, options);
    for (const group of groups) {
      const { nodes, proved, solvers, worstShortfall, projectedWithoutMappingMs } = group;
      const name = `${isTokyo ? "Tokyo 2016-2022" : "synthetic"}, ${group.name}`;
      if (nodes in PAPER_EXACT) {
        yield { name: `${name}, optimum proved`, value: proved, unit: "of 10", atLeast: isTokyo ? 10 : undefined };
        const detail = `the paper has ${PAPER_EXACT[nodes]}; short by at most ${worstShortfall}`;
        yield { name: `${name}, SBM exact`, value: solvers[0].optimal, unit: "of 10", detail };
      }
      for (const [index, { name: solver, meanSize, meanMs, optimal, note }] of solverRows(group, settings).entries()) {
        if (meanMs === null) continue;
        const { larger, smaller, sooner } = solvers[index];
        const rest =
          index === 0
            ? `${rounded(projectedWithoutMappingMs)} ms without mapping`
            : `larger on ${larger}, smaller on ${smaller}, as large sooner on ${sooner}`;
        const detail = `${note}; mean size ${meanSize}${optimal && `, exact ${optimal}`}; ${rest}`;
        yield { name: `${name}, ${solver}`, value: meanMs, unit: "ms", detail };
      }
    }
  }
});
