import type { JobTimes, Throughput } from "../../../../reports/stream/result.js";
import { firstFew } from "../../../../rtl-model/support/basics/wording.js";
import { append } from "../../../../rtl-model/toolchain/netlist/graph.js";
import type { GivenToJob } from "../given.js";
import type { SolveResult } from "../result.js";
import type { PaceOptions } from "./options.js";

type OfMachine = "version" | "engine" | "design" | "host" | "completion" | "replaced" | "blackBoxes" | "vcd";

/** As `solve` gives it, but for the time and the energy, which belong to the stream. */
export interface StreamedResult extends Pick<
  SolveResult,
  | "problem"
  | "parameters"
  | "given"
  | "best"
  | "runs"
  | "cycles"
  | "precision"
  | "faults"
  | "auto"
  | "crossChecked"
  | "warnings"
> {
  readonly times: JobTimes;
  /** What the card lacked for this job. After a fault more is uploaded, which `throughput.uploads` counts. */
  readonly uploaded: readonly ("J" | "h")[];
}

/** Plain data, which JSON keeps whole. */
export interface StreamResult extends Pick<SolveResult, OfMachine | "simulation"> {
  readonly results: readonly StreamedResult[];
  readonly throughput: Throughput;
  /** The options that were given and that no other field holds. Results of earlier releases lack it. */
  readonly given?: PaceOptions & Pick<GivenToJob, "toggleRate">;
  /** Those about the whole stream. Each job has its own. */
  readonly warnings: readonly string[];
}

/** Each of the jobs' warnings once, with the jobs that have it. */
export function jobWarnings(results: readonly StreamedResult[]): string[] {
  const jobsWith = new Map<string, number[]>();
  results.forEach(({ warnings }, index) => {
    for (const warning of warnings) append(jobsWith, warning, index);
  });
  return [...jobsWith].map(([warning, jobs]) => `${jobs.length > 1 ? "jobs" : "job"} ${firstFew(jobs)}: ${warning}`);
}
