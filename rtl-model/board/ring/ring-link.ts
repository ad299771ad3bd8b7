import { LINK_CHECK_BITS, LinkPace, type LinkTiming } from "../../spec/design/link-timing.js";
import { TimedQueue } from "../pcie/timed-queue.js";

/** As on a card's pins. */
export interface LinkWord {
  /** A lane in each. */
  readonly data: Uint32Array;
  readonly tag: number;
}

/** What goes in a word's place, and for how many cycles the link then takes no other. */
export type FaultHook = (word: LinkWord) => { readonly word: LinkWord; readonly stall?: number };

/** Things on their way along a link. A card that is reset hears nothing that was sent before. */
class Channel<T> {
  private dropsUntil = 0;
  private readonly queue = new TimedQueue<{ readonly sent: number; readonly item: T }>();

  get nextAt(): number {
    return this.queue.nextAt;
  }

  get first(): T {
    return this.queue.peek(Infinity)!.item;
  }

  push(sent: number, arrival: number, item: T): void {
    if (sent >= this.dropsUntil) this.queue.push(arrival, { sent, item });
  }

  shift(): void {
    this.queue.shift();
  }

  forget(now: number): void {
    this.dropsUntil = now;
    while ((this.queue.peek(Infinity)?.sent ?? Infinity) < now) this.queue.shift();
  }
}

/** One way between neighbouring cards: words at the link's rate, and their credits coming back. Times are the core's clocks. */
export class RingLink {
  readonly words = new Channel<LinkWord>();
  readonly credits = new Channel<true>();
  /** A reset of the sender removes them. */
  private traps: { shares: number; words: number; readonly hook: FaultHook }[] = [];
  private pace: LinkPace;
  private stalledUntil = 0;

  constructor(private readonly timing: LinkTiming) {
    this.pace = new LinkPace(timing);
  }

  /** The first cycle in which it takes another word. */
  get readyAt(): number {
    return Math.max(this.pace.readyAt, this.stalledUntil);
  }

  send(now: number, given: LinkWord): void {
    const arrival = this.pace.send(now);
    let word = given;
    for (const trap of this.traps) {
      if (trap.shares > 0) trap.shares -= given.tag >>> LINK_CHECK_BITS;
      else if (trap.words-- === 0) {
        const outcome = trap.hook(word);
        word = outcome.word;
        this.stalledUntil = Math.max(this.stalledUntil, now) + (outcome.stall ?? 0);
      }
    }
    this.words.push(now, arrival, word);
  }

  /** Lets so many whole shares pass, and then so many words, and hands the next to the hook. */
  injectAt(shares: number, words: number, hook: FaultHook): void {
    this.traps.push({ shares, words, hook });
  }

  returnCredit(now: number): void {
    this.credits.push(now, now + this.timing.flightCycles, true);
  }

  resetSender(now: number): void {
    this.pace = new LinkPace(this.timing);
    this.stalledUntil = 0;
    this.traps = [];
    this.credits.forget(now);
  }

  resetReceiver(now: number): void {
    this.words.forget(now);
  }
}
