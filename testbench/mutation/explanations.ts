/** Why no bench can catch certain faults. Each reason holds only for the faults listed with it. */

export interface Explanation {
  readonly faults: readonly string[];
  readonly reason: string;
}

export const EXPLANATIONS: readonly Explanation[] = [
  {
    faults: ["descriptor_ring.sound_q: enable stuck high"],
    reason:
      "No effect: sound_q is read only in the state launch, and the clock before that is always check, in which it is enabled anyway.",
  },
  {
    faults: [
      "splitter.packet_beats: comparison's equal case flipped (from address_q)",
      "splitter.packet_beats: comparison's equal case flipped (from remaining_q) #2",
    ],
    reason: "No effect: the comparison picks the lesser of two numbers, and where they are equal either will do.",
  },
  {
    faults: ["splitter.packet_beats: comparison's equal case flipped (from remaining_q)"],
    reason:
      "No effect: the comparison clamps a number to a limit, and a number at the limit is the same clamped or not.",
  },
  {
    faults: [0, 1, 2, 3].map((word) => `tag_pool.busy${word}_q: enable stuck high`),
    reason: "No effect: with no tag taken or freed both masks are 0, so the register takes its own value.",
  },
  {
    faults: ["host_writer.reserved_q: mux arms swapped (from reads)"],
    reason:
      "No effect: the counter then counts down, but it is only compared with the queue's depth, which is half its range, so −depth and +depth are the same code.",
  },
  {
    faults: ["accumulators.total_q: reset dropped (from valid_i)"],
    reason:
      "No effect: terms in flight at a reset still reach total_q, but the next pass's first term replaces it, and only a complete pass is copied to the output.",
  },
];

export function explanationOf(id: string): string | undefined {
  return EXPLANATIONS.find(({ faults }) => faults.includes(id))?.reason;
}
