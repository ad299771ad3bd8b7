/** Counts the updates that saturation has changed. The count passes from unit to unit, a clock each, like the ring. */
import type { Design } from "../../spec/design/design.js";
import {
  bit,
  bits,
  bitsFor,
  busIn,
  counter,
  defineModule,
  mux,
  type SignalType,
  vector,
} from "../../toolchain/hdl/index.js";
import { REGISTERS } from "../../spec/registers/register-map.js";
import { laneNumbers } from "../common/buses.js";
import { JOB } from "../control/controller.js";
import { sizesOf } from "../common/sizes.js";

export const SATURATIONS = bits(REGISTERS.saturations.fields.count.width);

export function saturationChainType({ tePipelines }: Design): SignalType {
  return bitsFor(tePipelines);
}

/** Adds one unit's marked lanes to the count, leaving out the spins beyond the problem. Latency 1, and 2 for its own. */
export const SaturationStop = defineModule("saturation_stop", (m, design: Design) => {
  const { pr } = design;
  const { teLanes, rowsPerPass, stateAddress, unit: unitType, passes } = sizesOf(design);
  const chain = saturationChainType(design);
  const { saturated, size, unit, rewind } = busIn(m, { saturated: chain, size: JOB.size, unit: unitType, rewind: bit });
  const { valid, lanes } = busIn(m, { valid: bit, lanes: vector(teLanes, bit) });

  const spin = bitsFor(passes * rowsPerPass);
  const address_q = counter(m, "address_q", stateAddress, { increment: valid, clear: rewind });
  const element = address_q.truncate(spin).shl(Math.log2(teLanes));
  const passStart = element.shr(Math.log2(pr)).shl(Math.log2(rowsPerPass));
  const first = passStart.or(unit.truncate(spin).shl(Math.log2(pr))).or(element.and(pr - 1));
  const numbers = laneNumbers(m, teLanes, spin);
  const inProblem = first.broadcast(teLanes).or(numbers).lt(size.truncate(spin).broadcast(teLanes));
  const marked = mux(valid, lanes.and(inProblem), 0).delay(1, { reset: true });
  const own = marked.reduceLanes((a, b) => a.add(b)).extend(chain);
  return { saturated_o: m.output("saturated_o", m.register("saturated_q", saturated.addWrap(own))) };
});

/** `total_o` takes the sum since `clear_i` as the last run ends. */
export const SaturationTotal = defineModule("saturation_total", (m, design: Design) => {
  const { saturated, clear, done } = busIn(m, { saturated: saturationChainType(design), clear: bit, done: bit });

  const sum_q = m.register("sum_q", SATURATIONS);
  const sum = m.wire("sum", sum_q.addWrap(saturated.extend(SATURATIONS)));
  sum_q.next(mux(clear, 0, sum));
  return { total_o: m.output("total_o", m.register("total_q", sum, { enable: done })) };
});
