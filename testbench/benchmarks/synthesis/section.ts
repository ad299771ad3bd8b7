/** The estimates' errors against Yosys and nextpnr. There is no target: the manual publishes them as they are. */
import { median } from "../../../rtl-model/support/basics/numbers.js";
import { synthesize } from "../../synthesis/synthesize.js";
import type { Figure } from "../figures.js";
import { FITTED, FITTED_TO_XCUP } from "./fitted.js";
import { HELD_OUT } from "./held-out.js";
import { STUDIED } from "./studied.js";
import type { Subjects } from "./subjects.js";

const UNIT = "% error";

function* summary(name: string, figures: readonly Figure[]): Generator<Figure> {
  const sizes = figures.map(({ value }) => Math.abs(value)).sort((a, b) => a - b);
  if (sizes.length === 0) return;
  const detail = `${sizes.filter((size) => size <= 15).length} of ${sizes.length} within 15%`;
  yield { name: `${name}, median`, value: median(sizes), unit: UNIT, detail };
  yield { name: `${name}, worst`, value: sizes.at(-1)!, unit: UNIT };
}

async function* errors(set: string, subjects: Subjects, device: string): AsyncGenerator<Figure> {
  const found: Record<"LUTs" | "clock", Figure[]> = { LUTs: [], clock: [] };
  for (const [subject, build] of Object.entries(subjects)) {
    const { modules, routing, routingFailure } = await synthesize(build(), { device });
    if (routingFailure !== null) throw new Error(`${subject}: ${routingFailure}`);
    const { estimated, synthesized } = modules;
    const figure = (kind: keyof typeof found, ours: number, theirs: number, detail: string): Figure => {
      const name = `${set}: ${subject}, ${kind}`;
      const value = ours === theirs ? 0 : 100 * (ours / theirs - 1);
      // A module that is all DSP or RAM says nothing of LUTs.
      if (ours + theirs > 0) found[kind].push({ name, value, unit: UNIT });
      return { name, value, unit: UNIT, detail };
    };
    const counts = (["logic", "registers", "dsp", "ramBlocks"] as const).map(
      (key) => `${key} ${estimated[key]} / ${synthesized[key]}`,
    );
    yield figure("LUTs", estimated.logic, synthesized.logic, counts.join("; "));
    for (const { name, estimatedMHz, routedMHz } of routing?.clocks ?? []) {
      yield figure(
        "clock",
        estimatedMHz,
        routedMHz,
        `${name} ${estimatedMHz.toFixed(1)} / ${routedMHz.toFixed(1)} MHz`,
      );
    }
  }
  for (const [kind, figures] of Object.entries(found)) yield* summary(`${set}: ${kind}`, figures);
}

export async function* yosys(): AsyncGenerator<Figure> {
  yield* errors("fitted", { ...FITTED, ...FITTED_TO_XCUP, ...STUDIED }, "alveo-u250");
  yield* errors("held out", HELD_OUT, "alveo-u250");
}

export async function* ice40(): AsyncGenerator<Figure> {
  yield* errors("fitted", { ...FITTED, ...STUDIED }, "ice40-hx8k");
  yield* errors("held out", HELD_OUT, "ice40-hx8k");
}
