/** The device file's format. docs/reference/devices.md describes each key. Each error text completes "KEY must be …". */
import { z } from "zod";

const BASES = ["measured", "published", "second-hand", "derived", "assumed"] as const;
const MOST = 1e9;

function object<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, `an object with ${Object.keys(shape).join(", ")}`);
}

function list<Item extends z.ZodType>(item: Item, most: number, least = 1): z.ZodArray<Item> {
  return z.array(item, `a list of ${least} to ${most} items`).min(least).max(most);
}

/** Built on first use, since a solve on a shipped device never needs it. */
export const deviceSchema = z.lazy(() => {
  const text = z.string("a line of text").min(1).max(200);
  const whole = (least: number): z.ZodInt => z.int(`a whole number from ${least} to ${MOST}`).min(least).max(MOST);
  const amount = z.number("a number from 0 to 100000").min(0).max(100_000);
  const time = z.number("a time in ns, from 0.001 to 1000").min(0.001).max(1000);

  const evidence = { basis: z.enum(BASES, `one of ${BASES.join(", ")}`), source: text.optional() };
  const capacity = object({ unit: text, count: whole(1), ...evidence });
  const taken = object({ count: whole(0), ...evidence }).optional();
  const shape = { depth: whole(1), width: whole(1) };
  const coefficient = object({ value: amount, low: amount, high: amount, ...evidence }).refine(
    ({ value, low, high }) => low <= value && value <= high,
    "a value from its low to its high",
  );
  const powerOfTwo = (least: number, most: number): z.ZodLiteral<number> =>
    z.literal(
      Array.from({ length: Math.log2(most / least) + 1 }, (_, exponent) => least * 2 ** exponent),
      `a power of two from ${least} to ${most}`,
    );
  const longTime = z.number("a time in ns, from 1 to 100000").min(1).max(100_000);
  const memory = object({
    channels: object({
      count: powerOfTwo(1, 64),
      mebibytes: z.int("a whole number from 1 to 65536").min(1).max(65_536),
      gigabytesPerSecond: z.number("a number from 1 to 1000").min(1).max(1000),
      ...evidence,
    }),
    rows: object({ banks: powerOfTwo(1, 256), bytes: powerOfTwo(1024, 65_536), ...evidence }),
    port: object({ bytes: powerOfTwo(64, 128), latencyNs: longTime, ...evidence }),
    timings: object({ tRCD: time, tRP: time, tRAS: time, tRFC: longTime, tREFI: longTime, ...evidence }).refine(
      ({ tRP, tRFC, tRCD, tREFI }) => 2 * (tRP + tRFC + tRCD) <= tREFI,
      "times with tRP + tRFC + tRCD at most half of tREFI",
    ),
    leastRate: object({ share: z.number("a number from 0.01 to 1").min(0.01).max(1), ...evidence }).optional(),
    bitPJ: coefficient,
  })
    .refine(({ rows, port }) => rows.bytes >= 16 * port.bytes, "a memory whose rows hold 16 beats of its port")
    .optional();
  const floatUnit = object({ dsp: amount, logic: amount, stages: whole(0), delayNs: time }).optional();
  const floatUnits = object({ multiply: floatUnit, add: floatUnit }).optional();

  return object({
    version: z.literal(1, "1, the only device format this release knows"),
    title: text,
    extends: text.optional(),
    logic: capacity,
    registers: capacity,
    dsp: object({ ...capacity.shape, count: whole(0) }),
    ram: list(capacity, 2),
    links: list(
      object({
        generation: z.int("a whole number from 1 to 7").min(1).max(7),
        lanes: z.literal([1, 2, 4, 8, 16], "one of 1, 2, 4, 8, 16"),
        ...evidence,
      }),
      8,
      0,
    ).optional(),
    // Any buffer must hold the largest read request.
    completionBuffer: object({ bytes: whole(4096), headers: whole(64), ...evidence }).optional(),
    memories: object({ ddr4: memory, hbm2: memory }).optional(),
    shell: object({ logic: taken, registers: taken, dsp: taken, ramBlocks: taken }),
    packing: object({
      lutInputs: z.literal([4, 6], "4 or 6").optional(),
      fullLut: amount,
      smallLut: amount,
      carryBit: amount,
      looseRegister: amount,
      ...evidence,
    }),
    ramPorts: list(
      object({
        unit: text,
        shapes: list(object(shape), 32),
        widthRatio: whole(1),
        byteWidth: whole(1).optional(),
        needsBypass: z.boolean("true or false").optional(),
        singleClock: z.boolean("true or false").optional(),
        ...evidence,
      }),
      8,
    ),
    lutRam: object({ shapes: list(object({ ...shape, logic: amount }), 32, 0), mostDepth: whole(0), ...evidence }),
    delayLines: object({
      leastCycles: whole(2),
      mostCycles: whole(2),
      depth: whole(1),
      logicPerBit: amount,
      ...evidence,
    }),
    multipliers: object({
      modes: list(object({ a: whole(2), b: whole(2), perBlock: whole(1), step: whole(1).optional() }), 32, 0),
      stages: whole(0),
      delayNs: time,
      ...evidence,
    }),
    power: object({
      staticW: coefficient,
      registerClockPJ: coefficient,
      logicTogglePJ: coefficient,
      ramClockPJ: coefficient,
      ramTogglePJ: coefficient,
      dspClockPJ: coefficient,
      dspTogglePJ: coefficient,
      linkBitPJ: coefficient.optional(),
    }).optional(),
    floats: object({
      hard: z.boolean("true or false"),
      fp32: floatUnits,
      fp16: floatUnits,
      bf16: floatUnits,
      ...evidence,
    }),
    delays: object({
      floorNs: time,
      registerNs: time,
      lutNs: time,
      carryBitNs: time,
      blockRamNs: time,
      lutRamNs: time,
      crossingNs: time,
      fanoutNs: z.number("a time in ns, from 0 to 1000").min(0).max(1000).optional(),
      enableNs: time.optional(),
      retimes: z.boolean("true or false").optional(),
      congestion: z.number("a number from 0 to 10").min(0).max(10).optional(),
      ...evidence,
    }),
  });
});

/** A checked device file, with what it extends filled in. */
export type Device = Readonly<z.output<typeof deviceSchema> & { name: string }>;

export type FloatUnit = NonNullable<NonNullable<Device["floats"]["fp32"]>["add"]>;

export type Power = NonNullable<Device["power"]>;

export type BoardMemory = NonNullable<NonNullable<Device["memories"]>["ddr4"]>;
