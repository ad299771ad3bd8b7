import fc from "fast-check";
import { expect, test } from "vitest";
import { bit, defineModule, elaborate } from "../hdl/index.js";
import { createSimulator } from "../simulation/simulator.js";
import { numbersFrom } from "../test-support/random-netlist.js";
import { TAPE_CYCLES } from "./tape.js";

const Delays = defineModule("delays", (m, delays) => {
  for (const [k, { cycles, reset }] of delays.entries()) {
    m.output(`late${k}`, m.input(`early${k}`, bit).delay(cycles, { reset }));
  }
});

test("delayed bits come out on time as the tape is rewound, whenever a reset comes", async () => {
  const anyDelay = fc.record({ cycles: fc.integer({ min: 1, max: 70 }), reset: fc.boolean() });
  const resetAt = fc.integer({ min: TAPE_CYCLES - 3, max: TAPE_CYCLES + 3 });
  await fc.assert(
    fc.asyncProperty(fc.array(anyDelay, { minLength: 2, maxLength: 8 }), resetAt, async (delays, resetAt) => {
      const simulator = await createSimulator(elaborate(Delays, delays), { style: "datapath" });
      const next = numbersFrom(resetAt);
      const queues = delays.map(({ cycles }) => Array(cycles).fill(0));
      const [seen, due] = [[], []];
      for (let cycle = 0; cycle < 3 * TAPE_CYCLES; cycle++) {
        for (const [k, queue] of queues.entries()) {
          queue.push(next(2));
          simulator.probe(`early${k}`).set(queue.at(-1));
          seen.push(simulator.probe(`late${k}`).number());
          due.push(queue.shift());
          if (cycle === resetAt && delays[k].reset) queue.fill(0);
        }
        if (cycle === resetAt) simulator.reset();
        else simulator.tick();
      }
      expect(seen.join("")).toBe(due.join(""));
    }),
    { numRuns: 12 },
  );
});
