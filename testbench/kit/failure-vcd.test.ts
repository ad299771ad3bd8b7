import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { bit, bits, clockDomain, counter, defineModule, vector } from "../../rtl-model/toolchain/hdl/index.js";
import { readVcd } from "../../rtl-model/toolchain/waveforms/test-support/read-vcd.js";
import { simulate } from "../index.js";
import { describeFailure, trace } from "../runner/replay.js";
import { Session } from "../runner/session.js";
import { failureOf } from "./test-support/modules.js";

const folder = mkdtempSync(join(tmpdir(), "sbm-lanes-"));
afterAll(() => rmSync(folder, { recursive: true }));
const file = join(folder, "lanes.vcd");
const session = new Session(createDesign({ spins: 4, pr: 1, pc: 2, pb: 1 }), 0);

const Lanes = defineModule("lanes", (m) => {
  const x_q = m.register("x_q", m.input("x_i", vector(8, bits(8))));
  m.assert("high_half_small", x_q.lanes(4, 4).ge(200).anyLane().not());
  m.assert("never_99", x_q.ne(99).allLanes().not().delay(1).not());
  return { x_o: m.output("x_o", x_q), valid_o: m.output("valid_o", m.input("valid_i", bit).delay(1)) };
});

const ZEROS = Array(8).fill(0);
const ALL = [...ZEROS.keys()];
const lanesIn = (vcd) => ALL.filter((lane) => vcd.traces.has(`x_o[${lane}]`));

/** Puts a value in lane 6, after some noise and a reset. */
const benchOf = (value, check, cycles = 3) => async (kit) => {
  const { dut, clock } = kit;
  for (let k = 0; k < cycles; k++, await clock.tick()) dut.x_i.set(k % 90);
  await clock.reset();
  dut.x_i.set(ZEROS.with(6, value));
  dut.valid_i.set(1);
  await clock.tick();
  await check(kit);
}; // prettier-ignore

const CASES = [
  ["a mismatch", 5, ({ dut }) => dut.x_o.expect(0), [0, 6]],
  ["an assertion", 200, ({ clock }) => clock.tick(), [0, 6]],
  ["an assertion on the past", 99, ({ clock }) => clock.tick(2), ALL],
  [
    "a stream",
    5,
    ({ dut, sink, clock }) => (sink({ valid: dut.valid_o, data: { x: dut.x_o } }).expect({ x: 0 }), clock.tick()),
    [0, 6],
  ],
  ["a framework's expect", 5, ({ dut }) => expect(dut.x_o.get()).toEqual(ZEROS), ALL],
];

const RECORDERS = {
  simulate: (body, vcd) => failureOf(simulate(Lanes, undefined, { maxCycles: 999, vcd }, body)),
  verify: (body, vcd) =>
    trace(
      session,
      { name: "", item: "", run: (context) => context.simulate(Lanes, undefined, { maxCycles: 999 }, body) },
      vcd,
    ),
};

describe.each(Object.keys(RECORDERS))("the VCD of %s", (name) => {
  test.for(CASES)("holds the lane at fault in %s", async ([, value, check, lanes]) => {
    await RECORDERS[name](benchOf(value, check), { file });
    const vcd = readVcd(file);
    expect(lanesIn(vcd)).toEqual(lanes);
    expect(vcd.column("x_o[6]").slice(0, 5)).toEqual([0, 0, 1, 2, 0].map(BigInt));
    expect(vcd.column("x_o[6]")[5]).toBe(BigInt(value));
  });

  test("adds it to the lanes asked for, and starts late enough to reach the failure", async () => {
    await RECORDERS[name](
      benchOf(200, ({ clock }) => clock.tick(), 500),
      { file, lanes: [2], maxBytes: 4000 },
    );
    const vcd = readVcd(file);
    expect([lanesIn(vcd), vcd.column("x_o[6]").at(-1)]).toEqual([[2, 6], 200n]);
  });
});

test("a bench that passes keeps lane 0, and the text of a failed assertion draws its lane", async () => {
  await simulate(
    Lanes,
    undefined,
    { maxCycles: 9, vcd: file },
    benchOf(5, () => 0),
  );
  expect(lanesIn(readVcd(file))).toEqual([0]);
  const failure = await RECORDERS.simulate(
    benchOf(200, ({ clock }) => clock.tick()),
    undefined,
  );
  expect(failure.lanes).toEqual([6]);
  expect(failure.waveform).toMatch(/x_q\[6\] .* 200/);
});

test.for([4, 1 / 4])("an assertion on a clock of ratio %f is replayed at its own time", async (ratio) => {
  const other = clockDomain("other", { ratio });
  const Late = defineModule("late", (m) => {
    m.inDomain(other, () =>
      m.assert("early", counter(m, "count_q", bits(8), { increment: m.constant(bit, 1) }).lt(100)),
    );
    return {};
  });
  // As a bench on the card does, this lets the simulator's own error out.
  const run = async (context) => {
    const simulator = await context.simulate(Late, undefined, { maxCycles: 0 }, async (kit) => kit.simulator);
    simulator.tick(1000);
  };
  const bench = { name: "", item: "", run };
  const attempt = await session.attempt(bench);
  const { cycle } = attempt.simulations[0].simulator;
  const { failure: message } = await describeFailure(session, bench, attempt);
  expect(message).toContain(`cycle 100 of "other", cycle ${cycle} of "main"`);
  expect(message).toMatch(/count_q +94 +95 +96 +97 +98 +99 +100\n/);
  expect(await trace(session, bench, { file, cycles: 10 })).toMatchObject({ from: cycle - 9, cycles: 10 });
});
