import { expect, test } from "vitest";
import { openHandle, SMALL } from "../../../hal/test-support/machine.js";
import { CardModules } from "../../engines/modules/card-modules.js";
import { createDesign } from "../design/design.js";
import { packRegister, Registers, unpackRegister } from "./accessors.js";
import { registerReferencePage } from "./test-support/reference-page.js";
import { MMIO_BYTES, REGISTER_LIST, REGISTERS, registersOf } from "./register-map.js";

const ALL_ONES = 2n ** 64n - 1n;
const maskOf = (fields) =>
  fields.reduce((mask, { low, width }) => mask | ((2n ** BigInt(width) - 1n) << BigInt(low)), 0n);

async function openRegisters() {
  const { handle } = await openHandle();
  const registers = new Registers(handle);
  const start = (problem = { size: 8, steps: 100 }, count = 1) => {
    registers.write("problem", problem);
    registers.write("runs", { count });
    registers.write("control", { start: 1 });
  };
  return { handle, registers, start };
}

test("docs/reference/registers.md is current", async () => {
  await expect(registerReferencePage()).toMatchFileSnapshot("../../../docs/reference/registers.md");
});

test("no registers and no fields overlap", () => {
  const offsets = REGISTER_LIST.map(([, { offset }]) => offset);
  expect(new Set(offsets.filter((offset) => offset % 8 === 0 && offset < MMIO_BYTES)).size).toBe(offsets.length);
  for (const [name, register] of REGISTER_LIST) {
    const fields = Object.values(register.fields);
    const bitsUsed = (maskOf(fields) & ALL_ONES).toString(2).replaceAll("0", "").length;
    expect(bitsUsed, name).toBe(fields.reduce((sum, { width }) => sum + width, 0));
    expect(Math.max(...fields.map(({ width }) => width)), name).toBeLessThanOrEqual(53);
  }
});

test.for([{}, { spins: 131_072, fpgas: 128, jMemory: "ddr4" }])(
  "the constants of the largest design fit their fields: %j",
  (keys) => {
    const latencies = { mulLatency: 32, addLatency: 32, ramLatency: 8, broadcastLatency: 32 };
    const sizes = { spins: 16_384, pr: 128, pc: 8, pb: 128, tePipelines: 16_384, clockMHz: 2000, resultRuns: 1024 };
    const design = createDesign({ ...sizes, ...latencies, ...keys });
    const constants = registersOf(design)
      .flatMap(([, { fields }]) => Object.values(fields))
      .filter(({ value }) => value);
    for (const { value, width, summary } of constants) {
      expect(value(design, CardModules.of().timing(design)), summary).toBeLessThan(2 ** width);
    }
  },
);

test("fields pack into their bits, and values that do not fit are refused", () => {
  expect(packRegister("dynamics", { dt: 1, eta: -2 })).toBe(0xc0000000_3f800000n);
  expect(unpackRegister("ring", 0xfff3_8000_0000_0040n)).toEqual({ base: 2 ** 47 + 64, slotsLog2: 3 });
  expect(() => packRegister("problem", { steps: 2 ** 24 })).toThrow("problem.steps must be a whole number");
  expect(() => packRegister("problem", { spins: 1 })).toThrow("problem has no field spins");
});

test("the card starts with a feature header and its design", async () => {
  const { handle, registers } = await openRegisters();
  expect(handle.readMmio64(0)).toBe(0x1000_0100_0000_1000n);
  expect({ ...registers.read("capacity"), ...registers.read("shape") }).toEqual({
    ...SMALL,
    extraReplicas: 0,
    bridged: 0,
  });
});

test("a write changes the read-write bits of its own register and nothing else, until reset", async () => {
  const { handle } = await openRegisters();
  // The signature changes with every access.
  const offsets = [...Array.from({ length: 40 }, (_, k) => 8 * k), 0x818, MMIO_BYTES - 8].filter(
    (offset) => offset !== REGISTERS.mmioCheck.offset,
  );
  const readAll = () => offsets.map((offset) => handle.readMmio64(offset));
  const fieldsAt = (at, access) =>
    REGISTER_LIST.flatMap(([, { offset, fields, only }]) =>
      offset === at && !only ? Object.values(fields) : [],
    ).filter((field) => field.access === access);
  const initial = readAll();
  expect(initial.map((word, k) => word & ~maskOf(fieldsAt(offsets[k], "constant")))).toEqual(offsets.map(() => 0n));

  // These two set the hardware going.
  for (const offset of offsets.filter((at) => at !== REGISTERS.control.offset && at !== REGISTERS.doorbell.offset)) {
    handle.writeMmio64(offset, ALL_ONES);
    const writable = maskOf(fieldsAt(offset, "read-write"));
    expect(readAll()).toEqual(initial.map((word, k) => (offsets[k] === offset ? word | writable : word)));
    handle.reset();
  }
});

test("either half of a register can be accessed alone, even within a field", async () => {
  const { handle } = await openRegisters();
  const { offset } = REGISTERS.ring;
  handle.writeMmio64(offset, 0x0001_2222_3333_4444n);
  handle.writeMmio32(offset + 4, 0x0005_6666);
  expect(handle.readMmio64(offset)).toBe(0x0005_6666_3333_4444n);
  handle.writeMmio32(offset, 0xf777_8888);
  expect([handle.readMmio32(offset), handle.readMmio32(offset + 4)]).toEqual([0xf777_8888, 0x0005_6666]);
});

test("start is a pulse, and done and refused stay until a 1 is written to each", async () => {
  const { handle, registers, start } = await openRegisters();
  start();
  expect([registers.read("control"), registers.read("status")]).toEqual([
    { start: 0, sweep: 0 },
    { busy: 1, done: 0, refused: 0 },
  ]);
  start();
  handle.spend(100);
  handle.writeMmio64(REGISTERS.status.offset, 0n);
  handle.writeMmio32(REGISTERS.status.offset + 4, 0xffffffff);
  expect([registers.read("status"), registers.read("macCycles").count]).toEqual([
    { busy: 0, done: 1, refused: 1 },
    100,
  ]);
  registers.write("status", { done: 1 });
  expect(registers.read("status")).toEqual({ busy: 0, done: 0, refused: 1 });
});

test("a start with a count of 0 or over the capacity is refused", async () => {
  const { registers, start } = await openRegisters();
  for (const [size, steps, count] of [
    [0, 1, 1],
    [41, 1, 1],
    [1, 0, 1],
    [1, 1, 0],
    [1, 1, 3],
  ]) {
    start({ size, steps }, count);
    // The read in the very next clock must not look like a start that has come and gone.
    expect(registers.read("status")).not.toEqual({ busy: 0, done: 0, refused: 0 });
    expect(registers.read("status")).toEqual({ busy: 0, done: 0, refused: 1 });
    registers.write("status", { refused: 1 });
  }
});

test("the job's registers ignore writes from the clock after start until the runs end", async () => {
  const { handle, start } = await openRegisters();
  const names = ["problem", "runs", "seed", "dynamics", "coupling", "ramp", "scratch"];
  const overwritten = () => {
    for (const name of names) handle.writeMmio32(REGISTERS[name].offset, 33);
    return names.filter((name) => handle.readMmio32(REGISTERS[name].offset) === 33);
  };
  start();
  expect(overwritten()).toEqual(["scratch"]);
  handle.spend(100);
  expect(overwritten()).toEqual(names);
});
