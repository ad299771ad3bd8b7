import { checkParameters } from "../../../hal/job.js";
import type { BacktestResult, Weighting } from "../../../reports/portfolio/result.js";
import {
  checkBoolean,
  checkCallbacks,
  checkChoice,
  checkCount,
  checkOptionKeys,
} from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { checkMarketOptions, checkTheta, DEFAULT_THETA } from "../../inputs/market/market-graph.js";
import type { UniverseRule } from "../../inputs/market/universe.js";
import { checkMonthRange, DEFAULT_WINDOW_MONTHS, type MonthRange } from "../../inputs/market/window.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { checkPriceFileOptions, PRICE_FILE_KEYS, type PriceFileOptions } from "../../inputs/readers/prices/options.js";
import { DEFAULT_PARAMETERS } from "../../solving/solver/job.js";
import {
  crossCheckCount,
  type JobOptions,
  type MachineOptions,
  type MachineSetup,
  machineSetup,
  PARAMETER_KEYS,
} from "../../solving/solver/options.js";
import { refuseIdleParameters } from "../../solving/solver/variants.js";
import { checkStudyOptions, STUDY_KEYS, type StudyOptions } from "../runner/options.js";

export interface PriceData {
  readonly tickers: readonly string[];
  /** YYYY-MM-DD, ascending. */
  readonly dates: readonly string[];
  /** A row for each date, an entry for each ticker; null or NaN where there is no price. */
  readonly prices: readonly ArrayLike<number | null>[];
}

/** The path of a price file or folder, or the prices themselves. */
export type Prices = string | PriceData;

/** A stock's capitalisation, its number of shares, or both. */
export interface StockSize {
  readonly ticker: string;
  readonly cap?: number;
  readonly shares?: number;
}

export interface BacktestOptions
  extends
    Pick<MachineOptions, "design" | "host" | "completion" | "replace">,
    Pick<JobOptions, (typeof PARAMETER_KEYS)[number] | "crossCheck">,
    PriceFileOptions,
    StudyOptions {
  /** The first month held, YYYY-MM. By default, the first with a whole window before it. */
  readonly from?: string;
  /** The last month held. By default, the last complete one. */
  readonly to?: string;
  /** One threshold or several. Default 0.25. */
  readonly theta?: number | readonly number[];
  /** Default both. */
  readonly weights?: Weighting | readonly Weighting[];
  /** Calendar months of prices behind each choice. Default 36. */
  readonly window?: number;
  /** Months from one choice to the next. Default 1. */
  readonly rebalance?: number;
  /** As a fraction of the amount traded. Default 0.001. */
  readonly cost?: number;
  readonly universe?: UniverseRule;
  /** The best strategy must always choose more stocks than this. Default 50. */
  readonly minStocks?: number;
  /** Index levels to compare with. Each series of each is a benchmark. */
  readonly indices?: readonly Prices[];
  /** A file of capitalisations or shares, or the figures themselves, for a capitalisation-weighted index and DIFR. */
  readonly caps?: string | readonly StockSize[];
  /** The day of those figures, YYYY-MM-DD, which keeps them right across later splits. */
  readonly capsDate?: string;
  /** The months for DIFR. By default, all. */
  readonly difr?: MonthRange;
  /** Also list each month's trades. */
  readonly trades?: boolean;
  /** Default `fast`. */
  readonly engine?: MachineOptions["engine"];
  /** Called before the first solve with each warning known by then. The result has them all. */
  readonly onWarning?: (message: string) => void;
}

/** Checked, and with every default that does not depend on the prices. */
export interface Settings extends Omit<BacktestResult["settings"], "from" | "to">, MonthRange {
  readonly theta: readonly number[];
  readonly weights: readonly Weighting[];
  readonly machine: MachineSetup;
  readonly parameters: BacktestResult["parameters"];
  readonly crossCheck: number;
}

const STRATEGY_KEYS = ["from", "to", "theta", "weights", "window", "rebalance", "cost", "universe", "minStocks"];
const REPORT_KEYS = ["indices", "caps", "capsDate", "difr", "trades", "onWarning"];
const MACHINE_KEYS = ["design", "host", "engine", "completion", "crossCheck", "replace"];
const KEYS = [...STRATEGY_KEYS, ...REPORT_KEYS, ...MACHINE_KEYS, ...PARAMETER_KEYS, ...PRICE_FILE_KEYS, ...STUDY_KEYS];
const WEIGHTINGS: readonly Weighting[] = ["ew", "ivw"];
const DEFAULT_COST = 0.001;
const DEFAULT_MIN_STOCKS = 50;
const MOST_MONTHS = 1200;
/** Every hundredth from −1 to 1. */
const MOST_THRESHOLDS = 201;
/** Selling everything and buying anew trades twice the portfolio, so this cost would leave nothing. */
const RUINOUS_COST = 0.5;

function distinctList<Value>(name: string, given: Value | readonly Value[]): Value[] {
  const list = [...new Set([given].flat() as Value[])];
  if (list.length === 0) throw new InputError(`${name} needs at least one value`);
  return list;
}

function checkComparisons({ indices = [], caps, capsDate, difr, trades = false }: BacktestOptions): void {
  if (!Array.isArray(indices)) throw new InputError(`indices must be an array, not ${show(indices)}`);
  checkBoolean("trades", trades);
  if (difr !== undefined) {
    checkOptionKeys("difr", difr, ["from", "to"]);
    checkMonthRange(difr);
  }
  if (caps !== undefined) return;
  if (difr !== undefined) throw new InputError("DIFR compares with a capitalisation-weighted index, so it needs caps");
  if (capsDate !== undefined) throw new InputError("a date of capitalisations is given, but no caps");
}

export function settingsOf(options: BacktestOptions): Settings {
  checkOptionKeys("backtest()", options, KEYS);
  const { from, to, universe = "default", window = DEFAULT_WINDOW_MONTHS, rebalance = 1 } = options;
  const { cost = DEFAULT_COST, minStocks = DEFAULT_MIN_STOCKS, design, host, engine = "fast", completion } = options;
  checkMarketOptions({ from, to, universe });
  checkCount("the window, in months,", window, 1, MOST_MONTHS);
  checkCount("the rebalancing period, in months,", rebalance, 1, MOST_MONTHS);
  checkCount("the least number of stocks", minStocks, 0, Number.MAX_SAFE_INTEGER);
  if (!(typeof cost === "number" && cost >= 0 && cost < RUINOUS_COST)) {
    throw new InputError(`cost must be a fraction from 0 to under ${RUINOUS_COST} (0.001 is 0.1%), not ${show(cost)}`);
  }
  const theta = distinctList("theta", options.theta ?? DEFAULT_THETA);
  theta.forEach(checkTheta);
  if (theta.length > MOST_THRESHOLDS) {
    throw new InputError(`${count(theta.length, "threshold")} are beyond the limit of ${MOST_THRESHOLDS}`);
  }
  const weights = distinctList<Weighting>("weights", options.weights ?? WEIGHTINGS);
  for (const weighting of weights) checkChoice("weighting", weighting, WEIGHTINGS);
  checkComparisons(options);
  checkPriceFileOptions(options);
  checkStudyOptions(options);
  checkCallbacks({ onWarning: options.onWarning }, undefined);

  const machine = machineSetup({ design, host, engine, completion, replace: options.replace });
  checkParameters(options);
  refuseIdleParameters(machine.design.algorithm, options);
  const given = PARAMETER_KEYS.flatMap((key) => (options[key] === undefined ? [] : [[key, options[key]]]));
  return {
    ...{ from, to, window, rebalance, cost, universe, minStocks, weights, machine },
    theta: theta.sort((a, b) => a - b),
    parameters: { ...DEFAULT_PARAMETERS, ...Object.fromEntries(given) },
    crossCheck: crossCheckCount(options.crossCheck, machine),
  };
}
