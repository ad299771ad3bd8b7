/** The driver's rules over random sequences of calls, against a model of what a caller may rely on. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { caseCount } from "../../testbench/test-support/effort.js";
import { problemOf } from "../../hal/test-support/arbitraries.js";
import { Sbm } from "../../hal/machine/sbm.js";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { createHostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { createRtlCard } from "../../rtl-model/engines/rtl/rtl-card.js";
import { createFastCard } from "../../rtl-model/engines/fast/fast-card.js";
import { Registers } from "../../rtl-model/spec/registers/accessors.js";
import { MMIO_BYTES, REGISTERS } from "../../rtl-model/spec/registers/register-map.js";
import { DmaChannel } from "../dma/dma-channel.js";
import { Driver } from "./driver.js";

const SCRATCH = REGISTERS.scratch.offset;
const PAGE = 4096;
const JOB = [problemOf(5), { runs: 1, steps: 2, seed: 0, dt: 0.2, eta: 0.2 }] as const;

/** The model keeps the real handles and buffers only as names. `open` is the one handle that is open, if any. */
const freshModel = () => ({ handles: [], open: undefined, buffers: [], pinned: new Set(), scratch: 0n, busy: false });

function command(name, run, check = () => true) {
  return { check, toString: () => name, run };
}

/** Runs a call that the model says must be refused with `code`, or else succeed. A refusal takes no time. */
function obeys({ card }, rule, code, call) {
  if (!code) return call();
  const before = card.now;
  expect(call).toThrow(expect.objectContaining({ name: "DriverError", code }));
  expect(card.now).toBe(before);
  refusals.add(rule);
}

const refusals = new Set();

/** A call on any handle ever opened, most often the latest. */
function onHandle(name, age, run) {
  const act = (model, real) => {
    const handle = model.handles.at(-1 - (age % model.handles.length));
    const closed = handle !== model.open;
    const attempt = (call, broken?) =>
      obeys(real, closed ? "use after close" : broken, closed || broken ? "INVALID_PARAM" : undefined, call);
    return run({ model, real, handle, closed, attempt });
  };
  return command(`${name} on handle -${age}`, act, (model) => model.handles.length > 0);
}

const ages = fc.constantFrom(0, 0, 0, 0, 1, 2);
const offsets = fc.oneof(
  fc.constantFrom(SCRATCH, SCRATCH + 4, MMIO_BYTES - 8, MMIO_BYTES - 4, MMIO_BYTES, -8, NaN, SCRATCH + 0.5),
  fc.integer({ min: SCRATCH, max: SCRATCH + 7 }),
);
const offsetFlaw = (offset, bytes) =>
  offset < 0 || offset >= MMIO_BYTES ? "out of range" : offset % bytes !== 0 ? "misaligned" : undefined;
const cleared = { scratch: 0n, busy: false };

const open = command("open", (model, real) => {
  const handle = obeys(real, "exclusive open", model.open && "BUSY", () => real.driver.open(real.token));
  if (handle) model.handles.push((model.open = handle));
});

const COMMANDS = [
  fc.constant(open),
  fc.constant(open),
  ages.map((age) =>
    onHandle("close", age, ({ model, handle, closed, attempt }) => {
      attempt(() => handle.close());
      if (!closed) Object.assign(model, cleared, { open: undefined, pinned: new Set() });
    }),
  ),
  ages.map((age) =>
    onHandle("reset", age, ({ model, handle, closed, attempt }) => {
      attempt(() => handle.reset());
      if (!closed) Object.assign(model, cleared);
    }),
  ),
  ages.map((age) =>
    onHandle("prepareBuffer", age, ({ model, handle, attempt }) => {
      const buffer = attempt(() => handle.prepareBuffer(PAGE));
      if (!buffer) return;
      model.buffers.push(buffer);
      model.pinned.add(buffer);
    }),
  ),
  fc.tuple(ages, fc.nat(1)).map(([age, which]) =>
    onHandle(`release buffer -${which}`, age, ({ model, handle, closed, attempt }) => {
      const buffer = model.buffers.at(-1 - which);
      if (!buffer) return;
      attempt(() => handle.releaseBuffer(buffer), !model.pinned.has(buffer) && "double release");
      if (!closed) model.pinned.delete(buffer);
    }),
  ),
  fc
    .tuple(ages, offsets, fc.constantFrom(4, 8), fc.bigInt({ min: 1n, max: 2n ** 32n - 1n }))
    .map(([age, offset, bytes, word]) =>
      onHandle(`write ${bytes} bytes at ${offset}`, age, ({ model, handle, closed, attempt }) => {
        const flaw = offsetFlaw(offset, bytes);
        attempt(
          () => (bytes === 4 ? handle.writeMmio32(offset, Number(word)) : handle.writeMmio64(offset, word)),
          flaw,
        );
        if (closed || flaw || offset >= SCRATCH + 8) return;
        const shift = BigInt(8 * (offset - SCRATCH));
        model.scratch = (model.scratch & ~((2n ** BigInt(8 * bytes) - 1n) << shift)) | (word << shift);
      }),
    ),
  fc.tuple(ages, offsets, fc.constantFrom(4, 8)).map(([age, offset, bytes]) =>
    onHandle(`read ${bytes} bytes at ${offset}`, age, ({ model, handle, attempt }) => {
      const word = attempt(() => BigInt(handle[`readMmio${8 * bytes}`](offset)), offsetFlaw(offset, bytes));
      if (word !== undefined) {
        expect(word).toBe(BigInt.asUintN(8 * bytes, model.scratch >> BigInt(8 * (offset - SCRATCH))));
      }
    }),
  ),
  ages.map((age) =>
    onHandle("start a long job", age, ({ model, handle, closed, attempt }) => {
      const registers = new Registers(handle);
      attempt(() => registers.write("problem", { size: model.busy ? 2 : 1, steps: 100_000 }));
      if (closed) return;
      registers.write("runs", { count: 1 });
      registers.write("control", { start: 1 });
      expect(registers.read("problem").size).toBe(1);
      expect(registers.read("status")).toEqual({ busy: 1, done: 0, refused: Number(model.busy) });
      registers.write("status", { refused: 1 });
      if (model.busy) refusals.add("start while busy");
      model.busy = true;
    }),
  ),
  fc.constant(
    command(
      "two transfers at once",
      async (model) => {
        const { open: handle } = model;
        handle.reset();
        const [channel, buffer] = [new DmaChannel(handle), handle.prepareBuffer(PAGE)];
        const transfer = () =>
          channel.transfer("toCard", [{ buffer, cardAddress: 0, bytes: 64 }], { completion: "poll" });
        expect(await Promise.allSettled([transfer(), transfer()])).toMatchObject([
          { status: "fulfilled" },
          { reason: { code: "BUSY" } },
        ]);
        Object.assign(model, cleared);
        model.pinned.add(buffer).add(channel);
      },
      (model) => model.open !== undefined,
    ),
  ),
  fc.constant(
    command("two jobs at once through the HAL", async (model, real) => {
      const sbm = obeys(real, "exclusive open", model.open && "BUSY", () => Sbm.open(real.driver));
      if (!sbm) return;
      const [first, second] = await Promise.allSettled([sbm.execute(...JOB), sbm.execute(...JOB)]);
      expect([first.value, second.reason.code]).toEqual([real.fresh, "BUSY"]);
      sbm.close();
    }),
  ),
];

/** After every command, exactly the model's buffers are pinned. */
const checked = (arbitrary) =>
  arbitrary.map((inner) => ({
    ...inner,
    async run(model, real) {
      await inner.run(model, real);
      expect(real.card.hostMemory.pinnedBytes).toBe(PAGE * model.pinned.size);
    },
  }));

test.for([
  ["rtl", createRtlCard],
  ["fast", createFastCard],
])("on %s, any sequence of calls keeps the driver's rules", async ([, create]) => {
  const { card } = await create(createDesign("tiny", { clockMHz: 20 }), createHostProfile("ideal"));
  const sbm = Sbm.open(new Driver([card]));
  const fresh = await sbm.execute(...JOB);
  sbm.close();
  refusals.clear();
  await fc.assert(
    fc.asyncProperty(fc.commands(COMMANDS.map(checked), { maxCommands: 60, size: "max" }), async (commands) => {
      const [driver, model] = [new Driver([card]), freshModel()];
      try {
        await fc.asyncModelRun(
          () => ({ model, real: { card, driver, token: driver.enumerate()[0], fresh } }),
          commands,
        );
      } finally {
        model.open?.close();
      }
    }),
    { numRuns: caseCount(80) },
  );
  const rules = [
    "exclusive open",
    "use after close",
    "double release",
    "misaligned",
    "out of range",
    "start while busy",
  ];
  expect(refusals).toEqual(new Set(rules));
});
