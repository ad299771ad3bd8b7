import type { Driver } from "../../driver/device/driver.js";
import type { Completion } from "../../driver/dma/dma-channel.js";
import { DriverError } from "../../driver/errors.js";
import { checkCoefficients, type Coefficients, type RunParameters } from "../job.js";
import { type StoredProblem, storeProblem } from "../layout/quantize.js";
import { type JobOptions, type JobResult, type Loading, runWithRetries, unstagedJob } from "./attempts.js";
import type { Capabilities } from "./capabilities.js";
import type { JobSteps } from "./card-steps.js";
import { openCards } from "./open-cards.js";
import { isDeviceFault } from "./retry.js";
import { JobStream } from "./job-stream.js";

export type { JobOptions, JobPrecision, JobResult } from "./attempts.js";
export type { JobPhase } from "./card-steps.js";
export type { CoreCycles } from "./counters.js";
export type { Capabilities } from "./capabilities.js";

/** The SBM as the host sees it: load J and h, set parameters, run, collect. */
export class Sbm {
  readonly capabilities: Capabilities;
  private running = false;

  /** Opens the first SBM that the driver finds, with the other cards of its ring. */
  static open(driver: Driver, completion: Completion = "interrupt"): Sbm {
    return new Sbm(openCards(driver, completion));
  }

  private constructor(private readonly card: JobSteps) {
    this.capabilities = card.capabilities;
  }

  /** If this fails or is aborted, the card is reset and ready for the next job. */
  async execute(problem: Coefficients, parameters: RunParameters, options: JobOptions = {}): Promise<JobResult> {
    checkCoefficients(problem, this.capabilities.spins);
    return this.perform(problem.size, storeProblem(this.capabilities, problem), parameters, options);
  }

  /** A job's register traffic and transfers without its data. It takes the job's time, and gives no spins. */
  async rehearse(size: number, parameters: RunParameters): Promise<JobResult> {
    return this.perform(size, undefined, parameters, {});
  }

  /** Holds the card for jobs that may share J and overlap, until the stream is closed. */
  openStream(): JobStream {
    this.reset();
    if (!this.card.ready) this.card.initialise();
    this.running = true;
    return new JobStream(this.card, () => {
      this.running = false;
      this.abandonJob();
    });
  }

  /** Puts the card and the driver's buffers as they were on opening. */
  reset(): void {
    if (this.running) throw new DriverError("BUSY", "a job is under way");
    this.abandonJob();
  }

  close(): void {
    this.card.close();
  }

  private async perform(
    size: number,
    problem: StoredProblem | undefined,
    parameters: RunParameters,
    options: JobOptions,
  ): Promise<JobResult> {
    const { card } = this;
    const unstaged = unstagedJob(this.capabilities, size, problem, parameters);
    if (this.running) throw new DriverError("BUSY", "a job is under way");
    this.running = true;
    try {
      if (!card.ready) card.initialise();
      const job = { ...unstaged, ...card.stage(size, problem) };
      const loading: Loading = {
        load: (waiting) => card.beginUpload(job, waiting).finish(),
        awaitCore: (longest, waiting) => card.awaitCore(longest, waiting),
      };
      card.handle.alignClocks();
      return await runWithRetries(card, job, loading, options);
    } catch (error) {
      this.abandonJob();
      throw error;
    } finally {
      this.running = false;
    }
  }

  private abandonJob(): void {
    try {
      this.card.initialise();
    } catch (error) {
      // The next job tries again.
      if (!isDeviceFault(error)) throw error;
    }
    this.card.releaseBuffers();
  }
}
