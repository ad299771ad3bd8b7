/** The runs made of a recipe on one problem. */
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import type { Problem } from "../../../inputs/problems/problem.js";
import type { Precision } from "../../../solving/solver/result.js";
import { reaches } from "../../sweep/analysis/quality.js";
import type { SolvedRuns } from "./solve-worker.js";

/** The share of the target by which runs may fall short and still be thought close. */
const CLOSE = 1e-3;

export class Sample {
  readonly seeds: number[] = [];
  /** Of the valid runs. */
  readonly values: number[] = [];
  successes = 0;
  precision?: Precision;
  /** How far each run is from a success. A violation costs a node, and counts once more for making the run invalid. */
  private readonly shortfalls: number[] = [];

  constructor(
    readonly problem: Problem,
    readonly target: number,
  ) {}

  get trials(): number {
    return this.shortfalls.length;
  }

  /** The mean shortfall of the better half of the runs. */
  get gap(): number {
    const better = this.shortfalls.toSorted((a, b) => a - b).slice(0, Math.ceil(this.trials / 2));
    return sum(better) / better.length;
  }

  /** A guess at the rate of success, which with no success falls as the gap grows. It only steers. */
  get likelyRate(): number {
    const rate = (this.successes + 0.5) / (this.trials + 1);
    return this.successes > 0 ? rate : rate / (1 + this.gap / (CLOSE * (Math.abs(this.target) || 1))) ** 2;
  }

  /** An end of Wilson's interval, `deviations` above the rate that was seen, or below if that is negative. */
  rateAt(deviations: number): number {
    const { successes, trials } = this;
    const spread = Math.sqrt((successes * (trials - successes)) / trials + deviations ** 2 / 4);
    return (successes + deviations ** 2 / 2 + deviations * spread) / (trials + deviations ** 2);
  }

  add(seed: number, { values, violations, precision }: SolvedRuns, steps: number): void {
    const { goal, size } = this.problem;
    this.seeds.push(seed);
    values.forEach((value, run) => {
      const short = goal === "maximize" ? this.target - value : value - this.target;
      const isSuccess = violations[run] === 0 && reaches(value, goal, this.target);
      this.shortfalls.push(isSuccess ? 0 : Math.max(0, short + violations[run]) + violations[run]);
      if (violations[run] === 0) this.values.push(value);
      if (isSuccess) this.successes++;
    });
    if (!precision) return;
    const saturations = precision.saturations + (this.precision?.saturations ?? 0);
    this.precision = { ...precision, saturations, saturatedShare: saturations / (size * steps * this.trials) };
  }
}
