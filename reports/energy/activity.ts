/** How often each module's bits change during a job: counted, or assumed from when the module is busy. */
import { externalMemoryOf } from "../../rtl-model/circuit/common/external-memory.js";
import { dmaMHzOf } from "../../rtl-model/spec/design/card-clocks.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import { isStreamed, streamShapeOf } from "../../rtl-model/spec/design/j-memory.js";
import { roundsOf } from "../../rtl-model/spec/design/replicas.js";
import { type Direction, hopsOf, shareOf } from "../../rtl-model/spec/design/ring.js";
import type { ByPhase } from "../../rtl-model/toolchain/activity/module-toggles.js";
import type { Latency } from "../latency/latency.js";

/** The share of a busy module's bits that change in a clock. It is the default of Quartus and of Vivado too. */
export const TOGGLE_RATE = { value: 0.125, low: 0.0625, high: 0.25 } as const;

export interface PoweredJob {
  readonly design: Design;
  readonly size: number;
  readonly runs: number;
  readonly steps: number;
  readonly cycles: Readonly<Record<"total" | "perStep" | "macActive", number>> & { readonly memoryStalled?: number };
  readonly latency: Latency;
}

/** A module's clock, and the clocks of it in which the module is busy, by the parts of the latency. */
export interface Duty {
  readonly clockMHz: number;
  readonly busy: ByPhase;
}

/** For the card itself, and by the names of its instances. Any other instance is like the one that holds it. */
export function dutiesOf(job: PoweredJob): { card: Duty; named: ReadonlyMap<string, Duty> } {
  const { design, size, runs, steps, cycles, latency } = job;
  const { clockMHz } = design;
  const dmaMHz = dmaMHzOf(design);
  const during = (MHz: number, ...names: string[]): Duty => {
    const parts = latency.parts.filter(({ name }) => names.includes(name));
    return { clockMHz: MHz, busy: Object.fromEntries(parts.map(({ name, ms }) => [name, 1000 * MHz * ms])) };
  };
  const computing = (compute: number, others: ByPhase = {}): Duty => ({ clockMHz, busy: { compute, ...others } });
  // Spare replicas in the last round work like the others.
  const allSteps = roundsOf(design, runs) * steps;
  const lines = isStreamed(design)
    ? cycles.macActive * streamShapeOf(design, externalMemoryOf(design)).linesPerTile
    : 0;
  const share = shareOf(design, size);
  const words = allSteps * Math.ceil(share / design.pc);
  const onLink = (direction: Direction): Duty => computing(words * hopsOf(design, direction));
  // The steps of a streamed J or a ring differ, so they do not tell how many cycles are left for seeding.
  const seeding =
    lines || design.fpgas > 1
      ? roundsOf(design, runs) * Math.ceil((share * design.pb) / design.tePipelines)
      : Math.max(0, cycles.total - allSteps * cycles.perStep);
  const named = {
    registers: during(dmaMHz, "checks", "driver overhead"),
    mmio_check: during(dmaMHz, "checks", "driver overhead"),
    dma: during(dmaMHz, "upload", "download"),
    core: computing(cycles.total - (cycles.memoryStalled ?? 0)),
    j_loader: during(clockMHz, "upload"),
    h_loader: during(clockMHz, "upload"),
    j_sweep: during(clockMHz, "checks"),
    result_buffer: during(clockMHz, "download"),
    random_states: computing(seeding),
    // Loading J counts as one more pass over it.
    mm: computing(cycles.macActive, lines ? {} : { upload: cycles.macActive / allSteps }),
    j_stream: computing(lines),
    writer: during(clockMHz, "upload"),
    te: computing(allSteps * Math.ceil(share / design.tePipelines)),
    ring_stop: computing(words),
    partial_sums: computing(cycles.macActive / Math.ceil(share / design.pc)),
    up_sender: onLink("up"),
    down_sender: onLink("down"),
  };
  return { card: during(clockMHz, "upload", "download"), named: new Map(Object.entries(named)) };
}
