/** The layout and the cycle counts of docs/reference/circuit.md, written apart from the circuit and its timing model. */
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { partialSumCount } from "../../reference/scalar-sb.js";
import { isAsInPaper } from "../../reference/scalar-update.js";
import { cardShare, ringWaits } from "./ring-equations.js";

export interface Cut {
  readonly blocks: number;
  readonly passes: number;
  readonly beats: number;
  /** In a step, over all its turns. */
  readonly tiles: number;
}

/** In a ring, of one card's share. */
export function cutOf(design: Design, size: number): Cut {
  const { pr, pc, pb, tePipelines, fpgas } = design;
  const share = cardShare(design, size);
  const [blocks, passes] = [Math.ceil(share / pc), Math.ceil(share / (pr * pb))];
  return { blocks, passes, beats: (pr * pb) / tePipelines, tiles: fpgas * blocks * passes };
}

/** One card of a ring as a design of its own, for the modules that are given its share as their size. */
export function cardAlone(design: Design): Design {
  return { ...design, spins: cardShare(design, design.spins), fpgas: 1 };
}

export function latenciesOf(
  design: Design,
): Record<
  "product" | "tree" | "accumulator" | "mm" | "kick" | "detuning" | "fx" | "subStep" | "te" | "generator" | "loop",
  number
> {
  const { mulLatency: mul, addLatency: add, ramLatency, broadcastLatency, pc, pb, jBits, algorithm, format } = design;
  const tree = add * Math.log2(pc);
  const product = jBits === 1 || algorithm.endsWith("dsb") ? Math.max(1, mul - ramLatency - tree) : mul;
  const accumulator = add * (1 + Math.log2(partialSumCount(design))) + 1;
  const mm = ramLatency + product + tree + accumulator;
  const asInPaper = isAsInPaper(design);
  const kick = asInPaper ? mul : (jBits === 1 ? 2 : 1) * add + (format === "fixed" ? 1 : 0) + mul;
  const detuning = algorithm === "gbsb" ? 3 * mul + 2 * add : 0;
  const fx = 2 * mul + (asInPaper ? add : 0);
  const subStep = 4 * mul + 3 * add;
  const te = algorithm === "asb" ? kick + add + 2 * subStep : Math.max(kick + add, detuning + fx) + 2 * add + mul + 1;
  const partialSums = design.fpgas > 1 ? add + 1 : 0;
  const loop = broadcastLatency + mm + partialSums + cutOf(design, 1).beats - 1 + te + ramLatency + pb;
  return {
    product,
    tree,
    accumulator,
    mm,
    kick,
    detuning,
    fx,
    subStep,
    te,
    generator:
      { 10: 11, 26: 29, 52: 58 }[design.generatorLatency]! +
      (format === "fixed" ? 2 : 1) * mul +
      Number(design.fpgas > 1),
    loop,
  };
}

/** What the card's counters must read after a job. */
export function cyclesOf(
  design: Design,
  size: number,
  { runs, steps }: { readonly runs: number; readonly steps: number },
  { loop, generator }: Readonly<Record<"loop" | "generator", number>> = latenciesOf(design),
): Record<"total" | "perStep" | "macActive" | "stalled", number> & { ringStalled?: number } {
  const { pr, pc, pb, overlap, fpgas } = design;
  const { blocks, passes, beats, tiles } = cutOf(design, size);
  const stalls = (passes - 1) * Math.max(0, beats - blocks);
  const wordsBefore = (pass: number): number => (overlap ? Math.floor((pass * pr * pb) / pc) : 0);
  const sentEarly = wordsBefore(passes - 1);
  const unheld = tiles + blocks - sentEarly + loop + stalls;

  // When each word is written, counted from the next step's first cycle.
  const seeded = range(blocks).map((word) => word - blocks);
  const stepped = range(blocks).map((word) => {
    const pass = overlap ? Math.min(passes, Math.ceil(((word + 1) * pc) / (pr * pb))) - 1 : passes - 1;
    return word - wordsBefore(pass) - (blocks - sentEarly) - (passes - 1 - pass) * Math.max(blocks, beats);
  });
  const [firstWaits, laterWaits] = [seeded, stepped].map((written) => ringWaits(design, blocks * passes, written));
  const waits = firstWaits + (steps - 1) * laterWaits;

  const seeding = passes * beats * pb + generator + blocks + pb + design.ramLatency;
  const rounds = Math.ceil(runs / design.replicas);
  return {
    total: rounds * (seeding + steps * unheld + waits),
    perStep: unheld + (steps === 1 ? firstWaits : laterWaits),
    macActive: rounds * steps * tiles,
    stalled: rounds * steps * stalls,
    ...(fpgas > 1 && { ringStalled: rounds * waits }),
  };
}

/** The most runs in one start: whole rounds of replicas. */
export function mostRuns({ resultRuns, replicas }: Design): number {
  return replicas * Math.ceil(resultRuns / replicas);
}

/** A word of the result buffer has this many groups of `pc` signs: one for each replica, and then zeros. */
export function resultGroups({ replicas }: Design): number {
  return [1, 2, 4, 8, 16, 32, 64].find((groups) => groups >= replicas)!;
}

/** Where value `index` of a stream lies once it has been dealt to the units in blocks. */
export function dealt({ pb }: Design, index: number, blockLength: number): { unit: number; element: number } {
  const block = Math.floor(index / blockLength);
  return { unit: block % pb, element: Math.floor(block / pb) * blockLength + (index % blockLength) };
}

/** The values packed in a stream of words, each in the low `width` bits of the least power of two that holds them. */
export function unpacked(words: ArrayLike<number>, width: number): number[] {
  const slot = [1, 2, 4, 8, 16, 32].find((bits) => bits >= width)!;
  return Array.from({ length: (32 * words.length) / slot }, (_, index) => {
    const word = words[Math.floor((index * slot) / 32)];
    return (word >>> ((index * slot) % 32)) % 2 ** width;
  });
}
