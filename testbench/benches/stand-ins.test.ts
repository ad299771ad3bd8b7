/** The benches hold a stand-in to the stock function, at whatever latency it has. */
import { expect, test } from "vitest";
import { someOf, thoroughTest } from "../test-support/effort.js";
import { FW, STOCK_MODULES } from "../../rtl-model/circuit/index.js";
import { retimed } from "../../rtl-model/engines/test-support/retimed.js";
import { bit, bits, counter, defineModule, mux } from "../../rtl-model/index.js";
import { homeOf, judge } from "../test-support/stand-ins.js";

const FREE = Object.keys(STOCK_MODULES).filter((name) => STOCK_MODULES[name].latency !== "fixed");
const EDITS = ["inputs", "one input", "one output"];
const passes = { ran: expect.toSatisfy((count) => count > 0) };

const cases = FREE.flatMap((name) => EDITS.map((edit) => [name, edit]));

test.for(someOf(cases, ([name, edit]) => name === "fw" && edit === "one input"))(
  "%s passes with its %s retimed",
  async ([name, edit]) => {
    expect(await judge({ [name]: retimed(STOCK_MODULES[name], edit, 2, 2) })).toEqual(passes);
  },
);

thoroughTest.for(["fw", "detuning", "sub_step"])(
  "the card of %s passes with all its pipelines retimed",
  async (home) => {
    const absent = { fw: /detuning|chaos|sub_step/, detuning: /alpha|sub_step/, sub_step: /^f[wxp]|detuning|chaos/ }[
      home
    ];
    const names = FREE.filter((name) => !absent.test(name));
    const replace = Object.fromEntries(names.map((name) => [name, retimed(STOCK_MODULES[name], "outputs", 2)]));
    expect(await judge(replace, { card: true, design: homeOf(home) })).toEqual(passes);
  },
);

/** After each long gap it changes between two latencies. Its registers are not 0 after a reset, and its output has another name. */
const Moody = defineModule("moody", { inputs: FW.inputs }, (m, design, inputs) => {
  const { valid_o, x_o, p_o } = m.instance("inner", FW, design, inputs);
  const idle_q = m.register("idle_q", bits(3), { init: 7 });
  idle_q.next(mux(valid_o, 0, idle_q.addWrap(1)), valid_o.or(idle_q.ne(7)));
  const slow = counter(m, "slow_q", bit, { increment: idle_q.eq(6).and(valid_o.not()) });
  const late = (signal) => mux(slow, signal.delay(2, { reset: true }), signal);
  return {
    valid_o: m.output("valid_o", late(valid_o)),
    x_o: m.output("x_o", late(x_o)),
    p_o: m.output("momenta", late(p_o)),
  };
});

thoroughTest("a wall whose latency varies passes, and its inside is its own affair", async () => {
  expect(await judge({ fw: Moody }, { card: true })).toEqual(passes);
});
