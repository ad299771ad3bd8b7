/** The one object from which the circuit, its registers and its timing are generated. */
import { z } from "zod";
import { DesignError } from "../../support/errors.js";
import { parseSettings, presetNamed } from "../../support/settings.js";
import { CLOCK_LIMITS_MHZ, TARGET_KEYS } from "../../support/target.js";
import { ALGORITHMS } from "./algorithms.js";
import { hasBanks, whyNoBanks } from "./banks.js";

export const MAX_SPINS = 131_072;
const MAX_TE_PIPELINES = 16_384;
const MAX_MACS_PER_UNIT = 16_384;
const MAX_MACS = 131_072;
const MAX_FPGAS = 128;
const MAX_REPLICAS = 64;
const MAX_REPLICATED_MACS = 8 * MAX_MACS;
const MAX_REPLICATED_UNITS = 1024;
/** Addresses and the count of a step's cycles have 32 bits, and padding and stalls need room too. */
const MAX_TILES = 2 ** 31;
const PAPER_TE_PIPELINES = 64;
const MAX_CODE_BITS = 16;
const FIXED_BITS = { least: 6, usual: 16, most: 24 };

/** A name's place in either list is its code in the `numerics` register. */
export const FORMATS = ["fp32", "fp16", "bf16", "fixed"] as const;
export const J_MEMORIES = ["onchip", "ddr4", "hbm2"] as const;

const ACCUMULATORS = ["single", "interleaved"] as const;

/** As a clock: the fastest that is plausible. */
export const FASTEST = "max";
export const CLOCK_KEYS = ["clockMHz", "dmaClockMHz"] as const;
export type ClockKey = (typeof CLOCK_KEYS)[number];

const FLOAT_BITS = { fp32: 32, fp16: 16, bf16: 16, fixed: undefined };

/** The real ranges of the keys that depend on others. The schema holds only their outer bounds. */
const RANGES = {
  tePipelines: "from pb to pr x pb",
  xBits: `from ${FIXED_BITS.least} to ${FIXED_BITS.most} with format=fixed (a float format sets its own)`,
  jBits: `from 1 to ${MAX_CODE_BITS}, or 32 with format=fp32`,
};

function whole(least: number, most: number, range = `from ${least} to ${most}`): z.ZodInt {
  return z.int(`a whole number ${range}`).min(least).max(most);
}

function between(least: number, most: number): z.ZodNumber {
  return z.number(`a number from ${least} to ${most}`).min(least).max(most);
}

function oneOf(values: number[], wording: string = values.join(", ")): z.ZodLiteral<number> {
  return z.literal(values, `one of ${wording}`);
}

function powerOfTwo(most: number, range = `from 1 to ${most}`): z.ZodLiteral<number> {
  const values = Array.from({ length: Math.log2(most) + 1 }, (_, exponent) => 2 ** exponent);
  return z.literal(values, `a power of two ${range} (addresses and the adder tree split by halves)`);
}

function frequency(others = ""): z.ZodType<number | typeof FASTEST, number | typeof FASTEST> {
  const { least, most } = CLOCK_LIMITS_MHZ;
  const wording = `a number from ${least} to ${most}, ${others}or ${FASTEST}`;
  return z.union([z.number(wording).min(least).max(most), z.literal(FASTEST)], wording);
}

/** The defaults are the `paper` design. The keys without one follow other keys. */
export const designSchema = z.strictObject({
  version: z.literal(1, "1, the only design format this release knows").default(1),
  spins: whole(1, MAX_SPINS).default(2048),
  pr: powerOfTwo(128).default(8),
  pc: powerOfTwo(1024).default(64),
  pb: powerOfTwo(128).default(8),
  tePipelines: powerOfTwo(MAX_TE_PIPELINES, RANGES.tePipelines).optional(),
  replicas: whole(1, MAX_REPLICAS).default(1),
  clockMHz: frequency().default(TARGET_KEYS.clockMHz.parse(undefined)),
  device: TARGET_KEYS.device,
  dmaClockMHz: frequency("null for the core's clock, ").nullable().default(null),
  format: z.enum(FORMATS, `one of ${FORMATS.join(", ")}`).default("fp32"),
  xBits: whole(FIXED_BITS.least, 32, RANGES.xBits).optional(),
  jBits: whole(1, 32, RANGES.jBits).optional(),
  algorithm: z.enum(ALGORITHMS, `one of ${ALGORITHMS.join(", ")}`).default("bsb"),
  overlap: z.boolean("true or false").default(false),
  accumulator: z.enum(ACCUMULATORS, `one of ${ACCUMULATORS.join(", ")}`).default("single"),
  jCheck: z.boolean("true or false").default(true),
  jBanks: oneOf([1, 2]).default(1),
  jMemory: z.enum(J_MEMORIES, `one of ${J_MEMORIES.join(", ")}`).default("onchip"),
  mulLatency: whole(1, 32).optional(),
  addLatency: whole(1, 32).optional(),
  generatorLatency: oneOf([10, 26, 52]).default(10),
  ramLatency: whole(1, 8).default(2),
  broadcastLatency: whole(0, 32).default(2),
  resultRuns: whole(1, 1024).default(16),
  pcieGeneration: whole(1, 5).default(3),
  pcieLanes: oneOf([1, 2, 4, 8, 16]).default(16),
  maxPayload: oneOf([128, 256, 512]).default(256),
  maxReadRequest: oneOf([128, 256, 512, 1024, 2048, 4096]).default(512),
  tags: powerOfTwo(256).default(128),
  fpgas: whole(1, MAX_FPGAS).default(1),
  ringLatencyNs: between(0, 1_000_000).default(520),
  ringGbps: between(0.1, 100_000).default(40),
});

type Settings = z.output<typeof designSchema>;

/** docs/reference/design.md describes each key. */
export type Design = Readonly<Required<{ [Key in keyof Settings]: Exclude<Settings[Key], typeof FASTEST> }>>;

/** Keys left out are as in `paper`. */
export type DesignSettings = Partial<Readonly<Settings>>;

export const DESIGN_KEYS = Object.keys(designSchema.shape) as readonly (keyof Design)[];

export const DESIGN_PRESETS: Readonly<Record<string, DesignSettings>> = {
  paper: {},
  fpl2019: {
    ...{ spins: 4096, pr: 32, pc: 32, pb: 8, tePipelines: 8, clockMHz: 269, device: "arria10-gx1150" },
    ...{ format: "fixed", jBits: 1, algorithm: "asb", pcieLanes: 8 },
  },
  gbsb2025: {
    ...{
      spins: 2048,
      pr: 64,
      pc: 64,
      pb: 8,
      tePipelines: 16,
      device: "agilex7-agf027",
      clockMHz: 591,
      dmaClockMHz: 250,
    },
    ...{ format: "fixed", xBits: 12, jBits: 1, algorithm: "gbsb", jCheck: false },
    ...{ mulLatency: 6, ramLatency: 3, broadcastLatency: 5, generatorLatency: 52 },
  },
  ring2024: {
    ...{ spins: 32_768, fpgas: 8, overlap: true, pr: 32, pc: 32, pb: 16, tePipelines: 16, clockMHz: 266 },
    ...{ format: "fixed", jBits: 1 },
  },
  tiny: { spins: 16, pr: 2, pc: 4, pb: 2 },
};

const NO_CHANGES: DesignSettings = {};

/** A checked, frozen design from a preset's name or from settings, with `changes` on top. */
export function createDesign(base: string | DesignSettings = "paper", changes: DesignSettings = NO_CHANGES): Design {
  const settings = typeof base === "string" ? presetNamed("design", DESIGN_PRESETS, base) : base;
  const before = parseSettings("design", designSchema, settings);
  const kept = (changes?.format ?? before.format) === before.format ? settings : withoutFormatWidths(before);
  const parsed = changes === NO_CHANGES ? before : parseSettings("design", designSchema, kept, changes);
  const open = CLOCK_KEYS.find((key) => parsed[key] === FASTEST);
  if (open) throw new DesignError(`${open}=max needs the circuit to be timed first: use await resolveDesign(…)`);
  const { pr, pb, format, accumulator } = parsed;
  // Interleaving is for devices without hard floats, whose float cores are deep.
  const hasSoftFloats = accumulator === "interleaved" && format !== "fixed";
  const following = {
    tePipelines: Math.min(Math.max(PAPER_TE_PIPELINES, pb), pr * pb),
    xBits: FLOAT_BITS[format] ?? FIXED_BITS.usual,
    jBits: FLOAT_BITS[format] ?? FIXED_BITS.usual,
    mulLatency: hasSoftFloats ? 6 : 3,
    // An integer adder needs no alignment or normalising.
    addLatency: format === "fixed" ? 1 : hasSoftFloats ? 7 : 3,
  };
  const all: DesignSettings = { ...following, ...parsed };
  const design = Object.fromEntries(DESIGN_KEYS.map((key) => [key, all[key]])) as Design;
  refuseImpossibleMix(design);
  refuseImpossibleWidths(design);
  const noBanks = hasBanks(design) && whyNoBanks(design);
  if (noBanks) throw new DesignError(`jBanks=2 is not possible: ${noBanks}`);
  refuseTooManyReplicas(design);
  return Object.freeze(design);
}

/** A change of format takes with it the widths that only spelled the old one out. */
function withoutFormatWidths({ jBits, ...rest }: z.output<typeof designSchema>): DesignSettings {
  return {
    ...rest,
    xBits: undefined,
    jBits: jBits === (FLOAT_BITS[rest.format] ?? FIXED_BITS.usual) ? undefined : jBits,
  };
}

function refuseImpossibleWidths({ format, xBits, jBits }: Design): void {
  const floatBits = FLOAT_BITS[format];
  if (floatBits && xBits !== floatBits) {
    if (xBits > FIXED_BITS.most) throw new DesignError(`xBits=${xBits} must be ${RANGES.xBits}`);
    throw new DesignError(`xBits=${xBits} needs format=fixed: in ${format}, x and p have ${floatBits} bits`);
  }
  if (!floatBits && xBits > FIXED_BITS.most) {
    throw new DesignError(`xBits=${xBits} is over the limit of ${FIXED_BITS.most} for fixed point`);
  }
  if (jBits > MAX_CODE_BITS && jBits !== floatBits) {
    throw new DesignError(`jBits=${jBits} must be at most ${MAX_CODE_BITS}, or 32 with format=fp32`);
  }
}

function refuseTooManyReplicas({ pr, pc, pb, replicas }: Design): void {
  const macs = pr * pc * pb * replicas;
  if (macs > MAX_REPLICATED_MACS) {
    throw new DesignError(`pr x pc x pb x replicas = ${macs} MACs is over the limit of ${MAX_REPLICATED_MACS}`);
  }
  if (pb * replicas > MAX_REPLICATED_UNITS) {
    throw new DesignError(`pb x replicas = ${pb * replicas} is over the limit of ${MAX_REPLICATED_UNITS}`);
  }
}

function refuseImpossibleMix({ spins, fpgas, pr, pc, pb, tePipelines }: Design): void {
  if (spins ** 2 / fpgas > MAX_TILES * pr * pc) {
    throw new DesignError(
      `spins=${spins} in tiles of pr x pc = ${pr * pc} makes more than the 2^${Math.log2(MAX_TILES)} tiles that a card can count: raise pr or pc`,
    );
  }
  if (tePipelines < pb) {
    throw new DesignError(`tePipelines=${tePipelines} cannot be shared among pb=${pb} units: each needs at least one`);
  }
  if (tePipelines > pr * pb) {
    throw new DesignError(
      `tePipelines=${tePipelines} is more than the pr x pb = ${pr * pb} sums that a pass yields, so some could never work`,
    );
  }
  if (pr * pc > MAX_MACS_PER_UNIT) {
    throw new DesignError(`pr x pc = ${pr * pc} MACs in one unit is over the limit of ${MAX_MACS_PER_UNIT}`);
  }
  if (pr * pc * pb > MAX_MACS) {
    throw new DesignError(`pr x pc x pb = ${pr * pc * pb} MACs is over the limit of ${MAX_MACS}`);
  }
}
