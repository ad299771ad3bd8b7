import { CheckedRegisters } from "../../driver/device/checked-registers.js";
import type { Handle, WaitOptions } from "../../driver/device/handle.js";
import {
  type Completion,
  type Copy,
  DmaChannel,
  type Transfer,
  type TransferOptions,
} from "../../driver/dma/dma-channel.js";
import { DriverError } from "../../driver/errors.js";
import { numericsOf } from "../../rtl-model/spec/design/numerics.js";
import { shareOf } from "../../rtl-model/spec/design/ring.js";
import { tilesOf } from "../../rtl-model/spec/design/timing.js";
import type { DataChecksum } from "../../rtl-model/spec/registers/checksums.js";
import { CARD_ADDRESSES, imageBytes } from "../../rtl-model/spec/registers/dma-layout.js";
import { INTERRUPT_VECTORS, OUTER_LATENCY_UNIT } from "../../rtl-model/spec/registers/register-map.js";
import type { RunParameters } from "../job.js";
import { layOutCouplings, layOutFields, sliceOf, unpackSpins } from "../layout/images.js";
import type { StoredProblem } from "../layout/quantize.js";
import { matrixOf } from "../matrix/dense-view.js";
import { type Capabilities, readCapabilities } from "./capabilities.js";
import { CoreClock } from "./core-clock.js";
import type { Counters } from "./counters.js";
import type { DynamicsRegisters } from "./dynamics.js";
import { Checks, checksumOf, markUnwritten, requireWritten } from "./integrity.js";
import { longestRun } from "./longest-run.js";
import { StagingBuffer } from "./staging-buffer.js";
import { readingOf, slowestIntake } from "./memory-pace.js";
import { type Banks, hasBanks, type Part, PARTS } from "../../rtl-model/spec/design/banks.js";
import { stagedBytes, sweptChecksum, uploadsOf } from "./uploads.js";

export type JobPhase = "upload" | "compute" | "download" | "checks" | "driver overhead";

export interface PhaseOptions {
  /** Hears of each stretch of an attempt as it begins. The first is the upload. */
  readonly onPhase?: (phase: JobPhase) => void;
}

export type StepOptions = TransferOptions & PhaseOptions;

/** J and h in pinned memory. A rehearsal has no checksums. */
export interface Images {
  /** J, then h. */
  readonly copies: readonly Copy[];
  readonly checksums?: readonly DataChecksum[];
  /** In a ring, each card's own. `copies` then has them all. */
  readonly ofCards?: readonly Images[];
}

/** The steps of a job, on one card or on a ring of them. `handle` is for the time alone. */
export type JobSteps = Readonly<
  Omit<CardSteps, "registers" | "checks" | "reset" | "setUp" | "beginSweep" | "finishSweep">
>;

/** The steps of a job on one card. Their order, and what to do after a fault, are the caller's. Times are the handle's clocks. */
export class CardSteps {
  readonly capabilities: Capabilities;
  readonly registers: CheckedRegisters;
  readonly checks: Checks;
  readonly coreClock: CoreClock;
  /** Whether the card was set up without a fault after its last reset. */
  ready = false;
  private readonly dma: DmaChannel;
  private readonly uploads: readonly StagingBuffer[];
  private readonly downloads: StagingBuffer;

  constructor(
    readonly handle: Handle,
    private readonly completion: Completion,
    /** Its number in a ring. */
    private readonly place = 0,
  ) {
    this.registers = new CheckedRegisters(handle);
    this.checks = new Checks(handle, this.registers);
    this.dma = new DmaChannel(handle, undefined, this.registers);
    this.uploads = [new StagingBuffer(handle), new StagingBuffer(handle)];
    this.downloads = new StagingBuffer(handle);
    this.initialise();
    const { capabilities, isBridged } = readCapabilities(this.registers);
    this.capabilities = capabilities;
    this.coreClock = new CoreClock(handle.clockMHz, capabilities.clockKHz, isBridged);
  }

  /** Adds what the waits on this card need to know. */
  optionsFor({ signal, onIdle, onPhase }: Omit<StepOptions, "completion">): StepOptions {
    const spareCycles = this.capabilities.outerLatency * OUTER_LATENCY_UNIT;
    return { signal, onIdle, onPhase, completion: this.completion, spareCycles, slowdown: this.coreClock.slowdown };
  }

  /** The handle's clocks spent in checks so far. */
  get checkCycles(): number {
    return this.checks.cycles;
  }

  initialise(): void {
    this.reset();
    this.setUp();
  }

  reset(): void {
    this.ready = false;
    this.handle.reset();
  }

  setUp(): void {
    this.checks.restart();
    this.dma.attach();
    this.enableInterrupts({ core: true });
    // Its read waits for the writes before it, so every job starts on a quiet link.
    this.checks.registerTraffic();
    this.ready = true;
  }

  releaseBuffers(): void {
    for (const buffer of [...this.uploads, this.downloads]) buffer.release();
  }

  close(): void {
    this.handle.close();
  }

  forgetInterrupts(): void {
    this.handle.forgetInterrupts();
  }

  checkRegisters(): void {
    this.checks.registerTraffic();
  }

  /** Lays J and h out once, however many attempts the job takes. They stay until that `slot`, 0 or 1, is used again. */
  stage(size: number, problem: StoredProblem | undefined, slot = 0): Images {
    const bytes = imageBytes(this.capabilities, size, 0);
    const buffer = this.uploads[slot].holding(stagedBytes(bytes, !problem));
    const copies = uploadsOf(buffer, bytes, slowestIntake(this.capabilities), !problem);
    if (!problem) return { copies };
    const slice = sliceOf(this.capabilities, size, this.place);
    const ofCouplings = this.uploads[slot].withCouplings(matrixOf(problem), bytes.couplings, (image) => {
      layOutCouplings(this.capabilities, problem, image, slice);
      return copies.slice(0, -1).map(checksumOf);
    });
    const fields = problem.fields.slice(slice.firstRow, slice.firstRow + slice.rows);
    const image = buffer.words.subarray(bytes.couplings / 4, (bytes.couplings + bytes.fields) / 4);
    layOutFields(this.capabilities, { fields }, image.fill(0));
    return { copies, checksums: [...ofCouplings, checksumOf(copies.at(-1)!)] };
  }

  /** Chooses the banks for the next upload, if there are two. */
  loadInto(banks: Banks): void {
    if (!hasBanks(this.capabilities)) return;
    this.registers.write("loadBanks", banks);
    // A damaged write must not send an upload into the bank that the core reads.
    this.checks.registerTraffic();
  }

  /** And those for the next start. */
  runFrom(banks: Banks): void {
    if (hasBanks(this.capabilities)) this.registers.write("runBanks", banks);
  }

  /** Its `finish` also compares the checksums, in time that it does not count. */
  beginUpload(images: Images, options: StepOptions, parts: readonly Part[] = PARTS): Transfer {
    const isWanted = (_: unknown, place: number): boolean =>
      parts.includes(place === images.copies.length - 1 ? "fields" : "couplings");
    const [copies, checksums] = [images.copies.filter(isWanted), images.checksums?.filter(isWanted)];
    options.onPhase?.("upload");
    const transfer = this.dma.begin("toCard", copies, options);
    return {
      finish: async () => {
        const cycles = await transfer.finish();
        options.onPhase?.("driver overhead");
        this.checks.transfer("J and h", checksums);
        return cycles;
      },
    };
  }

  setParameters(size: number, { steps, seed }: RunParameters, values: DynamicsRegisters): void {
    this.registers.write("problem", { size, steps });
    this.registers.write("seed", { low: seed % 2 ** 32, high: Math.floor(seed / 2 ** 32) });
    this.registers.write("dynamics", values.dynamics);
    this.registers.write("coupling", values.coupling);
    this.registers.write("ramp", values.ramp);
    if (values.variant) this.registers.write("variant", values.variant);
    const share = shareOf(this.capabilities, size);
    if (this.capabilities.fpgas) this.registers.write("slice", { first: this.place * share, share });
  }

  /** All that comes before a start, so that `start` is one posted write. */
  arm(runs: { first: number; count: number }): void {
    this.registers.write("runs", runs);
    this.checks.registerTraffic();
    this.handle.spend(this.handle.host.launchUs);
  }

  start(options: StepOptions): void {
    options.onPhase?.("compute");
    this.registers.write("control", { start: 1 });
  }

  /** In the core's clocks. */
  longestRun(size: number, steps: number, { spareCycles = 0 }: StepOptions): number {
    return longestRun(this.capabilities, size, steps) + spareCycles;
  }

  /** Waits at most `longest` of the core's clocks for the runs to end. */
  async awaitCore(longest: number, options: StepOptions): Promise<void> {
    await this.handle.wait(() => this.hasEnded(), this.coreWait(this.timeoutFor(longest), options));
    this.acknowledge(options);
  }

  /** As `awaitCore`, but gives false if `timeout` of the handle's clocks pass first. */
  async coreEndsWithin(timeout: number, longest: number, options: StepOptions): Promise<boolean> {
    if (timeout >= this.timeoutFor(longest)) return this.awaitCore(longest, options).then(() => true);
    const ended = await this.handle.waitAtMost(() => this.hasEnded(), this.coreWait(timeout, options));
    if (ended) this.acknowledge(options);
    return ended;
  }

  /** Before a transfer beside a run, which then has the link to itself. */
  muteCore(): void {
    this.enableInterrupts({ core: false });
  }

  /** As `awaitCore`, after `muteCore`. Gives whether the runs had already ended. */
  async resumeWait(longest: number, options: StepOptions): Promise<boolean> {
    this.handle.forgetInterrupts();
    this.enableInterrupts({ core: true });
    const hadEnded = this.hasEnded();
    if (hadEnded) this.acknowledge(options);
    else await this.awaitCore(longest, options);
    return hadEnded;
  }

  /** Adds the counters of the start that has ended. */
  readCounters(counters: Counters): void {
    const { registers } = this;
    const { cycles } = counters;
    cycles.total += registers.read("cycles").count;
    cycles.macActive += registers.read("macCycles").count;
    cycles.stalled += registers.read("stallCycles").count;
    if (this.capabilities.stream) {
      cycles.memoryStalled = (cycles.memoryStalled ?? 0) + registers.read("memoryStallCycles").count;
    }
    cycles.perStep = registers.read("stepCycles").count;
    if (numericsOf(this.capabilities).countsSaturation) counters.saturations += registers.read("saturations").count;
    if (this.capabilities.fpgas) {
      cycles.ringStalled = (cycles.ringStalled ?? 0) + registers.read("ringStallCycles").count;
      this.checks.links();
    }
    // A damaged `status` must not start a download under a busy core.
    this.checks.registerTraffic();
  }

  /** Its `finish` checks the spins and adds them to `into`, which a rehearsal lacks. */
  beginDownload(size: number, runs: number, into: Int8Array[] | undefined, options: StepOptions): Transfer {
    const bytes = imageBytes(this.capabilities, size, runs).results;
    const buffer = this.downloads.zeroed(bytes);
    const copy = { buffer, cardAddress: CARD_ADDRESSES.results, bytes };
    if (into) markUnwritten(copy);
    options.onPhase?.("download");
    const transfer = this.dma.begin("toHost", [copy], options);
    return {
      finish: async () => {
        const cycles = await transfer.finish();
        options.onPhase?.("driver overhead");
        if (into) requireWritten(copy);
        this.checks.transfer("the spins", into && [checksumOf(copy)]);
        const share = shareOf(this.capabilities, size);
        for (let run = 0; run < runs; run++) into?.push(unpackSpins(this.capabilities, share, run, buffer.words));
        return cycles;
      },
    };
  }

  /** Has the card read back the J of its last start, if it can. */
  async checkCouplings(size: number, images: Images, options: StepOptions): Promise<void> {
    if (!this.capabilities.jCheck) return;
    options.onPhase?.("checks");
    this.beginSweep();
    await this.finishSweep(size, images, options);
  }

  beginSweep(): void {
    this.registers.write("control", { sweep: 1 });
  }

  /** First sleeps for as long as the sweep must take, unless that time `hasPassed`. */
  async finishSweep(size: number, { checksums }: Images, options: StepOptions, hasPassed = false): Promise<void> {
    const { expected, spare } = readingOf(this.capabilities, tilesOf(this.capabilities, size));
    await this.checks.couplings(
      hasPassed ? 0 : expected,
      checksums && sweptChecksum(checksums),
      this.coreClock,
      (options.spareCycles ?? 0) + spare,
    );
  }

  private enableInterrupts({ core }: { core: boolean }): void {
    const sleeps = this.completion === "interrupt";
    this.registers.write("interrupts", { dma: Number(sleeps), core: Number(sleeps && core) });
  }

  private timeoutFor(longest: number): number {
    return this.coreClock.timeout(longest) + this.handle.signallingCycles;
  }

  private coreWait(timeoutCycles: number, options: StepOptions): WaitOptions {
    const vector = options.completion === "interrupt" ? INTERRUPT_VECTORS.core : undefined;
    return { ...options, what: `the ${this.capabilities.fpgas ? "ring" : "core"}'s work`, timeoutCycles, vector };
  }

  private hasEnded(): boolean {
    const { done, refused } = this.registers.read("status");
    if (refused) throw new DriverError("EXCEPTION", "the core refused to start");
    return done === 1;
  }

  private acknowledge(options: StepOptions): void {
    options.onPhase?.("driver overhead");
    this.registers.write("status", { done: 1 });
  }
}
