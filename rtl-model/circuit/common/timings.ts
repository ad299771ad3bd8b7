import type { ModuleBuilder, Signal } from "../../toolchain/hdl/index.js";
import type { Library } from "../../toolchain/hdl/library.js";

/** Knows the latency of each module, or of what replaces it: a module's builder, or a library. */
export type Timings = Pick<Library, "timingOf">;

/** Those of the ports that this design has. */
export function present(...signals: (Signal | undefined)[]): Signal[] {
  return signals.filter((signal) => signal !== undefined);
}

/**
 * A valid bit and its data at one stage, which is no earlier than that of `others`. A module whose latency is not known
 * is trusted to give them together.
 */
export function alignedIfKnown(m: ModuleBuilder, signals: Signal[], others: Signal[] = []): Signal[] {
  if (!m.hasStage(...signals, ...others)) return signals;
  const stage = m.stageOf(...signals, ...others);
  return signals.map((signal) => m.delayTo(stage, signal));
}
