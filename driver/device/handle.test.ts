import { expect, test } from "vitest";
import { openHandle, plugIn } from "../../hal/test-support/machine.js";
import { REGISTERS, SBM_GUID } from "../../rtl-model/spec/registers/register-map.js";
import { Driver } from "./driver.js";

const SCRATCH = REGISTERS.scratch.offset;
const failure = (code) => expect.objectContaining({ name: "DriverError", code });

test("cards are found by the GUID they hold, and each opens once at a time", async () => {
  const [first, second] = [await plugIn(), await plugIn()];
  const driver = new Driver([first.card, second.card]);
  const tokens = driver.enumerate({ guid: SBM_GUID.toUpperCase() });
  expect(tokens).toEqual([0, 1].map((slot) => ({ slot, guid: SBM_GUID })));
  expect(driver.enumerate({ guid: SBM_GUID.replace("5", "6") })).toEqual([]);

  const handles = tokens.map((token) => driver.open(token));
  handles[0].writeMmio32(SCRATCH, 5);
  expect(handles.map((handle) => handle.readMmio32(SCRATCH))).toEqual([5, 0]);
  expect(() => driver.open(tokens[0])).toThrow(failure("BUSY"));
  expect(() => first.driver.open(tokens[0])).toThrow(failure("NOT_FOUND"));
  handles[0].close();
  expect(driver.open(tokens[0]).readMmio32(SCRATCH)).toBe(0);
});

test("misaligned or outlying MMIO, and values that are no words, are refused", async () => {
  const { handle } = await openHandle();
  for (const misuse of [
    ...[2, -4, 4096, NaN, 0.5].map((offset) => () => handle.readMmio32(offset)),
    ...[4, 4096].map((offset) => () => handle.readMmio64(offset)),
    ...[-1, 2 ** 32, 0.5].map((value) => () => handle.writeMmio32(SCRATCH, value)),
    ...[-1n, 2n ** 64n, 1].map((value) => () => handle.writeMmio64(SCRATCH, value)),
    () => handle.writeMmio32(SCRATCH + 1, 0),
    () => handle.writeMmio64(SCRATCH + 4, 0n),
  ]) {
    expect(misuse).toThrow(failure("INVALID_PARAM"));
  }
  expect([handle.readMmio32(4092), handle.readMmio64(SCRATCH)]).toEqual([0, 0n]);
});

test("a write is posted and a read takes a round trip", async () => {
  const { handle } = await openHandle({ design: { spins: 1, pr: 1, pc: 1, pb: 1, clockMHz: 100 } });
  const started = handle.now;
  handle.writeMmio32(SCRATCH, 9);
  expect(handle.now).toBe(started);
  expect(handle.readMmio32(SCRATCH)).toBe(9);
  // 1,000 ns, and a few clocks for the wire and the decoder.
  expect(handle.now - started).toBeGreaterThan(100);
  expect(handle.now - started).toBeLessThan(106);
});

test("buffers are whole zeroed pages at addresses of their own, within a limit", async () => {
  const { handle, card } = await openHandle();
  const first = handle.prepareBuffer(4097);
  expect([first.words, first.ioAddress % 4096]).toEqual([new Uint32Array(2048), 0]);
  for (const bytes of [0, -1, 1.5, NaN]) expect(() => handle.prepareBuffer(bytes)).toThrow(failure("INVALID_PARAM"));
  expect(() => handle.prepareBuffer(2 ** 31 - 4096)).toThrow(failure("NO_MEMORY"));
  handle.releaseBuffer(first);
  expect(card.hostMemory.pinnedBytes).toBe(0);
  expect(() => handle.releaseBuffer(first)).toThrow(failure("INVALID_PARAM"));
  expect(handle.prepareBuffer(1).ioAddress).toBeGreaterThan(first.ioAddress + 8192);
});

test.for([undefined, 0])("a wait on vector %s ends at its bound in simulated time", async (vector) => {
  const { handle } = await openHandle();
  const started = handle.now;
  const wait = (timeoutCycles) => handle.wait(() => false, { what: "nothing", timeoutCycles, vector });
  await expect(wait(9000)).rejects.toThrow("TIMEOUT: nothing did not end within 9000 cycles");
  for (const bound of [Infinity, NaN, -1]) await expect(wait(bound)).rejects.toThrow(failure("INVALID_PARAM"));
  expect(handle.now - started).toBe(9000);
});

test("the host spends whole clocks, and never an unbounded time", async () => {
  const { handle } = await openHandle();
  const started = handle.now;
  handle.spend(2.5);
  for (const time of [NaN, -1, Infinity]) expect(() => handle.spend(time)).toThrow(failure("INVALID_PARAM"));
  expect(handle.now - started).toBe(598);
});

test("reset clears the registers, drops writes under way and keeps buffers; close ends everything", async () => {
  const { handle, card } = await openHandle();
  const buffer = handle.prepareBuffer(64);
  handle.writeMmio32(SCRATCH, 1);
  expect(handle.readMmio64(SCRATCH)).toBe(1n);
  handle.writeMmio32(SCRATCH + 4, 2);
  handle.reset();
  expect([handle.readMmio64(SCRATCH), card.hostMemory.pinnedBytes]).toEqual([0n, 4096]);

  handle.close();
  expect(card.hostMemory.pinnedBytes).toBe(0);
  for (const use of [
    () => handle.readMmio32(0),
    () => handle.writeMmio64(SCRATCH, 0n),
    () => handle.prepareBuffer(1),
    () => handle.releaseBuffer(buffer),
    () => handle.reset(),
    () => handle.close(),
  ]) {
    expect(use).toThrow(failure("INVALID_PARAM"));
  }
});
