import { checkParameters, checkSize, type RunParameters } from "../../../hal/job.js";
import { MAX_SPINS } from "../../../rtl-model/spec/design/design.js";
import { pairsAmong } from "../../../rtl-model/support/basics/numbers.js";
import { checkCount, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { checkPathCount } from "../../../rtl-model/toolchain/resources/report.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { DEFAULT_PARAMETERS } from "../solver/job.js";
import { type MachineOptions, type MachineSetup, setupOfAnySize } from "../solver/options.js";
import { checkLikeJobs, LIKE_JOB_KEYS, type LikeJobOptions } from "../solver/stream/options.js";

type MachineKey = "design" | "host" | "completion";

/** Each that `solve` also takes means what it does in `solve`, and has the same default. */
export interface EstimateOptions
  extends
    Pick<MachineOptions, MachineKey | "replace" | "toggleRate">,
    Partial<Pick<RunParameters, "runs" | "steps">>,
    EdgeOptions,
    LikeJobOptions {
  /** The problem's spins. By default, all that the design holds. */
  readonly size?: number;
  /** How many of the worst timing paths to list. Default 5. */
  readonly paths?: number;
}

/** For a host whose mapping cost follows the edges. With neither, half of all pairs are assumed, and the range spans none to all. */
export interface EdgeOptions {
  /** As a problem's `edges`. */
  readonly edges?: number;
  /** Instead: their share of all pairs, from 0 to 1. */
  readonly density?: number;
}

/** All that a job's time depends on. */
export interface EstimatedJob extends Pick<MachineSetup, MachineKey>, Pick<RunParameters, "runs" | "steps"> {
  readonly size: number;
  /** If `edges` or `density` was given. */
  readonly edges?: number;
}

export function checkEdgeOptions({ edges, density }: EdgeOptions): void {
  if (edges !== undefined && density !== undefined) throw new InputError("give edges or density, not both");
  if (edges !== undefined) checkCount("edges", edges, 0, pairsAmong(MAX_SPINS));
  if (density !== undefined && !(typeof density === "number" && density >= 0 && density <= 1)) {
    throw new InputError(`density must be a number from 0 to 1, not ${show(density)}`);
  }
}

function edgesField(options: EdgeOptions, size: number): Pick<EstimatedJob, "edges"> {
  checkEdgeOptions(options);
  const pairs = pairsAmong(size);
  const edges = options.density === undefined ? options.edges : Math.round(options.density * pairs);
  if (edges === undefined) return {};
  if (edges > pairs) {
    throw new InputError(`edges=${edges} is more than the ${count(pairs, "pair")} of ${count(size, "spin")}`);
  }
  return { edges };
}

export function estimatedJob(options: EstimateOptions): EstimatedJob {
  checkOptionKeys("estimate()", options, [
    "size",
    "edges",
    "density",
    "design",
    "host",
    "runs",
    "steps",
    "completion",
    "replace",
    "paths",
    "toggleRate",
    ...LIKE_JOB_KEYS,
  ]);
  const { design, host, completion } = setupOfAnySize({ ...options, workers: 1 });
  const { size = design.spins, runs = DEFAULT_PARAMETERS.runs, steps = DEFAULT_PARAMETERS.steps } = options;
  if (!Number.isInteger(size) || size < 1) {
    throw new InputError(`size must be a whole number from 1 to the design's ${design.spins} spins, not ${show(size)}`);
  }
  checkSize(size, design.spins);
  checkParameters({ runs, steps });
  checkPathCount(options.paths);
  checkLikeJobs(options);
  return { design, host, completion, size, ...edgesField(options, size), runs, steps };
}
