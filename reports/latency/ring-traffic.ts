/** What a job asks of a ring's links. All of it is derived from the design and the job's cycles. */
import type { Design } from "../../rtl-model/spec/design/design.js";
import { linkTimingOf } from "../../rtl-model/spec/design/link-timing.js";
import { roundsOf } from "../../rtl-model/spec/design/replicas.js";
import { hopsOf, shareOf } from "../../rtl-model/spec/design/ring.js";
import type { JobShape } from "../../rtl-model/spec/design/timing.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import { percent, significant } from "../text/numbers.js";

export interface RingTraffic {
  /** The spins that each card works on, padding included. */
  readonly share: number;
  /** To the farthest card. */
  readonly hops: number;
  /** A link's latency. */
  readonly flightCycles: number;
  /** What a word of X'mem takes on a link. */
  readonly wordCycles: number;
  /** On a link in the busier direction: the card's own words, and those that it passes on. */
  readonly wordsPerStep: number;
  /** The share of the core's cycles in which such a link is sending. */
  readonly utilization: number;
}

/** Results stored by earlier releases lack the key. */
export function cardsOf({ fpgas = 1 }: Partial<Pick<Design, "fpgas">>): number {
  return fpgas;
}

/** Undefined on one card. `cycles` are the core's. */
export function ringTrafficOf(
  design: Design,
  { size, runs, steps }: JobShape,
  cycles: number,
): RingTraffic | undefined {
  if (cardsOf(design) === 1) return undefined;
  const { flightCycles, wordCycles } = linkTimingOf(design);
  const [share, hops] = [shareOf(design, size), hopsOf(design, "up")];
  const wordsPerStep = (hops * share) / design.pc;
  const utilization = (wordCycles * wordsPerStep * steps * roundsOf(design, runs)) / cycles;
  return { share, hops, flightCycles, wordCycles, wordsPerStep, utilization };
}

export function ringText(traffic: RingTraffic, { fpgas }: Design): string {
  const { share, hops, flightCycles, wordCycles, wordsPerStep, utilization } = traffic;
  return (
    `${fpgas} cards of ${count(share, "spin")} each; positions go up to ${count(hops, "hop")} of ` +
    `${count(flightCycles, "cycle")}; a link sends ${count(wordsPerStep, "word")} a step, ` +
    `at ${significant(wordCycles, 3)} ${wordCycles === 1 ? "cycle" : "cycles"} each, and is busy ${percent(utilization)} of the time`
  );
}

/** What would shorten the MACs' waits for the ring. */
export function ringRemedy({ hops, flightCycles, wordCycles, wordsPerStep }: RingTraffic, design: Design): string {
  const remedy =
    wordsPerStep * wordCycles > hops * flightCycles
      ? "raise ringGbps, or send fewer bits a spin, as fixed point and dSB do; the links' rate sets the pace"
      : "lower ringLatencyNs or fpgas; the links' latency sets the pace";
  return design.overlap ? remedy : `set overlap, so that the MACs work while positions travel; or ${remedy}`;
}
