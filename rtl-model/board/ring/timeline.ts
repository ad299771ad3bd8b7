import type { PcieDevice } from "../../spec/device.js";
import type { Card } from "../card/card.js";
import { Stopwatch } from "../card/stopwatch.js";

/**
 * The one time of several cards and of the host's thread that drives them. The card that the host is busy with leads,
 * and the others catch up when they matter: before the host turns to them, as soon as a write has reached them, and
 * every `lookahead` cycles, which is how long nothing can get from one card to another.
 */
export class Timeline {
  /** What the driver sees of each card. */
  readonly devices: readonly PcieDevice[];
  private cycle = 0;
  /** No card is behind this, if they are linked. */
  private synced = 0;
  /** Cards to which a write is on its way. */
  private readonly written = new Set<Card>();
  /** Whether an error has left the cards at different times, and perhaps one unable to go on. */
  private isBroken = false;
  private readonly stopwatch = new Stopwatch();

  constructor(
    readonly cards: readonly Card[],
    private readonly lookahead = Infinity,
    private readonly onReset?: () => void,
  ) {
    this.devices = cards.map((card) => this.deviceOf(card));
  }

  get now(): number {
    return this.cycle;
  }

  /** Real time spent simulating. */
  get wallMs(): number {
    return this.stopwatch.ms;
  }

  private deviceOf(card: Card): PcieDevice {
    const now = (): number => this.cycle;
    const { host, hostMemory, trainedLink, clockMHz, clockPeriod } = card;
    return {
      ...{ host, hostMemory, trainedLink, clockMHz, clockPeriod },
      get now() {
        return now();
      },
      get log() {
        const { trace } = card.taps;
        return trace && ((text: string) => trace.note(now(), "driver", text));
      },
      get quietCycles() {
        return card.now === now() ? card.quietCycles : 0;
      },
      writeMmio: (offset, bytes, value) => {
        this.lead(card, () => card.writeMmio(offset, bytes, value));
        this.written.add(card);
      },
      readMmio: (offset, bytes) => this.lead(card, () => card.readMmio(offset, bytes)),
      advance: (cycles, vector, patience) => this.lead(card, () => card.advance(cycles, vector, patience)),
      skipPolls: (pause, took, limit) => this.lead(card, () => card.skipPolls(pause, took, limit)),
      takeInterrupt: (vector) => this.lead(card, () => card.takeInterrupt(vector)),
      workAhead: () => this.stopwatch.time(() => card.workAhead()),
      // The host does not wait for it, so that it can reset all cards in one cycle.
      reset: () => {
        if (this.isBroken) this.resynchronize();
        this.lead(card, () => undefined);
        card.reset();
        this.onReset?.();
      },
    };
  }

  private lead<T>(card: Card, act: () => T): T {
    return this.stopwatch.time(() => {
      this.cycle = Math.max(this.cycle, card.now);
      try {
        if (card.now < this.cycle) this.catchUp(card, this.cycle);
        card.runAhead = () => this.room(card);
        return act();
      } catch (error) {
        this.isBroken = true;
        throw error;
      } finally {
        card.runAhead = undefined;
        this.cycle = card.now;
      }
    });
  }

  /** Brings up to the leader those that must not fall further behind, and says how many cycles it may then go on. */
  private room(leader: Card): number {
    const { now } = leader;
    if (this.lookahead < Infinity) {
      if (now >= this.synced + this.lookahead) this.catchUp(leader, now);
      return this.synced + this.lookahead - now;
    }
    let room = Infinity;
    for (const card of this.written) {
      if (card === leader) continue;
      if (card.now + card.cyclesToTakeWrites <= now) {
        card.advance(now - card.now);
        this.written.delete(card);
      } else room = Math.min(room, card.now + card.cyclesToTakeWrites - now);
    }
    return room;
  }

  /** Idle cards send nothing, so after a reset they can catch up in any order. */
  private resynchronize(): void {
    for (const card of this.cards) card.reset();
    this.cycle = this.synced = Math.max(...this.cards.map(({ now }) => now));
    for (const card of this.cards) card.advance(this.cycle - card.now);
    this.isBroken = false;
  }

  private catchUp(card: Card, to: number): void {
    for (const each of this.lookahead < Infinity ? this.cards : [card]) if (each.now < to) each.advance(to - each.now);
    this.synced = to;
  }
}
