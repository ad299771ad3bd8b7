/** A float sum whose adders are all pipelined. docs/reference/numerics.md gives its order. */
import type { Design } from "../../spec/design/design.js";
import { partialSumsOf } from "../../spec/design/numerics.js";
import { bitsFor, counter, type Memory, type ModuleBuilder, mux, type Signal } from "../../toolchain/hdl/index.js";

/**
 * Term n is added to the partial sum of term n − K, which has left the adder by then. Further adders join the latest
 * K partial sums: each with the one before it, each such pair with the pair before it, and so on. All count terms
 * rather than clocks, so gaps change no bit. `total` is a pass's sum `latency` clocks after its last term.
 */
export function interleavedSum(
  m: ModuleBuilder,
  design: Design,
  { valid, first, terms }: Record<"valid" | "first" | "terms", Signal>,
): { total: Signal; latency: number } {
  const { addLatency } = design;
  const count = partialSumsOf(design);
  const memory = (name: string): Memory => m.memory(name, { word: terms.type, depth: count, readLatency: 0 });
  // Adding −0 changes nothing, not even the sign of a zero.
  const add = (name: string, value: Signal, wanted: Signal, earlier: Signal): Signal =>
    m.wire(name, value.add(mux(wanted, earlier, -0)).delay(addLatency));

  const seen_q = m.register("seen_q", bitsFor(count));
  seen_q.next(mux(first, 1, mux(seen_q.eq(count), seen_q, seen_q.addWrap(1))), valid);
  /** Whether the pass has a term so many before this one. */
  const reaches = (distance: number): Signal => first.not().and(seen_q.ge(distance));

  let slot: Signal = counter(m, "slot_q", bitsFor(count - 1), { increment: valid });
  const partials = memory("partials");
  let total = add("partial", terms, reaches(count), partials.read(slot));
  let [landed, latency] = [valid, addLatency];
  for (let distance = 1; distance < count; distance *= 2, latency += addLatency) {
    [slot, landed] = [slot.delay(addLatency), landed.delay(addLatency, { reset: true })];
    const earlier = distance === 1 ? partials : memory(`sums_of${distance}`);
    earlier.write(slot, total, landed);
    total = add(`sum_of${2 * distance}`, total, reaches(distance).delay(latency), earlier.read(slot.subWrap(distance)));
  }
  return { total, latency };
}
