/** One job's steps in order, and again after a fault. */
import type { TransferOptions } from "../../driver/dma/dma-channel.js";
import { numericsOf } from "../../rtl-model/spec/design/numerics.js";
import { roundsOf } from "../../rtl-model/spec/design/replicas.js";
import { checkParameters, type RunParameters } from "../job.js";
import type { Quantization, StoredProblem } from "../layout/quantize.js";
import type { Capabilities } from "./capabilities.js";
import type { Images, JobSteps, PhaseOptions, StepOptions } from "./card-steps.js";
import { type CoreCycles, emptyCounters } from "./counters.js";
import { type DynamicsRegisters, dynamicsRegisters } from "./dynamics.js";
import { isDeviceFault, type RetryOptions } from "./retry.js";

export interface JobPrecision extends Quantization {
  /** Updates of a spin that the end of a number's range has changed, from the card's counter. */
  readonly saturations: number;
}

export interface JobResult {
  /** ±1, for each run. */
  readonly spins: Int8Array[];
  readonly cycles: CoreCycles;
  /** Core clocks for the whole call, and for the transfers and checks of the attempt that succeeded. Not whole with two clocks. */
  readonly elapsed: Readonly<Record<"total" | "upload" | "download" | "checks", number>>;
  /** If attempts failed: the core clocks that they and their resets took. */
  readonly retryCycles?: number;
  /** Absent if the card holds J and h as they come and counts no saturation. */
  readonly precision?: JobPrecision;
}

export type JobOptions = Pick<TransferOptions, "signal" | "onIdle"> & RetryOptions & PhaseOptions;

/** A job with its J and h in pinned memory. A rehearsal has no problem and no checksums. */
export interface StagedJob extends Images {
  readonly size: number;
  readonly problem: StoredProblem | undefined;
  readonly parameters: RunParameters;
  readonly dynamics: DynamicsRegisters;
}

/** The steps in which a job of a stream differs from one alone. */
export interface Loading {
  /** Begins each attempt: sees that the card holds the job's J and h. Gives the clocks of the transfer. */
  load(options: StepOptions): Promise<number>;
  /** Follows each start. */
  awaitCore(longest: number, options: StepOptions): Promise<void>;
  /** Hears how many of the core's clocks that start took. */
  onCounted?(cycles: number): void;
}

/** Refuses parameters that the card cannot take. */
export function unstagedJob(
  card: Capabilities,
  size: number,
  problem: StoredProblem | undefined,
  parameters: RunParameters,
): Omit<StagedJob, keyof Images> {
  checkParameters(parameters);
  const dynamics = dynamicsRegisters(card, parameters, problem ?? { scale: 1, bipolar: false });
  return { size, problem, parameters, dynamics };
}

export async function runWithRetries(
  card: JobSteps,
  job: StagedJob,
  loading: Loading,
  { retries = 0, onFault, ...waiting }: JobOptions,
): Promise<JobResult> {
  const { handle, coreClock } = card;
  const options = card.optionsFor(waiting);
  const started = handle.now;
  const elapsed = (): number => coreClock.toCore(handle.now - started);
  for (let failures = 0; ; failures++) {
    try {
      if (failures > 0) card.initialise();
      const lost = elapsed();
      const result = await attempt(card, job, loading, options);
      if (failures === 0) return result;
      return { ...result, elapsed: { ...result.elapsed, total: elapsed() }, retryCycles: lost };
    } catch (error) {
      if (!isDeviceFault(error)) throw error;
      onFault?.({ cycle: handle.now - started, code: error.code, reason: error.reason });
      if (failures >= retries) throw error;
    }
  }
}

async function attempt(card: JobSteps, job: StagedJob, loading: Loading, options: StepOptions): Promise<JobResult> {
  const { size, problem, parameters } = job;
  const { capabilities, handle, coreClock } = card;
  const [started, checksBefore] = [handle.now, card.checkCycles];
  card.forgetInterrupts();
  const upload = await loading.load(options);
  card.setParameters(size, parameters, job.dynamics);

  const spins: Int8Array[] = [];
  const counters = emptyCounters();
  let download = 0;
  for (let first = 0; first < parameters.runs; first += capabilities.resultRuns) {
    const count = Math.min(parameters.runs - first, capabilities.resultRuns);
    card.arm({ first, count });
    card.start(options);
    await loading.awaitCore(roundsOf(capabilities, count) * card.longestRun(size, parameters.steps, options), options);
    const earlier = counters.cycles.total;
    card.readCounters(counters);
    loading.onCounted?.(counters.cycles.total - earlier);
    download += await card.beginDownload(size, count, problem && spins, options).finish();
  }
  await card.checkCouplings(size, job, options);
  card.checkRegisters();
  const isRounded = numericsOf(capabilities).countsSaturation || capabilities.jBits < 32;
  return {
    spins,
    cycles: counters.cycles,
    elapsed: {
      total: coreClock.toCore(handle.now - started),
      upload: coreClock.toCore(upload),
      download: coreClock.toCore(download),
      checks: coreClock.toCore(card.checkCycles - checksBefore),
    },
    ...(problem && isRounded && { precision: { ...problem.quantization, saturations: counters.saturations } }),
  };
}
