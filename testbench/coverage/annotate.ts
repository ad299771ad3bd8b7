/** Source files with what was reached on each line, as plain data for a page. */
import { append } from "../../rtl-model/toolchain/netlist/graph.js";
import { type CoverageKind, type Goal, mergedBy, moduleKey } from "./goals.js";
import { hitsOf } from "./report.js";

/** One goal, over all instances of its module. */
export interface SourceGoal {
  readonly line: number;
  readonly kind: CoverageKind;
  readonly module: string;
  /** A check's or a signal's name, an arm's, or a register's with one of its states. */
  readonly name: string;
  /** 0 or 1 of 1; for a signal, its bits. */
  readonly hit: number;
  readonly total: number;
  /** The clock edges at which it was reached. Signals have none. */
  readonly count?: number;
}

export interface AnnotatedSource {
  /** As a coverage file names it. */
  readonly file: string;
  /** It is one of sbm-sim's own. */
  readonly isStock: boolean;
  /** As it was when the circuit was instrumented, with \n for line ends. */
  readonly text: string;
  readonly goals: readonly SourceGoal[];
  /** The faults that no bench caught. */
  readonly survivors: readonly { readonly line: number; readonly id: string }[];
}

export interface PlacedFault {
  readonly id: string;
  readonly file?: string;
  readonly line?: number;
}

function sourceGoal(goal: Goal): SourceGoal {
  const { kind, module, name, part, bits = 1, count } = goal;
  return {
    ...{ line: goal.line!, kind, module, name: kind === "states" ? `${name}: ${part}` : name },
    ...{ hit: hitsOf(goal), total: bits, ...(kind !== "toggles" && { count }) },
  };
}

/** The goals add up to the report's counts by module, but for those that have no line, such as bins. */
export function annotate(
  goals: readonly Goal[],
  survivors: readonly PlacedFault[],
  read: (file: string) => Pick<AnnotatedSource, "text" | "isStock"> | undefined,
): AnnotatedSource[] {
  const [goalsIn, survivorsIn] = [new Map<string, SourceGoal[]>(), new Map<string, { line: number; id: string }[]>()];
  for (const goal of mergedBy(goals, moduleKey)) {
    if (goal.file !== undefined) append(goalsIn, goal.file, sourceGoal(goal));
  }
  for (const { id, file, line } of survivors) if (file !== undefined) append(survivorsIn, file, { line: line!, id });
  return [...new Set([...goalsIn.keys(), ...survivorsIn.keys()])].sort().flatMap((file) => {
    const source = read(file);
    return source ? { file, ...source, goals: goalsIn.get(file) ?? [], survivors: survivorsIn.get(file) ?? [] } : [];
  });
}
