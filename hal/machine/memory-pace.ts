import type { Shape } from "../../rtl-model/spec/design/geometry.js";
import type { StreamPace } from "../../rtl-model/spec/design/j-memory.js";
import { type NumericSettings, slotBits } from "../../rtl-model/spec/design/numerics.js";
import { BEAT_BYTES, BEAT_WORDS } from "../../rtl-model/spec/registers/dma-layout.js";
import { MIB } from "../../rtl-model/support/basics/bytes.js";

type Card = Shape & NumericSettings & { readonly stream?: StreamPace };

/** The core's clocks for one reading of so many tiles: what to expect, and how many more a sound card may take. */
export function readingOf(card: Card, tiles: number): { readonly expected: number; readonly spare: number } {
  const { stream } = card;
  if (!stream) return { expected: tiles, spare: 0 };
  const bytes = (tiles * card.pr * card.pc * card.pb * slotBits(card)) / 8;
  const streaming = Math.floor((bytes / MIB) * stream.clocksPerMiB);
  const waits = (Math.ceil(bytes / 2 ** stream.burstLog2) + 1) * stream.longestWait;
  return { expected: Math.max(tiles, streaming), spare: tiles + streaming + waits };
}

/** The fewest bits of an upload of J that the card takes in a clock. */
export function slowestIntake(card: Card): number {
  return Math.min(slotBits(card), card.stream ? (4 * MIB) / card.stream.clocksPerMiB : Infinity);
}

/** The most clocks that the core takes over a beat of J or of h. */
export function slowestBeat(card: Card): number {
  const bitsOfJ = card.stream ? slowestIntake(card) : card.pr * card.pc * slotBits(card);
  return Math.ceil(Math.max((8 * BEAT_BYTES) / bitsOfJ, BEAT_WORDS / card.pr));
}
