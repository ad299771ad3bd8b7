/** Max-cut, QUBO and Ising: quadratic functions without constraints. */
import { checkBoolean } from "../../../rtl-model/support/checks.js";
import { InputError, type InputLocation } from "../../../rtl-model/support/errors.js";
import type { LabelledPairs } from "./input/matrix.js";
import { normalizedMapping, type SpinForm } from "./mapping/normalize.js";
import { cutWeight, forEachPair, pairCount, pairSum, type PairWeights, weightsOf } from "./pairs.js";
import type { WeightedProblem } from "./problem.js";
import { checkFinite, checkSpins } from "./validate.js";

export interface ObjectiveOptions {
  /** A constant that every value includes. 0 unless given. */
  readonly offset?: number;
  /** Unless given, a cut is maximised and the others are minimised. */
  readonly maximize?: boolean;
}

export const OBJECTIVE_KEYS = ["offset", "maximize"] as const;

interface Objective {
  /** Without the offset. */
  value(terms: PairWeights, spins: Int8Array): number;
  /** The value as a function of spins, up to a constant. */
  inSpins(terms: PairWeights): SpinForm;
}

const OBJECTIVES: Record<WeightedProblem["kind"], Objective> = {
  maxcut: {
    value: cutWeight,
    inSpins: (pairs) => ({ pairs, pairFactor: -1 / 2, linear: new Float64Array(pairs.diagonal.length) }),
  },
  qubo: {
    value: (terms, spins) => polynomial(terms, bitsOf(spins)),
    inSpins: substituteSpins,
  },
  ising: { value: polynomial, inSpins: (pairs) => ({ pairs, pairFactor: 1, linear: pairs.diagonal }) },
};

/** Takes over the terms, whose meaning is that of `WeightedProblem.terms`. */
export function weightedProblem(
  kind: WeightedProblem["kind"],
  { labels, pairs: terms }: LabelledPairs,
  { offset = 0, maximize = kind === "maxcut" }: ObjectiveOptions,
  location?: InputLocation,
): WeightedProblem {
  checkFinite(offset, "offset");
  checkMaximize(maximize);
  checkSummable(terms, offset, location);
  const { value, inSpins } = OBJECTIVES[kind];
  return {
    kind,
    size: labels.length,
    edges: pairCount(terms),
    labels,
    goal: maximize ? "maximize" : "minimize",
    offset,
    terms: () => terms,
    toIsing: (algorithm = "bsb") => normalizedMapping(inSpins(terms), maximize ? -1 : 1, algorithm),
    evaluate(spins) {
      checkSpins(spins, labels.length);
      return { value: offset + value(terms, spins), violations: 0 };
    },
  };
}

export function checkMaximize(maximize: unknown): void {
  checkBoolean("maximize", maximize);
}

function polynomial(terms: PairWeights, v: Int8Array): number {
  return terms.diagonal.reduce((sum, weight, i) => sum + weight * v[i], 0) + pairSum(terms, v);
}

function bitsOf(spins: Int8Array): Int8Array {
  return spins.map((spin) => (1 + spin) / 2);
}

/** x = (1 + s) / 2. */
function substituteSpins(pairs: PairWeights): SpinForm {
  const linear = pairs.diagonal.map((weight) => weight / 2);
  forEachPair(pairs, (i, j, weight) => {
    linear[i] += weight / 4;
    linear[j] += weight / 4;
  });
  return { pairs, pairFactor: 1 / 4, linear };
}

/** While the magnitudes have a finite sum, no value can overflow. */
function checkSummable(terms: PairWeights, offset: number, location?: InputLocation): void {
  let total = Math.abs(offset);
  const { weights, counts } = weightsOf(terms);
  for (const weight of terms.diagonal) total += Math.abs(weight);
  for (let at = 0; at < weights.length; at++) total += Math.abs(weights[at]) * (counts ? counts[at] : 1);
  if (total < Infinity) return;
  throw new InputError("the weights add up beyond double precision: scale them down", location);
}
