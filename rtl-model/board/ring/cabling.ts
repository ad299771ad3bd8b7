import type { Design } from "../../spec/design/design.js";
import { linkTimingOf } from "../../spec/design/link-timing.js";
import { numericsOf } from "../../spec/design/numerics.js";
import { type Direction, directionsOf, hopsOf, neighbourOf } from "../../spec/design/ring.js";
import { range } from "../../support/basics/numbers.js";
import type { RingUpsets, WordPlace } from "./card-ring.js";
import { type LinkWord, type FaultHook, RingLink } from "./ring-link.js";

/** A card's two ends of one direction. */
export interface LinkEnds {
  readonly direction: Direction;
  readonly sending: RingLink;
  readonly receiving: RingLink;
}

/** All the links of a ring, and what can go wrong on them. */
export class Cabling implements Omit<RingUpsets, "stop"> {
  /** By direction, then by the card that sends. */
  private readonly links: ReadonlyMap<Direction, readonly RingLink[]>;

  constructor(private readonly design: Design) {
    const timing = linkTimingOf(design);
    const cables = (): RingLink[] => range(design.fpgas).map(() => new RingLink(timing));
    this.links = new Map(directionsOf(design).map((direction) => [direction, cables()]));
  }

  endsOf(card: number): LinkEnds[] {
    return [...this.links].map(([direction, links]) => ({
      direction,
      sending: links[card],
      receiving: links[neighbourOf(this.design, card, direction, -1)],
    }));
  }

  corrupt(card: number, direction: Direction, { bit, ...place }: WordPlace & { readonly bit: number }): boolean {
    const { width } = numericsOf(this.design).drive;
    return this.injectAt(card, direction, place, ({ data, tag }) => {
      const lane = Math.floor(bit / width);
      const word: LinkWord =
        lane < data.length
          ? { data: data.with(lane, data[lane] ^ (1 << (bit % width))), tag }
          : { data, tag: tag ^ (1 << (bit - data.length * width)) };
      return { word };
    });
  }

  stall(card: number, direction: Direction, place: WordPlace, cycles: number): boolean {
    return this.injectAt(card, direction, place, (word) => ({ word, stall: cycles }));
  }

  private injectAt(card: number, direction: Direction, { step, word }: WordPlace, hook: FaultHook): boolean {
    const shares = step * hopsOf(this.design, direction);
    this.links.get(direction)![card].injectAt(shares, word, hook);
    return true;
  }
}

/** For a card alone, cabled to itself: it then hears its own positions as every other card's, at the same times. */
export function loopedBack(design: Design): LinkEnds[] {
  return directionsOf(design).map((direction) => {
    const link = new RingLink(linkTimingOf(design));
    return { direction, sending: link, receiving: link };
  });
}
