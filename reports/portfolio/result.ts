/** What a backtest gives: plain data, which JSON keeps whole. Returns, weights and shares are fractions. */
import type { Design } from "../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { ModuleFiles } from "../command/request.js";
import type { Energy } from "../energy/result.js";
import type { LatencyPart } from "../latency/latency.js";
import type { ThroughputSummary } from "../stream/result.js";

/** Equal weights, or weights in proportion to 1 / volatility. */
export type Weighting = "ew" | "ivw";

export interface Performance {
  /** 12 x the mean monthly return. */
  readonly annualReturn: number;
  /** √12 x the sample standard deviation; null for a single month. */
  readonly annualRisk: number | null;
  /** Return over risk, with no risk-free rate; null without risk. */
  readonly sharpe: number | null;
  readonly cumulativeReturn: number;
  /** The largest fall from an earlier peak, by month-end values. */
  readonly maxDrawdown: number;
}

export interface MonthlyReturn {
  /** YYYY-MM. */
  readonly month: string;
  readonly return: number;
}

export interface StrategyMonth extends MonthlyReturn {
  /** As a share of the portfolio's value. */
  readonly cost: number;
  /** Purchases plus sales, likewise. */
  readonly turnover: number;
  /** Weights by ticker as the month starts. They add up to less than 1 only after a fallback; the rest is cash. */
  readonly holdings: Readonly<Record<string, number>>;
  /** With the `trades` option: the changes of weight that led to `holdings`. */
  readonly trades?: Readonly<Record<string, number>>;
  /** Present if stocks were due to be chosen and none were. Those held and still eligible are kept. */
  readonly fallback?: Fallback;
}

export type Fallback = "no valid run" | "only empty sets" | "no eligible stock";

export interface Strategy extends Performance {
  readonly theta: number;
  readonly weights: Weighting;
  /** 12 x the mean monthly turnover, the first purchase included. */
  readonly annualTurnover: number;
  readonly months: readonly StrategyMonth[];
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
}

export interface FoundSet {
  /** The first month in which it is held. */
  readonly month: string;
  readonly density: number;
  /** 0 on a fallback. */
  readonly size: number;
  readonly validRuns: number;
  readonly fallback?: Fallback;
}

/** The graphs and sets of one threshold, which both weightings share. */
export interface Threshold {
  readonly theta: number;
  readonly density: Range;
  /** `sd` is that of a sample; null for a single set. */
  readonly size: Range & { readonly sd: number | null };
  readonly sets: readonly FoundSet[];
}

export interface Benchmark extends Performance {
  readonly name: string;
  readonly kind: "index" | "cap-weighted";
  /** The backtest's months that it covers, over which its figures are taken. */
  readonly months: readonly MonthlyReturn[];
  /** The featured strategy over just those months. */
  readonly strategy: Performance;
}

/** Capitalisation, degree and weights are means over the period. */
export interface DifrStock {
  readonly rank: number;
  readonly ticker: string;
  /** In the currency of the prices; null if not known. */
  readonly capitalization: number | null;
  /** In the market graph; null if it was never in it. */
  readonly degree: number | null;
  readonly strategyWeight: number;
  readonly indexWeight: number;
  /** The sum over months of the stock's return x (its weight in the strategy − its weight in the index). */
  readonly difr: number;
}

/** Which stocks set the featured strategy apart from the capitalisation-weighted index. */
export interface Difr {
  readonly from: string;
  readonly to: string;
  /** How many stocks either held, and the sum of their DIFR. */
  readonly stocks: number;
  readonly total: number;
  readonly top: readonly DifrStock[];
  readonly bottom: readonly DifrStock[];
}

export interface Omission {
  /** `selection`: not eligible in one month or more. */
  readonly from: "prices" | "index" | "caps" | "universe" | "selection";
  readonly what: string;
  readonly reason: string;
  readonly count: number;
  readonly items: readonly string[];
}

/** What a real card and its host would spend on all the jobs. */
export interface CardWork {
  readonly jobs: number;
  /** Runs of the SBM: jobs x runs. */
  readonly executions: number;
  readonly validRuns: number;
  /** Jobs that ran again on `rtl`, which agreed. */
  readonly crossChecked: number;
  readonly cycles: number;
  readonly latency: { readonly totalMs: number; readonly parts: readonly Omit<LatencyPart, "note">[] };
  /** Of the card, on assumed coefficients. Absent unless every job has a figure. */
  readonly energy?: Pick<Energy, "totalMJ" | "rangeMJ">;
  /** The same jobs as one stream on this design. Absent where no formula gives their times. */
  readonly throughput?: ThroughputSummary;
  /** And with `jBanks=2`, if the design has one bank and could have two. */
  readonly withTwoBanks?: ThroughputSummary & { readonly fits: boolean };
}

/** Where the inputs came from, and how they were read. Null stands for data that came from no file. */
export interface BacktestRequest {
  readonly prices: string | null;
  readonly indices: readonly (string | null)[];
  readonly caps?: string | null;
  readonly capsDate?: string;
  /** The options for price files that were given. */
  readonly reading: Readonly<Record<string, string | number | boolean>>;
  readonly completion: "interrupt" | "poll";
  readonly replace?: ModuleFiles;
}

export interface BacktestResult {
  /** Of this format. */
  readonly version: 1;
  /** A result that an earlier release saved lacks it. */
  readonly request?: BacktestRequest;
  readonly engine: "rtl" | "fast" | "verilator";
  readonly design: Design;
  /** With the `replace` option: the stock modules that the circuit did not have. */
  readonly replaced?: readonly string[];
  readonly host: HostProfile;
  /** Runs, steps and seed, and any other that was given. */
  readonly parameters: Readonly<Record<"runs" | "steps" | "seed", number> & Record<string, number>>;
  readonly settings: {
    readonly from: string;
    readonly to: string;
    readonly window: number;
    readonly rebalance: number;
    readonly cost: number;
    readonly universe: "default" | "survivors";
    readonly minStocks: number;
  };
  readonly prices: { readonly stocks: number; readonly days: number; readonly first: string; readonly last: string };
  /** Each choice of stocks: the first month held, the day at whose close it trades, and the stocks eligible. */
  readonly rebalances: readonly { readonly month: string; readonly date: string; readonly eligible: number }[];
  readonly thresholds: readonly Threshold[];
  /** By threshold, then by weighting. */
  readonly strategies: readonly Strategy[];
  /** The highest Sharpe ratio with every set above `minStocks`, judged on the very months that it is reported for. */
  readonly best: (Pick<Strategy, "theta" | "weights" | "sharpe"> & { readonly inSample: true }) | null;
  /** The place in `strategies` of the one that is compared: the best, or failing that the highest Sharpe ratio. */
  readonly featured: number;
  readonly benchmarks: readonly Benchmark[];
  /** Null without capitalisations. */
  readonly difr: Difr | null;
  readonly card: CardWork;
  /** Real time summed over threads and resumes, which alone differs between equal calls. Each includes the one before. */
  readonly simulation: { readonly wallMs: number; readonly solverMs: number; readonly selectionMs: number };
  readonly leftOut: readonly Omission[];
  /** How the inputs were read. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
