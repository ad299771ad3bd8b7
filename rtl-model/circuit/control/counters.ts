import { bit, bits, busIn, busOut, counter, defineModule, type Signal } from "../../toolchain/hdl/index.js";
import { REGISTERS } from "../../spec/registers/register-map.js";

const TOTAL = bits(REGISTERS.cycles.fields.count.width);
const STEP_LENGTH = bits(REGISTERS.stepCycles.fields.count.width);

/** The cycle and stall counters. A step is timed from one completed write-back to the next. */
export const Counters = defineModule("counters", (m) => {
  const event = busIn(m, { clear: bit, busy: bit, issue: bit, stall: bit, written_back: bit, step_ends: bit });

  const total = (name: string, increment: Signal): Signal => counter(m, name, TOTAL, { increment, clear: event.clear });
  const timer_q = counter(m, "timer_q", STEP_LENGTH, { increment: event.busy, clear: event.written_back });
  return busOut(m, {
    cycles: total("cycles_q", event.busy),
    mac_cycles: total("mac_cycles_q", event.issue),
    stall_cycles: total("stall_cycles_q", event.stall),
    step_cycles: m.register("step_cycles_q", timer_q.addWrap(1), { enable: event.step_ends }),
  });
});
