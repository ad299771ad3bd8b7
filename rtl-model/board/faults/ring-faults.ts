/** The faults that only a ring of FPGAs can have. */
import type { Design } from "../../spec/design/design.js";
import { linkTimingOf } from "../../spec/design/link-timing.js";
import { directionsOf, neighbourOf, shareOf } from "../../spec/design/ring.js";
import type { RingUpsets } from "../ring/card-ring.js";
import { type Draw, drawStallUs, type FaultedJob, type RingFaultKind } from "./plan.js";

/** Prepares a fault for the start that `card` is being sent. Says what it will do, or gives false if it cannot. */
export function strikeRing(
  kind: RingFaultKind,
  { design, job, card, upsets }: { design: Design; job: FaultedJob; card: number; upsets: RingUpsets },
  draw: Draw,
): string | false {
  const directions = directionsOf(design);
  const direction = directions[draw(directions.length)];
  const place = { step: draw(job.steps), word: draw(shareOf(design, job.size) / design.pc) };
  const link = `its link to card ${neighbourOf(design, card, direction)}`;
  const word = `word ${place.word} of step ${place.step}`;
  switch (kind) {
    case "stopped-card":
      return upsets.stop(card, place.step) && `its core stopped before step ${place.step}`;
    case "corrupted-ring-link": {
      // Any bit but the mark of a share's last word, which would also put the cards out of step.
      const bit = draw(linkTimingOf(design).wordBits - 1);
      return upsets.corrupt(card, direction, { ...place, bit }) && `bit ${bit} of ${word} flipped on ${link}`;
    }
    case "stalled-ring-link": {
      const microseconds = drawStallUs(draw);
      const cycles = Math.round(microseconds * design.clockMHz);
      return upsets.stall(card, direction, place, cycles) && `${link} stood still for ${microseconds} µs after ${word}`;
    }
  }
}
