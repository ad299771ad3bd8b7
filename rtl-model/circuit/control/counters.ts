import { bit, bits, busOut, counter, defineModule, type Signal } from "../../toolchain/hdl/index.js";
import { REGISTERS } from "../../spec/registers/register-map.js";

const TOTAL = bits(REGISTERS.cycles.fields.count.width);
const STEP_LENGTH = bits(REGISTERS.stepCycles.fields.count.width);

/** The cycle and stall counters. A step is timed from one completed write-back to the next. */
export const Counters = defineModule(
  "counters",
  {
    latency: "fixed",
    inputs: () => ({ clear_i: bit, busy_i: bit, issue_i: bit, stall_i: bit, written_back_i: bit, step_ends_i: bit }),
  },
  (m, _: void, { clear_i, busy_i, issue_i, stall_i, written_back_i, step_ends_i }) => {
    const total = (name: string, increment: Signal): Signal => counter(m, name, TOTAL, { increment, clear: clear_i });
    const timer_q = counter(m, "timer_q", STEP_LENGTH, { increment: busy_i, clear: written_back_i });
    return busOut(m, {
      cycles: total("cycles_q", busy_i),
      mac_cycles: total("mac_cycles_q", issue_i),
      stall_cycles: total("stall_cycles_q", stall_i),
      step_cycles: m.register("step_cycles_q", timer_q.addWrap(1), { enable: step_ends_i }),
    });
  },
);
