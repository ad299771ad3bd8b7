import { expect, test } from "vitest";
import { thoroughTest } from "../../testbench/test-support/effort.js";
import { problemOf } from "../../hal/test-support/arbitraries.js";
import { openHandle, openMachine } from "../../hal/test-support/machine.js";
import { Registers } from "../../rtl-model/spec/registers/accessors.js";
import { encodeDescriptor, sealed } from "../../rtl-model/spec/registers/descriptors.js";
import { CARD_ADDRESSES } from "../../rtl-model/spec/registers/dma-layout.js";
import { DmaChannel } from "./dma-channel.js";

/** With one unit, J lies in its memory as it lies in the image: 16 KiB. The result buffer has 8 KiB. */
const DESIGN = { spins: 64, pr: 4, pc: 16, pb: 1, resultRuns: 1024 };
const J_BYTES = 16_384;
const COMPLETIONS = ["interrupt", "poll"] as const;

async function openChannel({ design = {}, host = "ideal", slotsLog2 = undefined } = {}) {
  const { handle, simulator } = await openHandle({ design: { ...DESIGN, ...design }, host });
  const dma = new DmaChannel(handle, slotsLog2);
  const registers = new Registers(handle);
  registers.write("interrupts", { dma: 1 });
  const buffer = handle.prepareBuffer(2 * J_BYTES);
  buffer.words.forEach((_, k) => (buffer.words[k] = k + 1));
  return { handle, dma, registers, buffer, couplings: () => simulator.readMemory("core.mmte0.mm.j_mem") };
}

test.for([
  ["the default link", {}, {}],
  ["one tag and 64-byte completions", { tags: 1 }, { completionBytes: 64 }],
  ["requests of a whole page", { maxReadRequest: 4096, maxPayload: 128, tags: 2 }, {}],
  ["a card that takes a word a clock", { pr: 1, pc: 1, tags: 256 }, {}],
])("an upload across page boundaries has landed when it returns, with %s", async ([, design, host]) => {
  const { dma, buffer, couplings } = await openChannel({ design, host });
  for (const [k, completion] of COMPLETIONS.entries()) {
    const offset = 4096 - 64 * (k + 1);
    await dma.transfer("toCard", [{ buffer, offset, cardAddress: 0, bytes: J_BYTES }], { completion });
    expect(couplings().join()).toBe(buffer.words.subarray(offset / 4, (offset + J_BYTES) / 4).join());
  }
});

test.for(COMPLETIONS)("no %s shows a download complete before it has landed in a slow host", async (completion) => {
  const { dma, buffer } = await openChannel({ host: { toHostGBps: 0.2, roundTripNs: 0, toHostSetupUs: 0 } });
  // The lengths end in packets of one to four beats, which the link holds back.
  for (const bytes of [64, 320, 384, 576, 832, 1024, 1088, 4160]) {
    buffer.words.fill(1);
    await dma.transfer("toHost", [{ buffer, offset: 256, cardAddress: CARD_ADDRESSES.results, bytes }], { completion });
    const written = [buffer.words.indexOf(0), buffer.words.lastIndexOf(0) + 1, buffer.words.filter((w) => !w).length];
    expect(written).toEqual([64, 64 + bytes / 4, bytes / 4]);
  }
});

test("downloads in many packets bring every run's spins", async () => {
  const { solve } = await openMachine({ design: { ...DESIGN, maxPayload: 128 }, host: { toHostGBps: 1 } });
  const parameters = { runs: 600, steps: 1, seed: 0, dt: 0.2, eta: 0.2 };
  const { spins, states } = await solve({ problem: problemOf(50, 1, "zero"), parameters });
  expect(spins.map(String)).toEqual(states.map(({ x }) => String(x.map(Math.sign))));
});

test.for([0, 2])("more copies than a ring of 2^%i slots holds go round it in order", async (slotsLog2) => {
  const { dma, buffer, couplings, registers } = await openChannel({ slotsLog2 });
  const copies = Array.from({ length: 11 }, (_, k) => ({ buffer, offset: 128 * k, cardAddress: 64 * k, bytes: 128 }));
  for (const completion of COMPLETIONS) await dma.transfer("toCard", copies, { completion });
  const firstWords = copies.map((_, k) => couplings()[16 * k]);
  expect(firstWords).toEqual(copies.map((_, k) => 32 * k + 1));
  expect(registers.read("dmaStatus")).toEqual({ head: 22, fault: 0 });
});

thoroughTest("the ring's 16-bit positions wrap", async () => {
  const design = { pr: 1, pc: 16, tags: 1 };
  const { dma, buffer, couplings, registers } = await openChannel({ design, host: { roundTripNs: 0 }, slotsLog2: 15 });
  const copies = new Array(2 ** 16 + 2).fill({ buffer, cardAddress: 0, bytes: 64 });
  await dma.transfer("toCard", [...copies, { buffer, cardAddress: 64, bytes: 64 }], { completion: "interrupt" });
  expect([registers.read("dmaStatus").head, couplings()[16]]).toEqual([3, 1]);
});

test("the driver refuses bad copies, bad rings and a second transfer", async () => {
  const { dma, buffer, handle } = await openChannel();
  const released = handle.prepareBuffer(64);
  handle.releaseBuffer(released);
  const transfer = (changes) =>
    dma.transfer("toCard", [{ buffer, cardAddress: 0, bytes: 64, ...changes }], { completion: "poll" });
  for (const changes of [
    { buffer: released },
    { bytes: 0 },
    { bytes: 65 },
    { offset: 4 },
    { offset: 2 * J_BYTES },
    { cardAddress: -64 },
    { cardAddress: 2 ** 32 },
  ]) {
    await expect(transfer(changes)).rejects.toMatchObject({ code: "INVALID_PARAM" });
  }
  for (const slotsLog2 of [-1, 0.5, 16]) expect(() => new DmaChannel(handle, slotsLog2)).toThrow("INVALID_PARAM");
  const first = transfer({});
  await expect(transfer({})).rejects.toMatchObject({ code: "BUSY" });
  expect(await first).toBeGreaterThan(0);
});

test.for(COMPLETIONS)("a copy outside the card's memories is reported by %s, until a reset", async (completion) => {
  const { dma, buffer, handle, registers, couplings } = await openChannel();
  const transfer = (direction, cardAddress) =>
    dma.transfer(direction, [{ buffer, cardAddress, bytes: 128 }], { completion });
  for (const [direction, cardAddress] of [
    ["toCard", J_BYTES - 64],
    ["toCard", CARD_ADDRESSES.results],
    ["toCard", 2 ** 32 - 64],
    ["toHost", CARD_ADDRESSES.couplings],
  ]) {
    await expect(transfer(direction, cardAddress)).rejects.toThrow(/^EXCEPTION.*outside the card's memories/);
    // Though a halted engine sends no further interrupt.
    await expect(transfer("toCard", 0)).rejects.toThrow("EXCEPTION");
    handle.reset();
    dma.attach();
    registers.write("interrupts", { dma: 1 });
  }
  expect(couplings().some(Boolean)).toBe(false);
  await transfer("toCard", J_BYTES - 128);
  expect(couplings().at(-1)).toBe(32);
});

test("memory unpinned under an upload halts the engine", async () => {
  const { dma, buffer, handle } = await openChannel();
  const [kept, copy] = [handle.prepareBuffer(64), { cardAddress: 0, bytes: 64 }];
  const copies = [...new Array(64).fill({ ...copy, buffer: kept }), { ...copy, buffer }];
  const transfer = dma.transfer("toCard", copies, { completion: "interrupt" });
  handle.releaseBuffer(buffer);
  await expect(transfer).rejects.toThrow(/^EXCEPTION.*not pinned/);
});

test("a transfer whose interrupt is masked times out", async () => {
  const { dma, buffer, registers } = await openChannel();
  registers.write("interrupts", { dma: 0 });
  const transfer = dma.transfer("toCard", [{ buffer, cardAddress: 0, bytes: 64 }], { completion: "interrupt" });
  await expect(transfer).rejects.toMatchObject({ code: "TIMEOUT" });
});

test("the engine halts on descriptors that the driver would never write", async () => {
  const { handle, buffer, registers } = await openChannel();
  const ring = handle.prepareBuffer(64);
  const statusAfter = (changes, spoil = (words) => words, base = ring.ioAddress) => {
    const sound = { direction: "toCard", hostAddress: buffer.ioAddress, cardAddress: 0, bytes: 64, interrupt: false };
    handle.reset();
    ring.words.set(spoil(encodeDescriptor({ ...sound, ...changes })));
    registers.write("ring", { base });
    registers.write("doorbell", { tail: 1 });
    handle.spend(5);
    return registers.read("dmaStatus");
  };
  expect(statusAfter({})).toEqual({ head: 1, fault: 0 });
  for (const changes of [
    { bytes: 0 },
    { bytes: 96 },
    { cardAddress: 32 },
    { hostAddress: 4 },
    { hostAddress: 2 ** 48 },
  ]) {
    expect(statusAfter(changes)).toEqual({ head: 0, fault: 1 });
  }
  expect(statusAfter({}, (words) => sealed(words.with(4, 0)))).toEqual({ head: 0, fault: 1 });
  expect(statusAfter({}, (words) => words.with(3, 192))).toEqual({ head: 0, fault: 1 });
  expect(statusAfter({ hostAddress: buffer.ioAddress + 2 * J_BYTES - 64, bytes: 128 })).toEqual({ head: 0, fault: 2 });
  expect(statusAfter({}, undefined, 4096)).toEqual({ head: 0, fault: 2 });
});
