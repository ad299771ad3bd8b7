/** The one object from which the circuit, its registers and its timing are generated. */
import { z } from "zod";
import { DesignError, parseSettings, presetNamed } from "./settings.js";

export const MAX_SPINS = 16_384;
const MAX_MACS_PER_UNIT = 16_384;
const MAX_MACS = 131_072;
const PAPER_TE_PIPELINES = 64;

function whole(least: number, most: number): z.ZodInt {
  return z.int(`a whole number from ${least} to ${most}`).min(least).max(most);
}

function oneOf(values: number[], wording: string = values.join(", ")): z.ZodLiteral<number> {
  return z.literal(values, `one of ${wording}`);
}

function powerOfTwo(most: number): z.ZodLiteral<number> {
  const values = Array.from({ length: Math.log2(most) + 1 }, (_, exponent) => 2 ** exponent);
  return z.literal(values, `a power of two from 1 to ${most} (addresses and the adder tree split by halves)`);
}

/** The defaults are the `paper` design. */
const designSchema = z.strictObject({
  version: z.literal(1, "1, the only design format this release knows").default(1),
  spins: whole(1, MAX_SPINS).default(2048),
  pr: powerOfTwo(128).default(8),
  pc: powerOfTwo(1024).default(64),
  pb: powerOfTwo(128).default(8),
  tePipelines: powerOfTwo(MAX_SPINS).optional(),
  clockMHz: z.number("a number from 1 to 2000").min(1).max(2000).default(239),
  format: z.literal("fp32", "fp32").default("fp32"),
  algorithm: z.literal("bsb", "bsb").default("bsb"),
  mulLatency: whole(1, 32).default(3),
  addLatency: whole(1, 32).default(3),
  ramLatency: whole(1, 8).default(2),
  broadcastLatency: whole(0, 32).default(2),
  resultRuns: whole(1, 1024).default(16),
  pcieGeneration: whole(1, 5).default(3),
  pcieLanes: oneOf([1, 2, 4, 8, 16]).default(16),
  maxPayload: oneOf([128, 256, 512]).default(256),
  maxReadRequest: oneOf([128, 256, 512, 1024, 2048, 4096]).default(512),
  tags: powerOfTwo(256).default(128),
});

/** docs/design.md describes each key. */
export type Design = Readonly<Required<z.output<typeof designSchema>>>;

/** Keys left out are as in `paper`. */
export type DesignSettings = Partial<Design>;

export const DESIGN_PRESETS: Readonly<Record<string, DesignSettings>> = { paper: {} };

/** A checked, frozen design from a preset's name or from settings, with `changes` on top. */
export function createDesign(base: string | DesignSettings = "paper", changes: DesignSettings = {}): Design {
  const settings = typeof base === "string" ? presetNamed("design", DESIGN_PRESETS, base) : base;
  parseSettings("design", designSchema, settings);
  const parsed = parseSettings("design", designSchema, settings, changes);
  const { version, spins, pr, pc, pb } = parsed;
  const tePipelines = parsed.tePipelines ?? Math.min(Math.max(PAPER_TE_PIPELINES, pb), pr * pb);
  const design = Object.assign({ version, spins, pr, pc, pb, tePipelines }, parsed, { tePipelines });
  refuseImpossibleMix(design);
  return Object.freeze(design);
}

function refuseImpossibleMix({ pr, pc, pb, tePipelines }: Design): void {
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
