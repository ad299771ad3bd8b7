/** From the rate at which runs succeed to the runs that a job needs, and the trials that it takes to show it. */
import { MAX_RUNS } from "../../../../hal/job.js";
import { jobRateOf } from "../../sweep/analysis/quality.js";

/** That any confirmation of a search passes a job which falls short. Each takes half of what those before it left. */
const RISK = 0.05;
/** A confirmation should see about so many successes, or have room for so many failures, at the rate that it must show. */
const TRIALS = { least: 192, successes: 40, failures: 24, mostForFailures: 8192 };
/** A confirmation's bound lies about so many standard deviations under the rate that it sees. */
const BOUND_DEVIATIONS = 2.2;

/** `attempt` counts from 1. */
export function riskOf(attempt: number): number {
  return RISK / 2 ** attempt;
}

export class Sampling {
  /** `choices` are the numbers of runs that a job may have, in rising order. */
  constructor(
    readonly confidence: number,
    readonly choices: readonly number[],
  ) {}

  /** The least rate of a run at which such a job is good enough. */
  neededRate(runs: number): number {
    return -Math.expm1(Math.log1p(-this.confidence) / runs);
  }

  /** A recipe that is confirmed again, after `repeats` times, gets twice the trials. */
  trialsFor(runs: number, repeats = 0): number {
    const rate = this.neededRate(runs);
    const forFailures = Math.min(TRIALS.failures / (1 - rate), TRIALS.mostForFailures);
    return Math.min(MAX_RUNS, 2 ** repeats * Math.ceil(Math.max(TRIALS.least, TRIALS.successes / rate, forFailures)));
  }

  /** The rate at which a confirmation is as likely as not to pass. */
  showableRate(runs: number, repeats = 0): number {
    const rate = this.neededRate(runs);
    return rate + BOUND_DEVIATIONS * Math.sqrt((rate * (1 - rate)) / this.trialsFor(runs, repeats));
  }

  /** The fewest that a confirmation is likely to pass at this true rate. */
  runsToShow(rate: number, repeats = 0): number | undefined {
    return this.choices.find((runs) => rate >= this.showableRate(runs, repeats));
  }

  /** The fewest that are enough at this rate. */
  runsEnough(rate: number): number | undefined {
    return this.choices.find((runs) => jobRateOf(rate, runs) >= this.confidence);
  }
}
