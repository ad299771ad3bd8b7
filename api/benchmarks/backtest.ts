/**
 * The paper's study on the Tokyo file: one year of it, or all ten if SBM_FULL_STUDY names a checkpoint file. A study that
 * is resumed keeps the times of its earlier months, but not their peak memory.
 */
import { join } from "node:path";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { rounded } from "../../testbench/benchmarks/figures.js";
import { backtest } from "../studies/portfolio/backtest.js";

const THRESHOLDS = Array.from({ length: 19 }, (_, place) => (18 + place) / 100);

await runApiSection(async function* (data) {
  const checkpoint = process.env.SBM_FULL_STUDY;
  const reports: number[] = [];
  const started = performance.now();
  const { card, simulation } = await backtest(join(data, "prices/tse_2005_2018.csv.gz"), {
    ...{ from: checkpoint ? "2008-06" : "2017-06", to: "2018-05", theta: THRESHOLDS, checkpoint },
    indices: [join(data, "prices/jp_index.csv.gz")],
    onProgress: () => reports.push(performance.now()),
  });
  const ended = performance.now();

  // Reading comes before the first report of progress, and the accounts after the last.
  const serialMs = reports[0] - started + (ended - reports[reports.length - 1]);
  const allMs = simulation.selectionMs + serialMs;
  const detail = `${card.executions.toLocaleString("en-US")} executions`;
  const { user, system } = process.cpuUsage();
  yield {
    name: "backtest, time in the solver",
    value: (100 * simulation.solverMs) / allMs,
    unit: "%",
    atLeast: 80,
    detail,
  };
  yield { name: "backtest, time in the card model alone", value: (100 * simulation.wallMs) / allMs, unit: "%" };
  yield {
    name: "backtest, peak memory",
    value: (process.resourceUsage().maxRSS * 1024) / 1e6,
    unit: "MB",
    atMost: 2000,
  };
  yield {
    name: "backtest, processor time",
    value: (user + system) / 1e6,
    unit: "s",
    detail: `${rounded((ended - started) / 1000)} s of wall time; a card would take ${rounded(card.latency.totalMs / 1000)} s`,
  };
});
