import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caseCount } from "../test-support/effort.js";
import { bit, defineModule } from "../../rtl-model/toolchain/hdl/index.js";
import { type BenchBody, simulate } from "../index.js";
import { Counter, failureOf } from "./test-support/modules.js";

const onCounter = <T>(body: BenchBody<T>, maxCycles = 20) => simulate(Counter, undefined, { maxCycles }, body);

describe.each(["wasm", "interpreter"] as const)("on %s", (backend) => {
  test("a bench sets, ticks, waits, resets and returns a result", async () => {
    const seen = await simulate(Counter, undefined, { maxCycles: 18, backend }, async ({ dut, clock }) => {
      dut.step_i.set(true);
      await clock.tick(3);
      const early = dut.count_o.get();
      const waits = [await clock.until(dut.full_o), await clock.until(dut.full_o)];
      await clock.reset(2);
      const afterReset = dut.count_q.get();
      await clock.tick();
      return { early, waits, afterReset, last: dut.count_o.get(), cycle: clock.cycle };
    });
    expect(seen).toEqual({ early: 3, waits: [12, 0], afterReset: 0, last: 1, cycle: 18 });
  });
});

test("a wait may use all of its limit and no more", async () => {
  const waitFor = (within: number) =>
    onCounter(async ({ dut, clock }) => {
      dut.step_i.set(1);
      return clock.until(dut.full_o, { within });
    });
  expect(await waitFor(15)).toBe(15);
  const failure = await failureOf(waitFor(14));
  expect(failure).toMatchObject({ cycle: 14, path: "full_o" });
  expect(failure.message).toContain("full_o within 14 cycles of cycle 0");
});

test("maxCycles ends any wait, and must be given", async () => {
  const failure = await failureOf(onCounter(({ dut, clock }) => clock.until(dut.full_o)));
  expect(failure.message).toContain("full_o within maxCycles = 20");
  expect(failure.cycle).toBe(20);
  await expect(simulate(Counter, undefined, {} as never, async () => 0)).rejects.toThrow(/maxCycles must be/);
});

test("in each cycle the body runs first, then tasks as forked, then drivers, then monitors", async () => {
  const log: string[] = [];
  await onCounter(async ({ clock }) => {
    const note = (name: string) => log.push(`${name}${clock.cycle}`);
    clock.atEdge(() => note("monitor"));
    clock.beforeEdge(() => note("driver"));
    const twice = (name: string, pause?: () => Promise<unknown>) => async () => {
      for (let k = 0; k < 2; k++) {
        await pause?.();
        note(name);
        await clock.tick();
      }
    };
    // Real time spent by one task lets no other overtake it.
    clock.fork(twice("a", () => new Promise((resolve) => setImmediate(resolve))));
    clock.fork(twice("b"));
    await twice("body")();
  });
  expect(log.join(" ")).toBe("body0 a0 b0 driver0 monitor0 body1 a1 b1 driver1 monitor1");
});

test("join gives a task's result in the cycle it ends; an endless task is dropped", async () => {
  const outcome = await onCounter(async ({ clock }) => {
    clock.fork(async () => {
      for (;;) await clock.tick();
    });
    const task = clock.fork(async () => clock.tick(4).then(() => "done"));
    return [await task.join(), clock.cycle];
  });
  expect(outcome).toEqual(["done", 4]);
});

test("an error in a task that nobody joins fails the bench in its cycle", async () => {
  const error = new Error("lost");
  const failure = await failureOf(
    onCounter(async ({ clock }) => {
      clock.fork(async () => clock.tick(3).then(() => Promise.reject(error)));
      await clock.tick(10);
    }),
  );
  expect(failure).toMatchObject({ cycle: 3, cause: error });
});

test("two waits at once in one task are refused", async () => {
  const failure = await failureOf(onCounter(({ clock }) => Promise.all([clock.tick(), clock.tick(2)])));
  expect(failure.message).toContain("clock.fork()");
});

test("assertWithin fails in the cycle that the oldest unanswered request runs out", async () => {
  const Watchdog = defineModule("watchdog", (m, cycles: number) => {
    m.assertWithin("answered", cycles, m.input("answer_i", bit), { after: m.input("ask_i", bit) });
    return {};
  });
  const events = fc.array(fc.constantFrom("idle", "idle", "idle", "ask", "ask", "answer", "both", "reset"), {
    minLength: 12,
    maxLength: 12,
  });
  const property = fc.asyncProperty(fc.integer({ min: 0, max: 4 }), events, async (limit, script) => {
    const runsOutAt = (cycle: number) =>
      script[cycle - limit] === "ask" &&
      script.slice(cycle - limit, cycle + 1).every((e) => e === "idle" || e === "ask");
    const failedIn = await simulate(Watchdog, limit, { maxCycles: 12 }, async ({ dut, clock }) => {
      for (const event of script) {
        dut.ask_i.set(event === "ask" || event === "both");
        dut.answer_i.set(event === "answer" || event === "both");
        await (event === "reset" ? clock.reset() : clock.tick());
      }
      return -1;
    }).catch((failure) => failure.path === "answered" && failure.cycle);
    expect(failedIn).toBe(script.findIndex((_, cycle) => runsOutAt(cycle)));
  });
  await fc.assert(property, { numRuns: caseCount(200) });
});

describe("a forgotten await fails, and names its line", () => {
  const lines = readFileSync(import.meta.filename, "utf8").split("\n");
  async function expectBlamed(call: string, marker: string, body: BenchBody<unknown>) {
    const { message } = await failureOf(onCounter(body));
    const [, name, line] = /^(\S+) at .*clock\.test\.ts:(\d+):\d+\)?, .* is not awaited/.exec(message) ?? [message];
    expect([name, lines[Number(line) - 1]], message).toEqual([call, expect.stringContaining(`// ${marker}`)]);
    return message;
  }
  const streamOf = ({ dut }) => ({ valid: dut.step_i, data: {} });

  test.for<[string, BenchBody<unknown>]>([
    ["clock.tick()", async ({ clock }) => void clock.tick()], // clock.tick()
    ["clock.reset()", async ({ clock }) => void clock.reset()], // clock.reset()
    ["clock.until()", async ({ clock }) => void clock.until(() => true)], // clock.until()
    ["join()", async ({ clock }) => void clock.fork(async () => 0).join()], // join()
    ["drained()", async (kit) => void kit.source(streamOf(kit)).drained()], // drained()
    ["drained()", async (kit) => void kit.sink(streamOf(kit)).drained()], // drained()
  ])("%s at the end of the body", ([call, body]) => expectBlamed(call, call, body));

  test("before another wait", () =>
    expectBlamed("clock.tick()", "first", async ({ clock }) => {
      clock.tick(); // first
      await clock.tick();
    }));

  test("before real time passes", () =>
    expectBlamed("clock.tick()", "overtaken", async ({ clock }) => {
      clock.tick(); // overtaken
      await new Promise((resolve) => setImmediate(resolve));
    }));

  test("in a forked task", () =>
    expectBlamed("clock.tick()", "forked", async ({ clock }) => {
      clock.fork(async () => void clock.tick()); // forked
      await clock.tick(3);
    }));

  test("on a function that waits", () =>
    expectBlamed("clock.tick()", "inner", async ({ clock }) => {
      const step = async () => await clock.tick(); // inner
      step();
    }));

  test("before the mismatch that it causes", async () => {
    const message = await expectBlamed("clock.tick()", "early", async ({ dut, clock }) => {
      dut.step_i.set(1);
      clock.tick(); // early
      dut.count_o.expect(1);
    });
    expect(message).toContain("count_o: expected 1, got 0");
  });
});

test("a wait may be kept and awaited later, and its failure caught", async () => {
  const cycle = await onCounter(async ({ dut, clock }) => {
    const edge = clock.tick();
    dut.step_i.set(1);
    await edge;
    await edge;
    await clock.until(dut.full_o, { within: 2 }).catch(() => clock.tick());
    return clock.tick().then(() => dut.count_o.get());
  });
  expect(cycle).toBe(5);
});

test("a callback cannot wait", async () => {
  const bench = onCounter(async ({ clock }) => {
    clock.atEdge(() => clock.tick());
    await clock.tick(3);
  });
  expect((await failureOf(bench)).message).toMatch(/^clock\.tick\(\) at .* is outside the body and its tasks/);
});

test.for<[string, BenchBody<unknown>]>([
  [
    "a callback cannot be async",
    async ({ dut, clock }) => (clock.atEdge(async () => dut.count_o.expect(9)), clock.tick(3)),
  ],
  [
    "a callback cannot be async",
    async ({ dut, clock, monitor }) => {
      dut.step_i.set(1);
      monitor({ valid: dut.step_i, data: dut.count_o }, async () => undefined);
      await clock.tick(3);
    },
  ],
  [
    "is awaited by another task",
    async ({ clock }) => {
      const edges = clock.tick(3);
      clock.fork(async () => await edges);
      await edges;
    },
  ],
  ["the options of a wait must be an object, not 3", ({ dut, clock }) => clock.until(dut.full_o, 3 as never)],
  ["the options of a wait must be an object, not 3", ({ clock }) => clock.fork(async () => 0).join(3 as never)],
  [
    "the options of a wait must be an object, not 3",
    (kit) => kit.source({ valid: kit.dut.step_i, data: {} }).drained(3 as never),
  ],
  ["clock.fork() takes a function", async ({ clock }) => clock.fork(Promise.resolve() as never)],
])("a bench fails because %s (%#)", async ([cause, body]) => {
  expect((await failureOf(onCounter(body))).message).toContain(cause);
});

test("tasks that wait for each other's promise fail the bench, where Node would just exit", () => {
  const program = `
    import { bit, defineModule } from "sbm-sim/hdl";
    import { simulate } from "sbm-sim/testbench";
    const Wire = defineModule("wire", (m) => ({ y: m.output("y_o", m.input("a_i", bit)) }));
    const body = ({ clock }) => new Promise((go) => clock.fork(async () => go(await clock.tick(3))));
    await simulate(Wire, undefined, { maxCycles: 9 }, body).catch((error) => console.log(error.name, error.message));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", program], { encoding: "utf8" });
  expect(printed).toMatch(/^BenchFailure .*a promise that nothing can settle/);
});

test("a wait refuses a misspelt option, and a value in place of a signal", async () => {
  const misspelt = onCounter(({ dut, clock }) => clock.until(dut.full_o, { withn: 3 } as never));
  await expect(misspelt).rejects.toThrow("did you mean within?");
  const value = onCounter(({ dut, clock }) => clock.until(dut.full_o.get() as never));
  await expect(value).rejects.toThrow("clock.until() takes a signal or a function, not 0");
});
