/** Says when a result is provably poor, and what to try. */
import { ALGORITHM_SPECS } from "../../../rtl-model/spec/design/algorithms.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { numericsOf } from "../../../rtl-model/spec/design/numerics.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { FLOAT32_DIGITS } from "../../../rtl-model/support/numbers/floats.js";
import { strongestWeights, weightsOf } from "../../inputs/problems/pairs.js";
import { isSetProblem, type Problem, type SetProblem, type WeightedProblem } from "../../inputs/problems/problem.js";
import type { JobOptions } from "./options.js";
import type { Solution } from "./result.js";

/** What has been tried already. */
type Tried = Pick<JobOptions, "auto" | "tune" | "polish">;

/** Among random weights a few are always tiny, and do no harm. */
const LOST_SHARE = 0.05;
/** A spin whose weights are all this far below the largest feels little force. */
const WEAK = 1e-3;
const WEAK_SPINS_TRIED = 16;

export function warningsOf(problem: Problem, best: Solution | null, design: Design, tried: Tried): string[] {
  const warning = isSetProblem(problem) ? ofSet(problem, best, design, tried) : ofWeights(problem, best!, design);
  return warning === undefined ? [] : [warning];
}

/** The wall lets NaN through, and the card reads it as −1, which may well look like an answer. */
export function nanWarnings(endsInNaN: readonly boolean[]): string[] {
  const spoilt = endsInNaN.filter(Boolean).length;
  if (spoilt === 0) return [];
  return [
    `the arithmetic overflowed: ${spoilt} of ${count(endsInNaN.length, "run")} ended with positions that are NaN, whose spins read as -1; try a smaller --dt or --eta`,
  ];
}

function ofSet(problem: SetProblem, best: Solution | null, { algorithm }: Design, tried: Tried): string | undefined {
  const fault = best
    ? shortfallOf(problem, best)
    : `no run ended in ${problem.kind === "clique" ? "a clique" : "an independent set"}`;
  if (fault === undefined) return undefined;
  if (tried.polish) return `${fault}; the polished one is the host's repair`;
  if (!ALGORITHM_SPECS[algorithm].hasWalls) {
    return `${fault}; ${algorithm} has no walls to balance a set's fields against its couplings; try --set algorithm=bsb`;
  }
  if (tried.tune) return `${fault}; try more --steps, --runs or --tune-trials, or --polish`;
  return `${fault}; try ${tried.auto ? "" : "--auto, "}more --steps or --runs, --tune or --polish`;
}

function shortfallOf(problem: SetProblem, { spins, selected }: Solution): string | undefined {
  if (selected.length === 0) return "the best valid run selected nothing";
  const isFree = spins.map((spin) => spin !== 1);
  spins.forEach(
    (spin, node) => spin === 1 && problem.conflicts().forEachNeighbor(node, (other) => (isFree[other] = false)),
  );
  const free = isFree.indexOf(true);
  return free < 0
    ? undefined
    : `the best set is not the largest, since node ${show(problem.labels[free])} could be added`;
}

function ofWeights(problem: WeightedProblem, best: Solution, design: Design): string | undefined {
  const { jBits } = design;
  const terms = problem.terms();
  const [strongest, { weights, counts }] = [strongestWeights(terms), weightsOf(terms)];
  let largest = 0;
  for (let at = 0; at < weights.length; at++) largest = Math.max(largest, Math.abs(weights[at]));
  // A float J keeps small weights, but its float32 sums do not. Fields have 32 bits in every format.
  const hasCodes = numericsOf(design).coupling.kind !== "float";
  const leastField = largest / 2 ** FLOAT32_DIGITS;
  const leastCoupling = hasCodes ? largest / 2 ** jBits : leastField;
  let lost = 0;
  for (let at = 0; at < weights.length; at++) if (Math.abs(weights[at]) < leastCoupling) lost += counts?.[at] ?? 1;
  const fields = terms.diagonal.filter((weight) => weight !== 0);
  const lostFields = fields.filter((weight) => Math.abs(weight) < leastField).length;

  const advice = "bring the weights closer together, or use --polish";
  if (lost > LOST_SHARE * problem.edges || lostFields > LOST_SHARE * fields.length) {
    const kept = hasCodes && lost > 0 ? `a J of ${count(jBits, "bit")}` : "float32 sums";
    const raise = hasCodes && lost > 0 ? "raise jBits, " : "";
    return `the weights are too far apart in size for ${kept}: beside ${largest}, the machine loses ${count(lost + lostFields, "weight")}; ${raise}${advice}`;
  }
  const weak = [...strongest.keys()].filter((spin) => strongest[spin] > 0 && strongest[spin] < WEAK * largest);
  const wrong = weak.slice(0, WEAK_SPINS_TRIED).find((spin) => gainsByFlipping(problem, best, spin));
  if (wrong === undefined) return undefined;
  return `the weights are too far apart in size: beside ${largest}, those of ${show(problem.labels[wrong])} barely steer it, and flipping it improves the best run; ${advice}`;
}

function gainsByFlipping(problem: WeightedProblem, { spins, value }: Solution, spin: number): boolean {
  const flipped = problem.evaluate(Int8Array.from(spins, (own, other) => (other === spin ? -own : own))).value;
  return problem.goal === "maximize" ? flipped > value : flipped < value;
}
