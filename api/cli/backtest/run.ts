import type { BacktestResult } from "../../../reports/portfolio/result.js";
import { createHostProfile } from "../../../rtl-model/spec/design/host-profile.js";
import { EXIT, type ExitStatus, InputError } from "../../../rtl-model/support/errors.js";
import { DEFAULT_MARKET_SEED, syntheticMarket } from "../../inputs/market/synthetic.js";
import { backtestWithLedger } from "../../studies/portfolio/backtest.js";
import type { BacktestOptions, Prices } from "../../studies/portfolio/options.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { PARAMETER_KEYS } from "../../solving/solver/options.js";
import { checkOutputs } from "../io/outputs.js";
import { designFiles, designFrom } from "../options/design.js";
import { priceFileFrom } from "../options/prices.js";
import { inputPath } from "../options/problem.js";
import { studyFrom } from "../options/study.js";
import { warnOfHardware } from "../terminal/hardware-notice.js";
import { printError, warn, withWarnings } from "../terminal/output.js";
import { withStudyProgress } from "../terminal/study-progress.js";
import type { BacktestArguments } from "./options.js";
import { TABLE_OPTIONS, writeOutputs } from "./outputs.js";

/** Small enough to end in seconds. With equal shares, the stocks that have risen weigh most in its index. */
const DEMO = { stocks: 256, years: 5, shares: 1e7 };
const DEMO_INPUT = { files: [], options: { demo: true } };

export async function runBacktest(args: BacktestArguments): Promise<ExitStatus> {
  const file = args.prices === undefined ? undefined : inputPath(args.prices);
  const design = await designFrom(args);
  const { prices, caps } = inputOf(file, args, design.spins);
  const options = { ...optionsFrom(args), design, replace: args.replace, caps: args.caps ?? caps };
  const inputs = [file, ...designFiles(args, design), args.caps, ...(args.index ?? [])];
  checkOutputs(args, { files: ["checkpoint", "out", "html"], printable: TABLE_OPTIONS, inputs });
  await warnOfHardware(args, design);

  const { result, ledger } = await withStudyProgress("months", (hooks) =>
    backtestWithLedger(prices, { ...options, ...hooks, onWarning: warn }),
  );
  result.warnings.forEach(warn);
  await writeOutputs(
    withWarnings(result),
    ledger,
    { file: file ?? null, description: describePrices(result, args), ...(args.demo && { input: DEMO_INPUT }) },
    args,
  );
  if (result.thresholds.some(({ size }) => size.max > 0)) return EXIT.done;
  printError("no stock was ever chosen, so all is cash; try --auto, or more --steps or --runs");
  return EXIT.failed;
}

/** `backtest` checks the values. */
function optionsFrom(args: BacktestArguments): BacktestOptions {
  const { from, to, theta, weights, window, rebalance, cost, universe, difr, engine } = args;
  return {
    ...({ from, to, theta, weights, window, rebalance, cost, universe, difr, engine } as BacktestOptions),
    ...{ minStocks: args["min-stocks"], indices: args.index, capsDate: args["caps-date"] },
    ...{ host: createHostProfile(args.host, args["host-set"]), crossCheck: args["cross-check"] },
    ...Object.fromEntries(PARAMETER_KEYS.map((key) => [key, args[key]])),
    ...priceFileFrom(args),
    ...studyFrom(args),
  };
}

function inputOf(
  file: string | undefined,
  args: BacktestArguments,
  spins: number,
): { prices: Prices; caps?: BacktestOptions["caps"] } {
  if (!args.demo) {
    if (file === undefined) throw new InputError("give the PRICES to read, or --demo for a synthetic market");
    return { prices: file };
  }
  if (file !== undefined || Object.values(priceFileFrom(args)).some((value) => value !== undefined)) {
    throw new InputError("--demo takes no PRICES, and no option for reading them");
  }
  const prices = syntheticMarket({ stocks: Math.min(spins, DEMO.stocks), years: DEMO.years });
  return { prices, caps: prices.tickers.map((ticker) => ({ ticker, shares: DEMO.shares })) };
}

function describePrices({ prices: { stocks, first, last } }: BacktestResult, { demo }: BacktestArguments): string {
  const extent = `${count(stocks, "stock")}, ${first} to ${last}`;
  return demo ? `synthetic market (seed ${DEFAULT_MARKET_SEED}), ${extent}` : extent;
}
