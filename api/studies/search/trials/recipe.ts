import type { Dynamics } from "../../../../reports/search/result.js";
import type { MeasuredPoint } from "../../../../reports/sweep/result.js";
import { isSetProblem } from "../../../inputs/problems/problem.js";
import { jobAt, qualityOf } from "../../sweep/analysis/quality.js";
import type { Completion } from "../pricing/shape-search.js";
import type { Settings } from "../space/axis.js";
import type { Sample } from "./sample.js";

/** All that the quality of a run follows from, with the runs made so far. Designs of any shape share it. */
export interface Recipe {
  readonly cell: Settings;
  readonly dynamics: Dynamics;
  /** The design that the search solves it on. */
  readonly point: MeasuredPoint;
  /** One for each problem. */
  readonly samples: readonly Sample[];
  /** Why the card would not run it. */
  refusal?: string;
  /** Why `rtl` ran it. */
  fallback?: string;
}

/** A recipe is as good as it is on the problem that it does worst on. */
export function worstOf(samples: readonly Sample[]): Sample {
  return samples.reduce((a, b) => (b.likelyRate < a.likelyRate ? b : a));
}

export function completionOf({ dynamics }: Recipe, samples: readonly Sample[]): Completion {
  const { values, trials, problem, target, precision } = worstOf(samples);
  const own = isSetProblem(problem) && { penalty: problem.penalty };
  return (point) => ({
    ...point,
    parameters: { ...point.parameters, ...own, ...dynamics },
    quality: qualityOf({ ...jobAt(point), values, runs: trials }, problem.goal, target),
    precision,
  });
}
