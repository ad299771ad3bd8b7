/** What travels on a link between two cards. */
import type { Design } from "../../spec/design/design.js";
import { LINK_CHECK_BITS, linkTimingOf } from "../../spec/design/link-timing.js";
import { type Direction, hopsOf } from "../../spec/design/ring.js";
import { roundUp, roundUpToPowerOfTwo } from "../../support/basics/numbers.js";
import {
  bit,
  bits,
  concat,
  field,
  joinLanes,
  type ModuleBuilder,
  type Signal,
  type SignalType,
  vector,
} from "../../toolchain/hdl/index.js";
import { replicated } from "../common/replicas.js";
import { sizesOf } from "../common/sizes.js";

export interface LinkParameters {
  readonly design: Design;
  readonly direction: Direction;
}

const CHECK = bits(LINK_CHECK_BITS);

/** Goes with each word: above its check, a bit that marks the last word of a card's share. */
export const LINK_TAG = bits(LINK_CHECK_BITS + 1);

/** A word of X'mem. */
export function linkWordOf(design: Design): SignalType {
  return replicated(design, sizesOf(design).positions);
}

/** Whether some of what arrives this way must go on to the next card. */
export function forwards({ design, direction }: LinkParameters): boolean {
  return hopsOf(design, direction) > 1;
}

export function isLast(tag: Signal): Signal {
  return tag.bit(LINK_CHECK_BITS);
}

/**
 * The check is the exclusive or of the word's bits, taken 16 at a time, of its place in the share and of the mark. So
 * any one flipped bit shows, as does any burst within 16 bits, and a word that is lost or doubled.
 */
export function tagOf(m: ModuleBuilder, data: Signal, place: Signal, last: Signal): Signal {
  const { lanes, width } = data.type;
  const xor = (a: Signal, b: Signal): Signal => a.xor(b);
  // So many lanes make whole checks, and can be folded as they are.
  const group = Math.min(lanes, LINK_CHECK_BITS);
  const spare = roundUp(lanes, group) - lanes;
  let folded = data.reinterpret(bits(width));
  if (spare > 0) folded = joinLanes(folded, m.constant(vector(spare, bits(width)), 0));
  while (folded.type.lanes > group) {
    const half = group * Math.floor(folded.type.lanes / group / 2);
    const pairs = xor(folded.lanes(0, half), folded.lanes(half, half));
    folded = folded.type.lanes > 2 * half ? joinLanes(pairs, folded.lanes(2 * half, group)) : pairs;
  }
  const turned = Array.from({ length: group }, (_, lane) => {
    const wide = folded
      .lane(lane)
      .extend(bits(3 * LINK_CHECK_BITS))
      .shl((lane * width) % LINK_CHECK_BITS);
    return [0, 1, 2].map((part) => wide.slice(part * LINK_CHECK_BITS, LINK_CHECK_BITS)).reduce(xor);
  });
  const [first, ...rest] = [...turned, field(place, 0, LINK_CHECK_BITS), last.extend(CHECK).shl(LINK_CHECK_BITS - 1)];
  return concat(last, joinLanes(first, ...rest).reduceLanes(xor));
}

/** From a credit's word leaving the queue to the credit being there to spend, besides its flight. */
const CREDIT_CYCLES = 2;

/**
 * The words that a card can hold for forwarding, which are its neighbour's credits. They gather while the card sends
 * its own share, and a credit then has to fly back, so with this many a sound ring never waits for one.
 */
export function creditsOf({ design, direction }: LinkParameters): number {
  const { columnBlocks } = sizesOf(design);
  const { flightCycles, wordCycles } = linkTimingOf(design);
  const underWay = columnBlocks + Math.ceil((flightCycles + CREDIT_CYCLES) / wordCycles) + 1;
  return queueDepthFor(Math.min((hopsOf(design, direction) - 1) * columnBlocks, underWay));
}

/** A card can get a step ahead of a link that has stalled, and no more. */
export function ownQueueDepth(design: Design): number {
  return queueDepthFor(2 * sizesOf(design).columnBlocks);
}

function queueDepthFor(words: number): number {
  return roundUpToPowerOfTwo(Math.max(2, words));
}

export function wordInputs(design: Design): Record<"valid_i" | "data_i" | "tag_i", SignalType> {
  return { valid_i: bit, data_i: linkWordOf(design), tag_i: LINK_TAG };
}
