import type { Design } from "../../spec/design/design.js";
import { defineModule, type Signal, vector } from "../../toolchain/hdl/index.js";
import { sizesOf } from "../common/sizes.js";

/**
 * Sums each row's `pc` products: columns 0 + 1, 2 + 3, …, then neighbouring sums likewise; floats round each time.
 * Latency `addLatency` x log2 pc; a tile a clock.
 */
export const AdderTree = defineModule("adder_tree", (m, design: Design) => {
  const { pr, pc, addLatency } = design;
  let level = m.input("products_i", vector(pr * pc, sizesOf(design).product));

  for (let depth = 1; level.type.lanes > pr; depth++) {
    const above = level;
    const everyOtherColumn = (first: number): Signal =>
      above.pickLanes(above.type.lanes / 2, (lane) => (2 * Math.floor(lane / pr) + first) * pr + (lane % pr));
    level = m.wire(`level${depth}`, everyOtherColumn(0).add(everyOtherColumn(1)).delay(addLatency));
  }
  return { sums_o: m.output("sums_o", level) };
});
