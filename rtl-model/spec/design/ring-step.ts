/** When a ring's positions reach a card. All its cards do the same in the same cycle, so one stands for all. */
import { range } from "../../support/basics/numbers.js";
import type { Design } from "./design.js";
import { geometryOf } from "./geometry.js";
import { LinkPace, linkTimingOf } from "./link-timing.js";
import { hopsOf, shareOf, shortestTurn } from "./ring.js";

/** The cycles that the link modules take: from X'mem to the link, and from the pins to the link and to the MACs. */
const DELAYS = { sending: 2, forwarding: 2, using: 1 };

/**
 * The cycles in which a card's own words can first be sent, counted from the next step's first. `passEnds` are the
 * cycles of the last tiles of the last turn's passes; seeding has none.
 */
function ownWords(design: Design, size: number, passEnds?: readonly number[]): number[] {
  const { rowsPerPass, columnBlocks, passes } = geometryOf(design, shareOf(design, size));
  let cycle = -Infinity;
  const cycles = range(columnBlocks).map((word) => {
    const pass = Math.min(passes, Math.ceil(((word + 1) * design.pc) / rowsPerPass)) - 1;
    return (cycle = Math.max(cycle + 1, design.overlap && passEnds ? passEnds[pass] : 0));
  });
  // The last is written in the cycle before the step.
  return cycles.map((own) => own - cycle - 1 + DELAYS.sending);
}

/** For 0 hops, 1, and so on: the first cycle of a step in which the whole share from so far away can be used. */
function arrivalsOf(design: Design, own: readonly number[]): number[] {
  const pace = new LinkPace(linkTimingOf(design));
  const arrivals = [0];
  // The link counts from cycle 0.
  const words = own.map((cycle) => cycle - own[0]);
  let sent = -1;
  for (let hops = 1; hops <= hopsOf(design, "up"); hops++) {
    for (let word = 0; word < words.length; word++) {
      sent = Math.max(words[word], pace.readyAt, sent + 1);
      words[word] = pace.send(sent) + DELAYS.forwarding;
    }
    arrivals.push(own[0] + words[words.length - 1] - DELAYS.forwarding + DELAYS.using);
  }
  return arrivals;
}

/** The cycle of a step before which each turn cannot begin, for want of positions. */
export function turnsReady(design: Design, size: number, passEnds?: readonly number[]): number[] {
  if (design.fpgas === 1) return [0];
  const arrivals = arrivalsOf(design, ownWords(design, size, passEnds));
  return range(design.fpgas).map((turn) => arrivals[design.overlap ? Math.ceil(turn / 2) : arrivals.length - 1]);
}

/** The cycles from a turn's first tile to the last tile of each pass, in the last turn, where TE can hold a pass up. */
function passEndsOf(design: Design, size: number): number[] {
  const { passes, beats, columnBlocks } = geometryOf(design, shareOf(design, size));
  return range(passes).map((pass) => columnBlocks - 1 + pass * Math.max(columnBlocks, beats));
}

/** The MACs' work on the columns of one card. */
export interface Turn {
  /** The cycle of the step before which it cannot begin, for want of positions. */
  readonly readyAt: number;
  readonly from: number;
  /** With the last turn's waits for TE. */
  readonly cycles: number;
}

/** Those of a step with J on the chip. A run's first step follows the seeding, whose positions leave all at once. */
export function turnsOf(design: Design, size: number, step: "first" | "later"): Turn[] {
  const { passes, columnBlocks } = geometryOf(design, shareOf(design, size));
  const [tiles, passEnds] = [passes * columnBlocks, passEndsOf(design, size)];
  let from = -Infinity;
  return turnsReady(design, size, step === "later" ? passEnds : undefined).map((readyAt, turn) => {
    from = Math.max(from + Math.max(tiles, shortestTurn(design)), readyAt);
    return { readyAt, from, cycles: turn < design.fpgas - 1 ? tiles : passEnds[passes - 1] + 1 };
  });
}
