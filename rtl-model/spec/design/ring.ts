/** How a ring of cards shares a problem, as docs/reference/ring.md describes. */
import { range, roundUp } from "../../support/basics/numbers.js";
import type { Design } from "./design.js";
import { couplingIndex, geometryOf, type Shape } from "./geometry.js";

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
