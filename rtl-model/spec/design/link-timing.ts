/** What the links of a ring carry, and how long they take. docs/reference/ring.md describes both. */
import { dmaMHzOf } from "./card-clocks.js";
import type { Design } from "./design.js";
import { numericsOf } from "./numerics.js";

export const LINK_CHECK_BITS = 16;

/** A word's time on a link is a whole number of these parts of a clock, so that sums of it are exact. */
const CLOCK_PARTS = 1024;

/** One way between two cards, in clocks of the core. */
export interface LinkTiming {
  /** A word of each replica's X'mem, their check, and the mark of a share's last word. */
  readonly wordBits: number;
  /** At least 1, and seldom whole. */
  readonly wordCycles: number;
  /** From a word's last bit leaving, or a credit, to its arrival. */
  readonly flightCycles: number;
}

export function linkTimingOf(design: Design): LinkTiming {
  const { pc, replicas, clockMHz, dmaClockMHz, ringGbps, ringLatencyNs } = design;
  const wordBits = replicas * pc * numericsOf(design).drive.width + LINK_CHECK_BITS + 1;
  // The cards are clocked in turns of at least a DMA clock, within which nothing may cross.
  const shortestFlight = dmaClockMHz === null ? 1 : Math.ceil(clockMHz / dmaMHzOf(design)) + 1;
  return {
    wordBits,
    wordCycles: Math.max(1, Math.ceil((CLOCK_PARTS * wordBits * clockMHz) / (1000 * ringGbps)) / CLOCK_PARTS),
    flightCycles: Math.max(shortestFlight, Math.ceil((ringLatencyNs * clockMHz) / 1000)),
  };
}

/** The cycles of the DMA engine's clock within which nothing gets from one card to another. */
export function lookaheadOf(design: Design): number {
  const { flightCycles } = linkTimingOf(design);
  if (design.dmaClockMHz === null) return flightCycles;
  return Math.max(1, Math.floor(((flightCycles - 1) * design.dmaClockMHz) / design.clockMHz));
}

/** Takes a link's words one after another at its rate. */
export class LinkPace {
  private freeAt = 0;

  constructor(private readonly timing: LinkTiming) {}

  /** The first cycle in which the link takes another word. */
  get readyAt(): number {
    return Math.floor(this.freeAt);
  }

  /** Takes a word in `cycle`, which is no earlier than `readyAt`. Gives the cycle in which the far card sees it. */
  send(cycle: number): number {
    this.freeAt = Math.max(this.freeAt, cycle) + this.timing.wordCycles;
    return Math.ceil(this.freeAt) - 1 + this.timing.flightCycles;
  }
}
