import { expect, test } from "vitest";
import { cosimulate } from "../../../testbench/index.js";
import { runBody } from "../../../testbench/kit/harness.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import {
  AsyncFifo,
  bit,
  bits,
  clockDomain,
  createSimulator,
  defineModule,
  elaborate,
  ResetSynchronizer,
  Synchronizer,
} from "../../index.js";

const readClock = clockDomain("read", { ratio: 0.37, phase: 0.2 });

const Parts = defineModule("parts", (m) => {
  const word = bits(70);
  const fifo = m.instance("fifo", AsyncFifo, { word, depth: 4, readClock }, { in: m.streamIn("in", word) });
  const level = m.register("level_q", m.input("level_i", bit));
  return m.inDomain(readClock, () => {
    m.output("level_o", m.instance("level", Synchronizer, undefined, { d_i: level }).q_o);
    m.output("reset_o", m.instance("reset", ResetSynchronizer, undefined, { reset_i: level }).reset_o);
    const out = m.streamOut("out", word);
    out.valid.drive(fifo.out.valid);
    out.data.drive(fifo.out.data);
    fifo.out.ready.drive(out.ready);
    return { out };
  });
});

test("the crossing parts do the same in Icarus, through a reset under load", async (context) => {
  needProgram(context, "iverilog");
  const simulator = await createSimulator(elaborate(Parts));
  const result = await cosimulate(simulator, { tool: "icarus" }, () =>
    runBody(simulator, 1000, 0, async ({ dut, clock, source, sink, random }) => {
      clock.beforeEdge(() => dut.level_i.set(random.chance(0.1)));
      const [input, output] = [source("in", { stall: 0.3 }), sink("out", { stall: 0.3 })];
      for (const finish of [() => clock.tick(40), () => output.drained()]) {
        await clock.reset();
        const words = Array.from({ length: 30 }, () => random.bits(70));
        input.send(...words);
        output.expect(...words);
        await finish();
      }
    }),
  );
  expect(result.mismatch).toBeUndefined();
  expect(result.cycles).toBeGreaterThanOrEqual(simulator.cycle);
});
