/** The largest designs that each engine runs. docs/reference/limits.md states them. Estimates have none of their own. */
import type { Design } from "../spec/design/design.js";
import { isStreamed } from "../spec/design/j-memory.js";
import { slotBits } from "../spec/design/numerics.js";
import { regionsOf } from "../spec/registers/dma-layout.js";
import { isPaged } from "../spec/registers/pages.js";
import { MIB } from "../support/basics/bytes.js";
import { grouped } from "../support/basics/numbers.js";
import { InputError } from "../support/errors.js";

/** The host pins it once more, and the fast engine's tables must fit beside it in 4 GiB. */
const MOST_BYTES_OF_J = 1536 * MIB;
/** A simulator spends four bytes on a value of any width. */
const MOST_CLOCKED_VALUES = 2 ** 28;
export const MOST_CLOCKED_CARDS = 8;

function bytesOnCard(design: Design): number {
  return design.jBanks * regionsOf(design).couplings.bytes;
}

export function hasRoomForJ(design: Design): boolean {
  return design.fpgas * bytesOnCard(design) <= MOST_BYTES_OF_J;
}

/** For every engine that holds J. */
export function requireRoomForJ(design: Design): void {
  if (hasRoomForJ(design)) return;
  const bytes = design.fpgas * bytesOnCard(design);
  const [found, most] = [bytes, MOST_BYTES_OF_J].map((amount) => `${grouped(Math.ceil(amount / MIB))} MiB`);
  const remedy = design.jBits > 1 ? "lower spins or jBits" : "lower spins";
  throw new InputError(
    `with spins=${design.spins} and jBits=${design.jBits}, J takes ${found}, over the limit of ${most} that can be simulated: ${remedy}, or take an estimate, which holds no J`,
  );
}

/** For `rtl` and `verilator`. */
export function requireClockable(design: Design): void {
  if (design.fpgas > MOST_CLOCKED_CARDS) {
    throw new InputError(
      `fpgas=${design.fpgas} is over the limit of ${MOST_CLOCKED_CARDS} cards whose circuits can be clocked: the fast engine and estimates take larger rings`,
    );
  }
  requireRoomForJ(design);
  requireClockableChip(design);
}

/** For the benches, which take the cards of a large ring one at a time. */
export function requireBenchable(design: Design): void {
  requireClockableChip(design);
  if (!isPaged(design)) return;
  throw new InputError(
    `with spins=${design.spins} a card has over 1 GiB of J, the most that the benches take: lower spins`,
  );
}

function requireClockableChip(design: Design): void {
  const values = (8 * bytesOnCard(design)) / slotBits(design);
  if (isStreamed(design) || values <= MOST_CLOCKED_VALUES) return;
  throw new InputError(
    `with spins=${design.spins} a chip holds ${grouped(values)} values of J, over the limit of ${grouped(MOST_CLOCKED_VALUES)} whose circuit can be clocked: lower spins, or solve on the fast engine`,
  );
}
