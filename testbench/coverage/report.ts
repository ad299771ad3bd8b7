/** Counts the goals that were reached. */
import { onesIn } from "../../rtl-model/support/basics/numbers.js";
import { append } from "../../rtl-model/toolchain/netlist/graph.js";
import {
  type CoverageKind,
  type Goal,
  hasChanged,
  instanceKey,
  KINDS,
  lineageOf,
  mergedBy,
  moduleKey,
} from "./goals.js";
import type { Contents } from "./tally.js";

export interface CoverageCount {
  readonly hit: number;
  readonly total: number;
  /** What was not reached, each as `module.name` or `instance.name`, and a detail. */
  readonly missed: readonly string[];
}

export interface CoverageCounts {
  /** Cover points that held at some clock edge. */
  readonly points: CoverageCount;
  /** Assertions whose `when` or `after` was high at some clock edge outside reset. */
  readonly assertions: CoverageCount;
  /** States that a state machine was in at some clock edge. */
  readonly states: CoverageCount;
  /** Arms of multiplexers, enables, `if`, `case` and `?:` that were taken at some clock edge. */
  readonly branches: CoverageCount;
  /** Verilog's procedural statements that ran at some clock edge. */
  readonly statements: CoverageCount;
  /** Bins of cover groups that were hit often enough. */
  readonly bins: CoverageCount;
  /** Bits that both rose and fell from one clock edge to another. */
  readonly toggles: CoverageCount;
}

/** Its own counts are by module: a goal is hit if any instance reached it. */
export interface CoverageReport extends CoverageCounts {
  /** The same with each instance by itself. */
  readonly instances: CoverageCounts & {
    /** The outermost instances in which no signal that counts for `toggles` ever changed, their inputs aside. */
    readonly dead: readonly string[];
  };
  /** Each bin of each cover group. `of` is its coverpoint or cross. */
  readonly binCounts: readonly { group: string; of: string; bin: string; count: number; atLeast: number }[];
  /** What could not be measured. */
  readonly notes: readonly string[];
}

export function hitsOf({ kind, count, atLeast = 1, rose, fell }: Goal): number {
  return kind === "toggles" ? onesIn(rose & fell) : Number(count >= atLeast);
}

function describeMiss(owner: string, goal: Goal, hit: number): string {
  const { kind, name, part, file, line, index, bits, count, atLeast = 1 } = goal;
  if (kind === "toggles") return `${owner}.${name} (${part}): ${bits! - hit} of ${bits} bits`;
  if (index !== undefined) {
    return `${owner}${file ? ` at ${file}:${line}` : ""}: ${name}${index ? ` (#${index + 1})` : ""}`;
  }
  return `${owner}.${name}${part === undefined ? "" : `: ${part}`}${atLeast > 1 ? ` (${count} of ${atLeast} hits)` : ""}`;
}

function countsOf(goals: readonly Goal[], owner: "module" | "instance"): CoverageCounts {
  const counts = {} as Record<CoverageKind, { hit: number; total: number; missed: string[] }>;
  for (const kind of KINDS) counts[kind] = { hit: 0, total: 0, missed: [] };
  for (const goal of goals) {
    const [count, hit, total] = [counts[goal.kind], hitsOf(goal), goal.bits ?? 1];
    count.hit += hit;
    count.total += total;
    if (hit < total) count.missed.push(describeMiss(goal[owner]!, goal, hit));
  }
  return counts;
}

function deadAmong(goals: readonly Goal[]): string[] {
  const within = new Map<string, Goal[]>();
  for (const goal of goals) {
    if (goal.kind === "toggles" && !goal.isInput) {
      for (const path of lineageOf(goal.instance!)) append(within, path, goal);
    }
  }
  const instances = new Set(goals.map(({ instance }) => instance!));
  const dead = new Set([...instances].filter((path) => within.get(path)?.some(hasChanged) === false));
  return [...dead].filter((path) => lineageOf(path).find((outer) => dead.has(outer)) === path);
}

export function reportOf({ goals, notes }: Contents): CoverageReport {
  const inInstances = mergedBy(
    goals.filter(({ instance }) => instance !== undefined),
    instanceKey,
  );
  return {
    ...countsOf(mergedBy(goals, moduleKey), "module"),
    instances: { ...countsOf(inInstances, "instance"), dead: deadAmong(inInstances) },
    binCounts: goals.flatMap(({ kind, module, name, part, count, atLeast = 1 }) =>
      kind === "bins" ? { group: module, of: name, bin: part!, count, atLeast } : [],
    ),
    notes,
  };
}
