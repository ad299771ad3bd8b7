import type { Handle } from "../../driver/device/handle.js";
import type { Transfer } from "../../driver/dma/dma-channel.js";
import { DriverError } from "../../driver/errors.js";
import { shareOf } from "../../rtl-model/spec/design/ring.js";
import { sum } from "../../rtl-model/support/basics/numbers.js";
import type { RunParameters } from "../job.js";
import type { StoredProblem } from "../layout/quantize.js";
import type { Capabilities } from "./capabilities.js";
import { CardSteps, type Images, type JobSteps, type StepOptions } from "./card-steps.js";
import type { CoreClock } from "./core-clock.js";
import { type CoreCycles, type Counters, emptyCounters } from "./counters.js";
import type { DynamicsRegisters } from "./dynamics.js";
import { slowestBeat } from "./memory-pace.js";
import { type Banks, type Part } from "../../rtl-model/spec/design/banks.js";

function onCard(place: number, error: unknown): unknown {
  return error instanceof DriverError ? new DriverError(error.code, `card ${place}: ${error.reason}`) : error;
}

/** The ring says when a phase begins, not each card. */
function unannounced(options: StepOptions): StepOptions {
  return { ...options, onPhase: undefined };
}

/**
 * The steps of a job on a ring of cards. One thread does each step on every card in turn. It begins all transfers before
 * it waits for any, and resets and starts the cards in one cycle, so that they work in step.
 */
export class RingSteps implements JobSteps {
  readonly capabilities: Capabilities;
  readonly handle: Handle;
  readonly coreClock: CoreClock;
  /** Of the cards' checks, those made while a later card's copy could be under way. They count as its time. */
  private overlappedChecks = 0;
  /** A start that had to wait behind an upload's last beats would put its card out of step. */
  private drainedAt = 0;

  constructor(private readonly cards: readonly CardSteps[]) {
    ({ capabilities: this.capabilities, handle: this.handle, coreClock: this.coreClock } = cards[0]);
    this.initialise();
  }

  get ready(): boolean {
    return this.cards.every(({ ready }) => ready);
  }

  get checkCycles(): number {
    return sum(this.cards.map(({ checkCycles }) => checkCycles)) - this.overlappedChecks;
  }

  optionsFor(options: Omit<StepOptions, "completion">): StepOptions {
    return this.cards[0].optionsFor(options);
  }

  /** A card that went on running would fill the links of those already reset. */
  initialise(): void {
    this.each((card) => card.reset());
    this.each((card) => card.setUp());
  }

  releaseBuffers(): void {
    this.each((card) => card.releaseBuffers());
  }

  close(): void {
    this.each((card) => card.close());
  }

  forgetInterrupts(): void {
    this.each((card) => card.forgetInterrupts());
  }

  checkRegisters(): void {
    this.each((card) => card.checkRegisters());
  }

  stage(size: number, problem: StoredProblem | undefined, slot?: number): Images {
    const ofCards = this.each((card) => card.stage(size, problem, slot));
    return { copies: ofCards.flatMap(({ copies }) => copies), ofCards };
  }

  loadInto(banks: Banks): void {
    this.each((card) => card.loadInto(banks));
  }

  runFrom(banks: Banks): void {
    this.each((card) => card.runFrom(banks));
  }

  beginUpload({ ofCards }: Images, options: StepOptions, parts?: readonly Part[]): Transfer {
    options.onPhase?.("upload");
    const begin = (card: CardSteps, place: number): Transfer =>
      card.beginUpload(ofCards![place], unannounced(options), parts);
    const transfer = this.together(begin, options);
    return {
      finish: async () => {
        const cycles = await transfer.finish();
        this.drainedAt = this.handle.now + this.coreClock.draining(slowestBeat(this.capabilities));
        return cycles;
      },
    };
  }

  setParameters(size: number, parameters: RunParameters, values: DynamicsRegisters): void {
    this.each((card) => card.setParameters(size, parameters, values));
  }

  arm(runs: { first: number; count: number }): void {
    this.each((card) => card.arm(runs));
    this.awaitDrained();
  }

  start(options: StepOptions): void {
    options.onPhase?.("compute");
    this.each((card) => card.start(unannounced(options)));
  }

  longestRun(size: number, steps: number, options: StepOptions): number {
    return this.cards[0].longestRun(size, steps, options);
  }

  async awaitCore(longest: number, options: StepOptions): Promise<void> {
    await this.inTurn((card, place) => card.awaitCore(longest, place === 0 ? options : unannounced(options)));
  }

  async coreEndsWithin(timeout: number, longest: number, options: StepOptions): Promise<boolean> {
    let ended = false;
    await this.inTurn(async (card, place) => {
      if (place === 0) ended = await card.coreEndsWithin(timeout, longest, options);
      else if (ended) await card.awaitCore(longest, unannounced(options));
    });
    return ended;
  }

  muteCore(): void {
    this.each((card) => card.muteCore());
  }

  async resumeWait(longest: number, options: StepOptions): Promise<boolean> {
    const ended = await this.inTurn((card, place) =>
      card.resumeWait(longest, place === 0 ? options : unannounced(options)),
    );
    // Now, and not before the next start, so that a job's time does not depend on the job before it.
    this.awaitDrained();
    return ended[0];
  }

  /** The cycles are those of the card that took longest. They differ only after a fault. */
  readCounters(counters: Counters): void {
    const counted = this.each((card) => {
      const own = emptyCounters();
      card.readCounters(own);
      return own;
    });
    const { cycles } = counted.reduce((slowest, each) => (each.cycles.total > slowest.cycles.total ? each : slowest));
    for (const [name, value] of Object.entries(cycles) as [keyof CoreCycles, number][]) {
      counters.cycles[name] = name === "perStep" ? value : (counters.cycles[name] ?? 0) + value;
    }
    counters.saturations += sum(counted.map(({ saturations }) => saturations));
  }

  beginDownload(size: number, runs: number, into: Int8Array[] | undefined, options: StepOptions): Transfer {
    const ofCards = this.cards.map((): Int8Array[] => []);
    options.onPhase?.("download");
    const begin = (card: CardSteps, place: number): Transfer =>
      card.beginDownload(size, runs, into && ofCards[place], unannounced(options));
    const transfer = this.together(begin, options);
    const share = shareOf(this.capabilities, size);
    const gathered = (run: number): Int8Array =>
      Int8Array.from({ length: size }, (_, spin) => ofCards[Math.floor(spin / share)][run][spin % share]);
    return {
      finish: async () => {
        const cycles = await transfer.finish();
        for (let run = 0; run < runs; run++) into?.push(gathered(run));
        return cycles;
      },
    };
  }

  /** The cards read their parts of J back side by side, so the host sleeps through that once. */
  async checkCouplings(size: number, { ofCards }: Images, options: StepOptions): Promise<void> {
    if (!this.capabilities.jCheck) return;
    options.onPhase?.("checks");
    this.each((card) => card.beginSweep());
    await this.inTurn((card, place) => card.finishSweep(size, ofCards![place], options, place > 0));
  }

  /** Its time runs from the last doorbell, since the host is busy setting up until then, and leaves out the last check. */
  private together(begin: (card: CardSteps, place: number) => Transfer, options: StepOptions): Transfer {
    const transfers = this.each(begin);
    const started = this.handle.now;
    return {
      finish: async () => {
        const checksBefore = this.checkCycles;
        await this.inTurn((_, place) => {
          this.overlappedChecks += this.checkCycles - checksBefore;
          return transfers[place].finish();
        });
        options.onPhase?.("driver overhead");
        return this.handle.now - started - (this.checkCycles - checksBefore);
      },
    };
  }

  private awaitDrained(): void {
    if (this.handle.now < this.drainedAt) this.handle.sleep(this.drainedAt - this.handle.now);
  }

  private each<T>(step: (card: CardSteps, place: number) => T): T[] {
    return this.cards.map((card, place) => {
      try {
        return step(card, place);
      } catch (error) {
        throw onCard(place, error);
      }
    });
  }

  private async inTurn<T>(step: (card: CardSteps, place: number) => Promise<T>): Promise<T[]> {
    const results: T[] = [];
    for (const [place, card] of this.cards.entries()) {
      try {
        results.push(await step(card, place));
      } catch (error) {
        throw onCard(place, error);
      }
    }
    return results;
  }
}
