/** From what a file lists to a problem. */
import { pairsAmong } from "../../../../rtl-model/support/basics/numbers.js";
import { InputError, locate } from "../../../../rtl-model/support/errors.js";
import { PROBLEM_NAMES } from "../../problems/describe.js";
import { Entries } from "../../problems/input/entries.js";
import { EDGES, LINKS, type MergeRule, SYMMETRIC, TERMS } from "../../problems/input/merge-rules.js";
import { pairCount, type PairWeights, scalePairs } from "../../problems/pairs.js";
import { isSetKind, type Problem, type ProblemKind } from "../../problems/problem.js";
import { graphOfPairs, setProblem } from "../../problems/set-problem.js";
import { weightedProblem } from "../../problems/weighted-problem.js";
import { count, firstFew, show } from "../../../../rtl-model/support/basics/wording.js";
import type { Listing } from "./listing.js";
import { checkOptionsFit, type ProblemOptions } from "./options.js";
import type { ConstantTerm } from "./text/constant-term.js";

interface Interpretation {
  readonly problem: Problem;
  /** How the entries became the problem. */
  readonly convention: string;
  readonly warnings: string[];
}

interface Reading {
  readonly rule: MergeRule;
  /** From a merged entry to the weight of the pair's term. */
  readonly factor?: number;
  readonly convention?: string;
}

const LISTED_ISING = "E = sum w s_i s_j + sum h s_i";
const MATRIX_ISING = { factor: -1, convention: "E = -1/2 s'Js + h's" };
const ONE_TRIANGLE = { rule: EDGES, factor: 2, convention: "x'Qx, each off-diagonal entry counted twice" };

function readingOf(kind: ProblemKind, meaning: Listing["meaning"]): Reading {
  if (isSetKind(kind)) return { rule: LINKS };
  if (kind === "maxcut") return { rule: meaning === "terms" ? TERMS : EDGES };
  switch (meaning) {
    case "terms":
      return { rule: TERMS, convention: kind === "qubo" ? "x'Qx, each entry counted once" : LISTED_ISING };
    case "edges":
      return kind === "qubo" ? ONE_TRIANGLE : { rule: EDGES, convention: LISTED_ISING };
    case "triangle":
      return kind === "qubo" ? ONE_TRIANGLE : { rule: EDGES, ...MATRIX_ISING };
    case "matrix":
      return kind === "qubo" ? { rule: TERMS, convention: "x'Qx" } : { rule: SYMMETRIC, ...MATRIX_ISING };
  }
}

function chooseKind({ kind, kinds }: Listing, asked: ProblemKind | undefined, file: string): ProblemKind {
  if (asked === undefined) {
    if (typeof kind === "string") return kind;
    throw new InputError(kind.open, { file });
  }
  if (kinds === undefined || kinds.includes(asked)) return asked;
  const cause = `the file says that it holds ${PROBLEM_NAMES[kinds[0]]} terms`;
  throw new InputError(`${cause}, so --problem can be ${kinds.join(" or ")} but not ${asked}`, { file });
}

/** `constantTerm` searches the comments, which only a problem with weights needs. */
export function interpret(
  listing: Listing,
  file: string,
  options: ProblemOptions,
  constantTerm?: () => ConstantTerm,
): Interpretation {
  const kind = chooseKind(listing, options.problem, file);
  checkOptionsFit(kind, options);
  const { labels, entries, meaning } = listing;
  const { rule: usual, factor = 1, convention } = readingOf(kind, meaning);
  const rule = !listing.repeatsAdd ? usual : meaning === "triangle" ? TERMS : { ...usual, repeat: TERMS.repeat };
  const links = rule === LINKS && entries instanceof Entries ? entries.linksAsBits(labels.length) : undefined;
  const pairs =
    links ??
    entries.merge(labels.length, rule, ({ row, column, weight, earlier, origin }) => {
      const pair = `${show(labels[row])} and ${show(labels[column])}`;
      const cause = usual === SYMMETRIC ? "J must be symmetric" : "an edge has one weight";
      throw new InputError(`${cause}, but ${pair} have both ${earlier} and ${weight}`, {
        file,
        line: origin || undefined,
      });
    });
  scalePairs(pairs, factor);
  const warnings = [...(listing.warnings ?? []), ...doubts(listing, kind, pairs).map((text) => locate(text, { file }))];

  if (isSetKind(kind)) {
    const problem = setProblem(kind, graphOfPairs({ labels, pairs }), options);
    return { problem, convention: describeDensity(problem), warnings };
  }
  const { stated, warnings: unapplied = [] } = constantTerm?.() ?? {};
  const offset = kind === "maxcut" ? 0 : (listing.offset ?? stated?.value);
  if (kind !== "maxcut") warnings.push(...unapplied);
  else if (stated?.value) {
    const doubt = `a cut has no constant term, so ${stated.value} was left out; for a model, give --problem qubo or ising`;
    warnings.push(locate(doubt, { file, line: stated.line }));
  }
  if (kind === "maxcut") pairs.diagonal.fill(0);
  const problem = weightedProblem(kind, { labels, pairs }, { offset, maximize: options.maximize }, { file });
  const constant = offset ? `, offset ${offset}` : "";
  return { problem, convention: convention === undefined ? describeDensity(problem) : convention + constant, warnings };
}

function describeDensity({ size, edges }: Problem): string {
  return `density ${(size < 2 ? 0 : (100 * edges) / pairsAmong(size)).toFixed(1)}%`;
}

/** What was left out or settled on the way. */
function doubts({ entries, meaning, repeatsAdd }: Listing, kind: ProblemKind, pairs: PairWeights): string[] {
  const found: string[] = [];
  const diagonal = entries.diagonalOrigins();
  const where = diagonal[0] ? ` (line ${firstFew(diagonal)})` : "";
  if (diagonal.length > 0 && kind !== "qubo" && kind !== "ising") {
    const effect = kind === "maxcut" ? "no cut holds one" : "such a node can still be chosen";
    found.push(`ignored ${count(diagonal.length, "self-loop")}${where}; ${effect}`);
  }
  if (diagonal.length > 0 && kind === "ising" && meaning !== "terms") {
    found.push(`took the diagonal${where} for the fields h`);
  }
  if (isSetKind(kind) && !entries.everyWeight((weight) => weight === 1 || weight === 0)) {
    found.push("ignored the weights: every entry other than 0 is an edge");
  }
  if (!isSetKind(kind) && meaning === "edges") {
    const listed = entries.countOffDiagonal();
    const distinct = pairCount(pairs);
    // Every edge listed in both directions is a convention; a few listed again may have been meant to add up.
    if (listed !== distinct && listed !== 2 * distinct) {
      found.push(`${count(listed - distinct, "line")} repeated a pair, which still counts once`);
    }
  }
  const mayRepeat = repeatsAdd && !isSetKind(kind) && entries instanceof Entries;
  const repeats = mayRepeat ? repeatedLines(entries, meaning === "triangle") : [];
  if (repeats.length > 0) found.push(`line ${firstFew(repeats)} repeats an entry, and the values were added up`);
  return found;
}

function repeatedLines({ rows, columns, origins, length }: Entries, isSymmetric: boolean): number[] {
  const keys = Float64Array.from({ length }, (_, at) =>
    isSymmetric && rows[at] < columns[at] ? columns[at] * 2 ** 32 + rows[at] : rows[at] * 2 ** 32 + columns[at],
  );
  const repeated = new Set(keys.toSorted().filter((key, at, sorted) => key === sorted[at - 1]));
  const unseen = new Set(repeated);
  return [...origins.subarray(0, length).filter((_, at) => repeated.has(keys[at]) && !unseen.delete(keys[at]))];
}
