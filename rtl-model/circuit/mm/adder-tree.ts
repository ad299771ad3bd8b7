import type { Design } from "../../spec/design/design.js";
import { defineModule, type Signal, vector } from "../../toolchain/hdl/index.js";
import { sizesOf } from "../common/sizes.js";

/**
 * Sums each row's `pc` products: columns 0 + 1, 2 + 3, …, then neighbouring sums likewise; floats round each time.
 * A tile a clock.
 */
export const AdderTree = defineModule(
  "adder_tree",
  {
    latency: "any",
    inputs: (design: Design) => ({ products_i: vector(design.pr * design.pc, sizesOf(design).product) }),
  },
  (m, design, { products_i }) => {
    const { pr, addLatency } = design;
    let level = products_i;

    for (let depth = 1; level.type.lanes > pr; depth++) {
      const above = level;
      const everyOtherColumn = (first: number): Signal =>
        above.pickLanes(above.type.lanes / 2, (lane) => (2 * Math.floor(lane / pr) + first) * pr + (lane % pr));
      level = m.wire(`level${depth}`, everyOtherColumn(0).add(everyOtherColumn(1)).delay(addLatency));
    }
    return { sums_o: m.output("sums_o", level) };
  },
);
