/**
 * The paper's study: the market's last year, or its last ten if SBM_FULL_STUDY names a checkpoint file. A study that
 * is resumed keeps the times of its earlier months, but not their peak memory.
 */
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { rounded } from "../../testbench/benchmarks/figures.js";
import { atTokyoSize } from "../../testbench/benchmarks/market.js";
import { syntheticMarket } from "../inputs/market/synthetic.js";
import { addMonths, DEFAULT_WINDOW_MONTHS, monthOf } from "../inputs/market/window.js";
import { loadPrices } from "../inputs/readers/prices/load-prices.js";
import { backtest } from "../studies/portfolio/backtest.js";

const THRESHOLDS = Array.from({ length: 19 }, (_, place) => (18 + place) / 100);

await runApiSection(async function* ({ market }) {
  const checkpoint = process.env.SBM_FULL_STUDY;
  const months = checkpoint ? 120 : 12;
  const reports: number[] = [];
  const started = performance.now();
  const table = market.prices
    ? (await loadPrices(market.prices)).table
    : syntheticMarket({ years: (DEFAULT_WINDOW_MONTHS + months) / 12 });
  const to = monthOf(table.dates.at(-1)!);
  const { card, simulation } = await backtest(table, {
    ...{ from: addMonths(to, 1 - months), to, theta: THRESHOLDS, checkpoint },
    onProgress: () => reports.push(performance.now()),
  });
  const ended = performance.now();

  // Reading comes before the first report of progress, and the accounts after the last.
  const serialMs = reports[0] - started + (ended - reports[reports.length - 1]);
  const allMs = simulation.selectionMs + serialMs;
  const detail = `${card.executions.toLocaleString("en-US")} executions`;
  const { user, system } = process.cpuUsage();
  yield {
    name: `backtest, ${market.name}, time in the solver`,
    value: (100 * simulation.solverMs) / allMs,
    unit: "%",
    atLeast: atTokyoSize(market, 80),
    detail,
  };
  yield {
    name: `backtest, ${market.name}, time in the card model alone`,
    value: (100 * simulation.wallMs) / allMs,
    unit: "%",
  };
  yield {
    name: `backtest, ${market.name}, peak memory`,
    value: (process.resourceUsage().maxRSS * 1024) / 1e6,
    unit: "MB",
    atMost: atTokyoSize(market, 2000),
  };
  yield {
    name: `backtest, ${market.name}, processor time`,
    value: (user + system) / 1e6,
    unit: "s",
    detail: `${rounded((ended - started) / 1000)} s of wall time; a card would take ${rounded(card.latency.totalMs / 1000)} s`,
  };
});
