import type { InferredOptionTypes } from "yargs";
import { InputError } from "../../../rtl-model/support/errors.js";
import type { MonthRange } from "../../inputs/market/window.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import type { JOB_OPTIONS } from "../options/job.js";
import { numberOption, parsedOption, repeatedOption, settingValue, textOption } from "../options/kinds.js";
import { CROSS_CHECK_OPTION, FAST_MACHINE_OPTIONS } from "../options/machine.js";
import { OUTPUT_OPTIONS } from "../options/output.js";
import { type PriceFileArguments, UNIVERSE_OPTION } from "../options/prices.js";
import { parseValues } from "../options/ranges.js";
import type { StudyArguments } from "../options/study.js";

function parseCost(text: string): number {
  const value = settingValue(text.replace(/%$/, ""));
  if (typeof value !== "number") throw new InputError(`--cost takes a number such as 0.001 or 0.1%, not ${show(text)}`);
  return text.endsWith("%") ? Number((value / 100).toPrecision(15)) : value;
}

function parsePeriod(text: string): MonthRange {
  const [from, to = from, ...surplus] = text.split(":");
  if (surplus.length === 0 && [from, to].every((month) => /^(\d{4}-\d\d)?$/.test(month))) {
    return { from: from || undefined, to: to || undefined };
  }
  throw new InputError(`--difr takes months such as 2016-09:2017-12, not ${show(text)}`);
}

export const STRATEGY_OPTIONS = {
  from: textOption("First month held, YYYY-MM (default: the first with a whole window)"),
  to: textOption("Last month held, YYYY-MM (default: the last complete one)"),
  theta: repeatedOption("Least correlation of an edge: A,B or FIRST:LAST:STEP (default: 0.25)", (texts) =>
    parseValues("theta", texts.join(",")),
  ),
  weights: repeatedOption("ew (equal), ivw (inverse volatility) or both (default: ew,ivw)", (texts) =>
    parseValues("weights", texts.join(",").toLowerCase()),
  ),
  window: numberOption("window", "Months of prices behind each choice (default: 36)"),
  rebalance: numberOption("rebalance", "Months between choices (default: 1)"),
  cost: parsedOption("Share of each trade that is lost (default: 0.001, or 0.1%)", parseCost),
  ...UNIVERSE_OPTION,
  "min-stocks": numberOption("min-stocks", "The best strategy always has more stocks than this (default: 50)"),
  demo: { type: "boolean", describe: "Use a synthetic market instead of PRICES" },
} as const;

export const BENCHMARK_OPTIONS = {
  index: repeatedOption("A file of index levels to compare with; repeatable", (texts) => texts),
  caps: textOption("A file of capitalisations or shares, for a cap-weighted index and DIFR"),
  "caps-date": textOption("The day of that file's figures, YYYY-MM-DD"),
  difr: parsedOption("The months for DIFR, FROM:TO (default: all)", parsePeriod),
};

export const BACKTEST_MACHINE_OPTIONS = { ...FAST_MACHINE_OPTIONS, ...CROSS_CHECK_OPTION };

export const BACKTEST_OUTPUT_OPTIONS = {
  ...OUTPUT_OPTIONS,
  csv: textOption("Also write a row for each strategy to this file; - prints them in place of the tables"),
  "returns-csv": textOption("The same for each month's returns"),
  "holdings-csv": textOption("The same for each month's holdings"),
  "trades-csv": textOption("The same for each trade"),
};

export type BacktestArguments = { readonly prices?: string } & PriceFileArguments &
  StudyArguments &
  InferredOptionTypes<
    typeof STRATEGY_OPTIONS &
      typeof BENCHMARK_OPTIONS &
      typeof JOB_OPTIONS &
      typeof BACKTEST_MACHINE_OPTIONS &
      typeof BACKTEST_OUTPUT_OPTIONS
  >;
