/** The bound behind the time-out of a run. */
import { hopsOf, shareOf } from "../../rtl-model/spec/design/ring.js";
import { cyclesPerStep, tilesOf } from "../../rtl-model/spec/design/timing.js";
import type { Capabilities } from "./capabilities.js";
import { readingOf } from "./memory-pace.js";

/** A step may take twice its nominal cycles and this many more, which leaves room for a module whose latency varies. */
const SPARE_CYCLES_PER_STEP = 1024;
/** Above the clocks that a card of a ring takes to pass a word on, or rests after a turn. */
const SPARE_CYCLES_PER_HOP = 128;

/** As if each card waited for a whole share before it passed it on. */
function longestExchange(card: Capabilities, size: number): number {
  const { fpgas = 1, flightCycles = 0, wordCycles = 0, pc } = card;
  return hopsOf({ fpgas }, "up") * (flightCycles + (wordCycles * shareOf(card, size)) / pc + SPARE_CYCLES_PER_HOP);
}

/** The most of the core's clocks that a sound card takes over one run. */
export function longestRun(capabilities: Capabilities, size: number, steps: number): number {
  const { spare } = readingOf(capabilities, tilesOf(capabilities, size));
  const nominal = cyclesPerStep(capabilities, capabilities.lambda, size) + longestExchange(capabilities, size);
  const perStep = 2 * nominal + SPARE_CYCLES_PER_STEP + spare;
  // Seeding takes at most a clock for each row, padding included.
  return (steps + 1) * perStep + size + capabilities.pr * capabilities.pb;
}
