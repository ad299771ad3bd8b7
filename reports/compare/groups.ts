/** From each graph's entries to the figures of its group. */
import { mean } from "../../rtl-model/support/basics/numbers.js";
import { findingsOf } from "./findings.js";
import { type ComparedGraph, type GraphGroup, type Rival, RIVALS, type SolverSummary } from "./result.js";

type Unranked = Omit<SolverSummary, "relativeSize">;

/** In the order of their first graphs. */
export function groupsOf(all: readonly ComparedGraph[]): GraphGroup[] {
  const names = [...new Set(all.map(({ group }) => group))];
  return names.map((name) => summarize(all.filter(({ group }) => group === name)));
}

function optimumOf({ solvers: { exact } }: ComparedGraph): number | undefined {
  return exact?.status === "proved" ? exact.size! : undefined;
}

function summarize(graphs: readonly ComparedGraph[]): GraphGroup {
  const present = RIVALS.filter((rival) => graphs[0].solvers[rival]);
  const unranked = [summarizeSbm(graphs), ...present.map((rival) => summarizeRival(rival, graphs))];
  const largest = Math.max(...unranked.map(({ meanSize }) => meanSize ?? 0));
  const shortfalls = graphs.flatMap((graph) => {
    const optimum = optimumOf(graph);
    return optimum === undefined ? [] : [optimum - (graph.solvers.sbm.size ?? 0)];
  });
  const group = {
    name: graphs[0].group,
    nodes: mean(graphs.map(({ nodes }) => nodes)),
    graphs: graphs.length,
    proved: shortfalls.length,
    worstShortfall: Math.max(0, ...shortfalls),
    projectedWithoutMappingMs: mean(graphs.map(({ solvers }) => solvers.sbm.projectedWithoutMappingMs)),
    simulationWallMs: mean(graphs.map(({ solvers }) => solvers.sbm.simulationWallMs)),
    solvers: unranked.map((one) => ({ ...one, relativeSize: one.meanSize && one.meanSize / largest })),
  };
  return { ...group, findings: findingsOf(group) };
}

function summarizeSbm(graphs: readonly ComparedGraph[]): Unranked {
  const entries = graphs.map(({ solvers }) => solvers.sbm);
  return {
    solver: "sbm",
    solved: entries.filter(({ size }) => size !== null).length,
    meanSize: mean(entries.map(({ size }) => size ?? 0)),
    optimal: graphs.filter((graph) => graph.solvers.sbm.size === optimumOf(graph)).length,
    meanMs: mean(entries.map(({ projectedMs }) => projectedMs)),
    timeLimits: 0,
    skipped: 0,
  };
}

function summarizeRival(solver: Rival, graphs: readonly ComparedGraph[]): Unranked {
  const entries = graphs.map((graph) => ({
    ...graph.solvers[solver]!,
    sbm: graph.solvers.sbm,
    optimum: optimumOf(graph),
  }));
  const solved = entries.flatMap((entry) =>
    entry.size === null ? [] : [{ ...entry, size: entry.size, lead: entry.size - (entry.sbm.size ?? 0) }],
  );
  const times = entries.flatMap(({ bestAtMs, wallMs }) => bestAtMs ?? wallMs ?? []);
  const sooner = solved.filter(({ lead, matchedSbmAtMs, wallMs, sbm }) => {
    return sbm.size !== null && lead >= 0 && (matchedSbmAtMs ?? wallMs!) < sbm.projectedMs;
  });
  return {
    solver,
    solved: solved.length,
    meanSize: solved.length === graphs.length ? mean(solved.map(({ size }) => size)) : null,
    optimal: solved.filter(({ size, optimum }) => size === optimum).length,
    meanMs: times.length > 0 ? mean(times) : null,
    timeLimits: entries.filter(({ status }) => status === "time limit").length,
    skipped: entries.filter(({ status }) => status === "skipped").length,
    larger: solved.filter(({ lead }) => lead > 0).length,
    smaller: solved.filter(({ lead }) => lead < 0).length,
    sooner: sooner.length,
  };
}
