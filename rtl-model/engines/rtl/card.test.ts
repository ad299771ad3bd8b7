import { expect, test } from "vitest";
import { problemOf } from "../../../hal/test-support/arbitraries.js";
import { openMachine } from "../../../hal/test-support/machine.js";
import { createDesign } from "../../spec/design/design.js";
import { createHostProfile } from "../../spec/design/host-profile.js";
import { Transmitter } from "../../circuit/dma/transmitter.js";
import { defineModule } from "../../toolchain/hdl/index.js";
import { Card } from "../../board/card/card.js";

const PARAMETERS = { runs: 3, steps: 2, seed: 0, dt: 0.2, eta: 0.2 };

test("an MMIO read that the logic leaves unanswered for 512 clocks gives all ones", () => {
  const deaf = {
    clock(link, now) {
      if (link.mmioRequests.peek(now)) link.mmioRequests.shift();
      return 1;
    },
  };
  const card = new Card(createDesign(), createHostProfile({ roundTripNs: 0 }), deaf);
  expect([card.readMmio(0, 8), card.now]).toEqual([2n ** 64n - 1n, 2 + 512]);
  expect(card.readMmio(4, 4)).toBe(2n ** 32n - 1n);
});

test("the probe follows every run and step at no cost in simulated time", async () => {
  const { solve, card, simulator } = await openMachine();
  const job = { problem: problemOf(9), parameters: PARAMETERS };
  const unwatched = await solve(job);
  const positions = new Set();
  simulator.watch(() => positions.add(Object.values(card.probe.position() ?? {}).join(":")));
  expect(await solve(job)).toEqual(unwatched);
  expect([...positions]).toEqual(["", "0:0", "0:1", "1:0", "1:1", "2:0", "2:1"]);
  expect(simulator.cycle).toBe(card.now);
});

test("a write whose last beat is marked wrongly is a protocol violation", async () => {
  const AlwaysLast = defineModule("always_last", (m) => {
    const ports = Transmitter.body(m, undefined);
    return { ...ports, last: m.output("always_o", ports.last.or(1)) };
  });
  const { solve } = await openMachine({ design: { spins: 9, pc: 256, pb: 1 }, replace: { transmitter: AlwaysLast } });
  await expect(solve({ problem: problemOf(9), parameters: PARAMETERS })).rejects.toMatchObject({
    name: "ProtocolViolation",
    message: "a write of 2 beats is marked wrongly at beat 1",
  });
});
