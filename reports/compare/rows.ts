/** The lines of a group's table, for the terminal and for HTML alike. */
import { grouped } from "../../rtl-model/support/basics/numbers.js";
import { duration } from "../text/numbers.js";
import { SOLVER_NAMES } from "./names.js";
import type { Comparison, GraphGroup, SolverSummary } from "./result.js";

export interface SolverRow extends Pick<SolverSummary, "solver" | "meanSize" | "relativeSize" | "meanMs"> {
  readonly name: string;
  /** "9/10", or empty where no optimum is known. */
  readonly optimal: string;
  /** Whether the time limit cut `meanMs` short. */
  readonly isLowerBound: boolean;
  /** What kind of time that is, and how the solver ended. */
  readonly note: string;
}

/** "> 10 s" for a solver that was stopped. Undefined for one that never ran. */
export function timeText({ meanMs, isLowerBound }: Pick<SolverRow, "meanMs" | "isLowerBound">): string | undefined {
  return meanMs === null ? undefined : (isLowerBound ? "> " : "") + duration(meanMs);
}

export function solverRows(group: GraphGroup, { searchTime }: Comparison["settings"]): SolverRow[] {
  const onSome = (what: string, graphs: number): string[] =>
    graphs === 0 ? [] : [group.graphs === 1 ? what : `${what} on ${graphs}`];
  const noteOn = ({ solver, timeLimits, skipped }: SolverSummary): string => {
    if (solver === "sbm") return "projected";
    if (skipped === group.graphs) return "skipped";
    if (solver === "ils") return `measured, to its best in ${searchTime} s`;
    const proved = onSome("proved", solver === "exact" ? group.proved : 0);
    const stopped = onSome(solver === "exact" ? "stopped unproved" : "stopped", timeLimits);
    return ["measured", ...proved, ...stopped, ...onSome("skipped", skipped)].join(", ");
  };
  return group.solvers.map((summary) => ({
    ...summary,
    name: SOLVER_NAMES[summary.solver],
    optimal: group.proved > 0 && summary.solved > 0 ? `${summary.optimal}/${group.proved}` : "",
    isLowerBound: summary.timeLimits > 0,
    note: noteOn(summary),
  }));
}

/** Names and descriptions of the solvers and of the two kinds of time. */
export function methodLines({ settings, methods, computer }: Comparison): [name: string, text: string][] {
  const { runs, steps, seed, trials } = settings;
  const tuned = trials > 0 ? `, after ${trials} trials of tuning that are charged to its time` : "";
  const rivals = Object.entries(methods) as [keyof typeof methods, string][];
  return [
    [
      "SBM",
      `the best valid run, unpolished, of ${grouped(runs)} with ${grouped(steps)} steps from seed ${seed}${tuned}`,
    ],
    ...rivals.map(([rival, text]): [string, string] => [SOLVER_NAMES[rival], text]),
    ["projected", "the time of a real card and its host: simulated cycles plus assumed host costs"],
    ["measured", `wall time on one thread of this computer (${computer.cpu}, Node ${computer.node})`],
  ];
}
