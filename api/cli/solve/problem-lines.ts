/** What the summary says of the problem and its solution. */
import { grouped } from "../../../rtl-model/support/basics/numbers.js";
import { valueName } from "../../inputs/problems/describe.js";
import { isSetKind, type ProblemKind } from "../../inputs/problems/problem.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import type { LoadedProblem } from "../../inputs/readers/loaded-problem.js";
import type { SolveResult } from "../../solving/solver/result.js";
import { describeSource } from "../terminal/entries.js";

export interface Source extends Pick<LoadedProblem, "format" | "description" | "hint"> {
  readonly file: string | null;
}

/** Enough for any whole number, and short of the noise in a long sum. */
const DIGITS = 12;

/** What a problem that is no graph is made of. */
const PARTS: Partial<Record<ProblemKind, { noun: string; link: string }>> = {
  qubo: { noun: "variable", link: "coupling" },
  ising: { noun: "spin", link: "coupling" },
};

/** What it means to be in the selection. */
export function selectionHeading({ problem: { kind } }: SolveResult): string {
  if (isSetKind(kind)) return "Selected";
  return `Selected (${{ maxcut: "one side of the cut", qubo: "x = 1", ising: "spin +1" }[kind]})`;
}

/** Headings and their texts. */
export function problemLines(result: SolveResult, { file, format, description, hint }: Source): [string, string][] {
  const { kind, size, edges } = result.problem;
  const isMarket = format === "prices" || format === "synthetic";
  const { noun, link } = PARTS[kind] ?? { noun: isMarket ? "stock" : "node", link: "edge" };
  return [
    ["Solution", describeSolution(result, noun)],
    ["Runs", describeRuns(result)],
    ["Problem", `${count(size, noun)}, ${count(edges, link)}`],
    ["Source", describeSource(file, hint ? `${description}; ${hint}` : description)],
  ];
}

function describeSolution({ problem: { kind, goal }, best }: SolveResult, noun: string): string {
  if (!best) return "none: no run is valid";
  if (isSetKind(kind)) return `${kind === "mis" ? "an independent set" : "a clique"} of ${count(best.value, noun)}`;
  const found = `${valueName(kind)} ${written(best.value)}, the ${goal === "maximize" ? "highest" : "lowest"} found`;
  return `${found}, with ${count(best.selected.length, noun)} selected`;
}

function describeRuns({ runs, problem: { kind } }: SolveResult): string {
  const valid = runs.filter((run) => run.valid);
  const states = count(new Set(runs.map((run) => run.positionsHash)).size, "distinct end state");
  const values = (): string => span(valid.map((run) => run.value));
  if (!isSetKind(kind)) return `${valueName(kind)} ${values()}; ${states}`;
  const broken = kind === "mis" ? "edges inside the set" : "edges missing from the clique";
  const detail = valid.length ? `size ${values()}` : `${broken}: ${span(runs.map((run) => run.violations))}`;
  return `${grouped(valid.length)} of ${grouped(runs.length)} valid, ${detail}; ${states}`;
}

function span(values: number[]): string {
  const [least, most] = [Math.min, Math.max].map((pick) => written(values.reduce((a, b) => pick(a, b))));
  return least === most ? least : `${least} to ${most}`;
}

export function written(value: number): string {
  if (Number.isSafeInteger(value)) return grouped(value);
  const rounded = Number(value.toPrecision(DIGITS));
  return String(rounded).includes("e")
    ? String(rounded)
    : rounded.toLocaleString("en-US", { maximumSignificantDigits: DIGITS });
}
