/** Small modules, sound and broken, for testing the kit. */
import { bit, bits, counter, defineModule, float32, mux, vector } from "../../../rtl-model/toolchain/hdl/index.js";
import { BenchFailure } from "../failure.js";

export const Counter = defineModule("counter", (m) => {
  const count = counter(m, "count_q", bits(4), { increment: m.input("step_i", bit) });
  return { count_o: m.output("count_o", count), full_o: m.output("full_o", count.eq(15)) };
});

export const Doubler = defineModule("doubler", (m, lanes: number) => ({
  y_o: m.output("y_o", m.input("x_i", vector(lanes, float32)).mul(2).delay(1)),
}));

export type Flaw = "ignores ready" | "ignores valid" | "swallows 3";

/** One register between two streams. */
export const Stage = defineModule("stage", (m, flaw: Flaw | undefined) => {
  const input = m.streamIn("in", bits(8));
  const out = m.streamOut("out", bits(8));
  const full_q = m.register("full_q", bit);
  const hasRoom = full_q.not().or(out.ready);
  const wanted = flaw === "swallows 3" ? input.valid.and(input.data.ne(3)) : input.valid;
  full_q.next(flaw === "ignores valid" ? 1 : wanted, hasRoom);
  input.ready.drive(flaw === "ignores ready" ? 1 : hasRoom);
  out.valid.drive(full_q);
  out.data.drive(m.register("word_q", input.data, { enable: hasRoom }));
  return { out };
});

export const Door = defineModule("door", (m) => {
  const [push, lock] = [m.input("push_i", bit), m.input("lock_i", bit)];
  const state = m.stateMachine("state_q", ["shut", "open", "locked"]);
  state.transitions([
    ["shut", lock, "locked"],
    ["shut", push, "open"],
    ["open", true, "shut"],
  ]);
  m.cover("pushed_when_shut", push, { when: state.is("shut") });
  m.cover("pushed_when_locked", push, { when: state.is("locked") });
  m.assert("not_locked_open", lock.not(), { when: state.is("open") });
  return { angle_o: m.output("angle_o", mux(state.is("open"), m.constant(bits(7), 90), 0)) };
});

export async function failureOf(bench: Promise<unknown>): Promise<BenchFailure> {
  const outcome = await bench.catch((error) => error);
  if (outcome instanceof BenchFailure) return outcome;
  throw new Error("the bench should have failed", { cause: outcome });
}
