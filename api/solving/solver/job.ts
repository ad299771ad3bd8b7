import type { RunParameters } from "../../../hal/job.js";
import type { JobResult } from "../../../hal/machine/sbm.js";
import { type Basis, latencyOf, type TimedJob } from "../../../reports/latency/latency.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { macsOf } from "../../../rtl-model/spec/design/replicas.js";
import { replacedField } from "../../inputs/modules/replace.js";
import { type IsingMapping, isSetProblem, type Problem } from "../../inputs/problems/problem.js";
import { autoField } from "./auto.js";
import type { MappedJob, Outcome } from "./card.js";
import { faultWarnings } from "./faults.js";
import { givenOf } from "./given.js";
import type { JobOptions, MachineSetup } from "./options.js";
import { labelPaths } from "./paths.js";
import { judgeRuns, type SolveResult } from "./result.js";
import { variantParameters } from "./variants.js";
import { nanWarnings, warningsOf } from "./warnings.js";

export const DEFAULT_PARAMETERS = { runs: 10, steps: 1000, seed: 0 } as const;

export function mapJob(problem: Problem, given: Partial<RunParameters>, design: Design): MappedJob {
  return jobOf(problem.toIsing(design.algorithm), given, design);
}

export function jobOf(mapping: IsingMapping, given: Partial<RunParameters>, { algorithm }: Design): MappedJob {
  const { runs = DEFAULT_PARAMETERS.runs, steps = DEFAULT_PARAMETERS.steps, seed = DEFAULT_PARAMETERS.seed } = given;
  const { dt = mapping.dt, eta = mapping.eta } = given;
  return { coefficients: mapping, parameters: { runs, steps, seed, dt, eta, ...variantParameters(algorithm, given) } };
}

export function timeJob(
  { design, host }: Pick<MachineSetup, "design" | "host">,
  { size, edges, runs, steps }: Omit<TimedJob, "cycles">,
  { cycles, elapsed, retryCycles }: Pick<JobResult, "cycles" | "elapsed" | "retryCycles">,
  basis: Basis,
): Pick<SolveResult, "cycles" | "latency"> {
  const macUtilization = (size ** 2 * steps * runs) / (design.fpgas * macsOf(design) * cycles.total);
  return {
    cycles: { ...cycles, macUtilization },
    latency: latencyOf(
      { size, edges, runs, steps, retryCycles, cycles: { ...elapsed, compute: cycles.total } },
      design,
      host,
      basis,
    ),
  };
}

export function reportJob(
  setup: MachineSetup,
  problem: Problem,
  parameters: RunParameters,
  outcome: Outcome,
): SolveResult {
  const { engine, design, host, completion, replace } = setup;
  const { kind, size, edges, goal } = problem;
  const { runs, steps } = parameters;
  const { spins, hashes, precision, paths, faults, blackBoxes, wallMs } = outcome;
  const judged = judgeRuns(problem, spins, hashes);
  return {
    version: 1,
    engine,
    design,
    host,
    completion,
    ...replacedField(replace),
    ...(blackBoxes && { blackBoxes }),
    problem: { kind, size, edges, goal, ...(isSetProblem(problem) && givenOf(problem, ["penalty", "reward"])) },
    parameters,
    ...judged,
    ...timeJob(setup, { size, edges, runs, steps }, outcome, "simulated"),
    ...(precision && { precision: { ...precision, saturatedShare: precision.saturations / (size * steps * runs) } }),
    ...(paths && { paths: labelPaths(problem.labels, steps, paths) }),
    ...(faults && { faults }),
    simulation: { wallMs },
    warnings: [...faultWarnings(faults), ...nanWarnings(outcome.endsInNaN)],
  };
}

/** Adds what is said once for a whole call, however many jobs it took. */
export function concluded(result: SolveResult, problem: Problem, options: JobOptions): SolveResult {
  return {
    ...result,
    given: givenOf(options, ["inject", "retries", "tune"]),
    ...autoField(problem, options),
    warnings: [...result.warnings, ...warningsOf(problem, result.best, result.design, options)],
  };
}
