import { cpus } from "node:os";
import { moduleFilesField } from "../../../reports/command/request.js";
import { groupsOf } from "../../../reports/compare/groups.js";
import { SOLVER_NAMES } from "../../../reports/compare/names.js";
import type { ComparedGraph, Comparison, Rival, RivalEntry } from "../../../reports/compare/result.js";
import { ALGORITHM_PARAMETER_NAMES } from "../../../rtl-model/spec/design/algorithms.js";
import { replacedField } from "../../inputs/modules/replace.js";
import type { Problem } from "../../inputs/problems/problem.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { DEFAULT_PARAMETERS } from "../../solving/solver/job.js";
import { type Machine, openMachine } from "../../solving/solver/machine.js";
import { trialCount } from "../../solving/solver/options.js";
import { hasOpenClock, withClocksResolved } from "../../inputs/designs/resolve-design.js";
import { pick } from "../sweep/keys.js";
import { type Entrant, entrantsOf, type GraphToCompare } from "./entrants.js";
import { checkedEntry, sbmEntry } from "./entries.js";
import { type CompareOptions, type ComparePlan, planComparison } from "./options.js";
import type { OpenRival, RivalSettings } from "./rivals/rival.js";

const REQUEST_KEYS = ["dt", "eta", "auto", ...ALGORITHM_PARAMETER_NAMES, "engine", "python"];

const OPENERS: Record<Rival, (settings: RivalSettings) => Promise<OpenRival>> = {
  exact: async (settings) => (await import("./rivals/exact.js")).openExact(settings),
  greedy: async () => (await import("./rivals/heuristics.js")).openGreedy(),
  ils: async (settings) => (await import("./rivals/heuristics.js")).openLocalSearch(settings),
  networkx: async (settings) => (await import("./rivals/networkx.js")).openNetworkx(settings),
};

/** Sets the SBM beside conventional solvers. They take turns, so that none is timed while another works. */
export async function compare(
  graphs: readonly (Problem | GraphToCompare)[],
  options: CompareOptions = {},
): Promise<Comparison> {
  if (hasOpenClock(options)) options = await withClocksResolved(options);
  const plan = planComparison(options);
  const { setup, job, settings } = plan;
  const entrants = entrantsOf(graphs, setup.design.spins);
  const total = entrants.length * (1 + plan.rivals.length);
  let done = 0;
  const onSolved = (): void => options.onProgress?.({ done: ++done, total });

  const machine = await openMachine(setup);
  const rivals = new Map<Rival, OpenRival>();
  const compared: ComparedGraph[] = [];
  try {
    for (const name of plan.rivals) rivals.set(name, await OPENERS[name](settings));
    for (const entrant of entrants) compared.push(await compareOn(entrant, machine, rivals, plan, onSolved));
  } catch (error) {
    // Threads and timers wrap the reason of an abort in errors of their own.
    settings.signal?.throwIfAborted();
    throw error;
  } finally {
    await Promise.all([machine, ...rivals.values()].map((open) => open.close?.()));
  }

  const { runs = DEFAULT_PARAMETERS.runs, steps = DEFAULT_PARAMETERS.steps } = job;
  const { seed, timeLimit, searchTime } = settings;
  return {
    version: 1,
    design: setup.design,
    ...replacedField(setup.replace),
    host: setup.host,
    request: { ...pick<object>(options, REQUEST_KEYS), ...moduleFilesField(options.replace) },
    settings: { runs, steps, seed, trials: trialCount(job.tune), timeLimit, searchTime },
    computer: { cpu: cpus()[0]?.model.trim() ?? "unknown processor", node: process.versions.node },
    methods: Object.fromEntries([...rivals].map(([name, { method }]) => [name, method])),
    graphs: compared,
    groups: groupsOf(compared),
    warnings: plan.rivals.flatMap((name) => skipWarnings(name, compared)),
  };
}

async function compareOn(
  { problem, name, group, inSeries }: Entrant,
  machine: Machine,
  rivals: ReadonlyMap<Rival, OpenRival>,
  { job, settings: { signal } }: ComparePlan,
  onSolved: () => void,
): Promise<ComparedGraph> {
  const sbm = sbmEntry(problem, await machine.solve(problem, { ...job, signal }));
  onSolved();
  const graph = problem.conflicts();
  const entries: Partial<Record<Rival, RivalEntry>> = {};
  for (const [solver, rival] of rivals) {
    signal?.throwIfAborted();
    entries[solver] = checkedEntry(solver, graph, await rival.solve({ graph, sbmSize: sbm.size, inSeries }));
    onSolved();
  }
  return { name, group, kind: problem.kind, nodes: problem.size, edges: problem.edges, solvers: { sbm, ...entries } };
}

function skipWarnings(solver: Rival, graphs: readonly ComparedGraph[]): string[] {
  const reasons = graphs.flatMap(({ solvers }) => solvers[solver]?.reason ?? []);
  return [...new Set(reasons)].map((reason) => {
    const skipped = count(reasons.filter((other) => other === reason).length, "graph");
    return `${SOLVER_NAMES[solver]} was skipped on ${skipped}: ${reason}`;
  });
}
