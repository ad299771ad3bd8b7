/** How a ring of cards shares a problem, and what its links carry. docs/reference/ring.md describes both. */
import { range, roundUp } from "../../support/basics/numbers.js";
import { dmaMHzOf } from "./card-clocks.js";
import type { Design } from "./design.js";
import { couplingIndex, geometryOf, type Shape } from "./geometry.js";
import { numericsOf } from "./numerics.js";

/** Without `fpgas`, one card. */
export type RingShape = Shape & Partial<Pick<Design, "fpgas">>;

/** Positions travel `up` to the card of the next number, and `down` to the one before. */
export type Direction = "up" | "down";

/**
 * The spins that every card works on: card c has those from c x share. It is whole words of X'mem and whole tiles
 * of J, so the last cards may hold padding alone. Each card then takes the same clocks.
 */
export function shareOf({ pr, pc, fpgas = 1 }: RingShape, size: number): number {
  return fpgas === 1 ? size : roundUp(Math.ceil(size / fpgas), Math.max(pr, pc));
}

/** How far positions go each way. In an even ring, those of the opposite card go up. */
export function hopsOf({ fpgas }: Pick<Design, "fpgas">, direction: Direction): number {
  return Math.floor((direction === "up" ? fpgas : fpgas - 1) / 2);
}

export function directionsOf(design: Pick<Design, "fpgas">): Direction[] {
  return (["up", "down"] as const).filter((direction) => hopsOf(design, direction) > 0);
}

/** The card that lies so many hops that way, or the other way if `hops` is negative. */
export function neighbourOf({ fpgas }: Pick<Design, "fpgas">, card: number, direction: Direction, hops = 1): number {
  return (card + fpgas + (direction === "up" ? hops : -hops)) % fpgas;
}

/**
 * The cards whose positions `card` takes in its turns of a step: its own, those from one hop below and one above,
 * from two below and two above, and so on. This is also the order in which a row's subtotals are added.
 */
export function sourcesOf({ fpgas = 1 }: RingShape, card: number): number[] {
  return range(fpgas).map((turn) => (card + fpgas + (turn % 2 === 1 ? -1 : 1) * Math.ceil(turn / 2)) % fpgas);
}

/** The inverse of `sourcesOf`. */
function turnOf({ fpgas = 1 }: RingShape, card: number, source: number): number {
  const below = (card - source + fpgas) % fpgas;
  return below === 0 ? 0 : 2 * below <= fpgas ? 2 * below - 1 : 2 * (fpgas - below);
}

/** The card that holds J[row][column], and the value's place in its image: turn by turn, each laid out as a problem of one share. */
export function couplingHome(shape: RingShape, size: number, row: number, column = 0): { card: number; index: number } {
  const share = shareOf(shape, size);
  const { passes, rowsPerPass, columnBlocks } = geometryOf(shape, share);
  const card = Math.floor(row / share);
  const before = turnOf(shape, card, Math.floor(column / share)) * passes * rowsPerPass * columnBlocks * shape.pc;
  return { card, index: before + couplingIndex(shape, share, row % share, column % share) };
}

/** The fewest clocks in a turn that another follows: a row's sum must be back in its memory before it is read again. */
export function shortestTurn({ addLatency, ramLatency }: Pick<Design, "addLatency" | "ramLatency">): number {
  return addLatency + ramLatency + 1;
}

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
