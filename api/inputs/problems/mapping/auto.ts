/** The penalty, η and Δt that `auto` gives a set problem. docs/reference/problems.md has the reasons at length. */
import { createHash } from "node:crypto";
import { matrixOf, withMatrix } from "../../../../hal/matrix/dense-view.js";
import { type Algorithm, ALGORITHM_SPECS } from "../../../../rtl-model/spec/design/algorithms.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import type { Graph } from "../graph.js";
import type { IsingMapping } from "../problem.js";
import { setMapping } from "./sets.js";
import { threeDigits } from "./settings.js";
import { eigenvalueRange } from "./spectrum.js";

/** `ratio` is A/B, `strength` η·A/B, and `phase` Δt times the frequency of the stiffest mode. */
const USUAL = { ratio: 2.5, strength: 0.65, phase: 1.15 };
/** Twins differ only by their random starts, so short steps must bring them to the wall one by one. */
const WITH_TWINS = { ratio: 1.5, strength: 15, phase: 0.11 };
/** With a shorter Δt a run ends before one twin has won, so a dense graph may have up to twice that phase. */
const TWINS_STEP = 0.01;
/** Of the nodes that have a neighbour. */
const TWIN_SHARE = 1 / 4;
/** In steps, with room to spare. */
const FIRST_SWING = 8;

/** Twins are neighbours whose other neighbours are the same. */
function hasManyTwins({ size, bits }: Graph): boolean {
  const words = bits.length / size;
  const copies = new Map<string, number>();
  let joined = 0;
  for (let node = 0; node < size; node++) {
    const row = bits.slice(node * words, (node + 1) * words);
    if (row.every((word) => word === 0)) continue;
    joined++;
    row[node >>> 5] |= 1 << (node & 31);
    const key = createHash("sha256").update(row).digest("base64");
    copies.set(key, (copies.get(key) ?? 0) + 1);
  }
  const twins = sum([...copies.values()].filter((count) => count > 1));
  return twins > TWIN_SHARE * joined;
}

/**
 * All nodes first swing towards −1, and the wall erases the random start of those that it stops together. So the step is
 * shortened until it brings the mean node just to the wall, where its start decides whether it is stopped.
 */
function landingStep(longest: number, pull: number, stiffness: number): number {
  const stepsToWall = (dt: number): number => {
    for (let [step, x, p] = [1, 0, 0]; step <= FIRST_SWING; step++) {
      p -= dt * (pull + stiffness * x);
      x += dt * p;
      if (x <= -1) return step;
    }
    return Infinity;
  };
  const steps = stepsToWall(longest);
  if (steps === Infinity) return longest;
  let [short, long] = [0, longest];
  while (long - short > longest / 10_000) {
    const middle = (short + long) / 2;
    if (stepsToWall(middle) > steps) short = middle;
    else long = middle;
  }
  return long;
}

/** What is given stays, and the rest follows from it. */
export function autoMapping(
  conflicts: Graph,
  algorithm: Algorithm,
  given: { readonly ratio?: number; readonly eta?: number },
): { readonly mapping: IsingMapping; readonly ratio: number } {
  const rule = hasManyTwins(conflicts) ? WITH_TWINS : USUAL;
  const { ratio = rule.ratio } = given;
  const mapping = setMapping(conflicts, ratio, algorithm);
  if (!ALGORITHM_SPECS[algorithm].hasWalls) return { mapping, ratio };

  const [{ size, fields }, matrix] = [mapping, matrixOf(mapping)];
  const { eta = threeDigits(rule.strength / ratio) } = given;
  const step = rule.phase / Math.sqrt(1 - eta * eigenvalueRange(matrix).lowest);
  const meanField = sum([...fields]) / size;
  const dt =
    rule === WITH_TWINS
      ? Math.max(step, Math.min(2 * step, TWINS_STEP))
      : landingStep(step, eta * meanField, 1 + eta * (meanField + 1 / 2));
  return { mapping: withMatrix(matrix, { fields, eta, dt: threeDigits(dt) }), ratio };
}
