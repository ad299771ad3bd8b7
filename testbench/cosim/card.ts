/** Co-simulation of the whole card. */
import { Driver } from "../../driver/device/driver.js";
import type { Coefficients } from "../../hal/job.js";
import { Sbm } from "../../hal/machine/sbm.js";
import { createRtlCard, type RtlCardOptions } from "../../rtl-model/engines/rtl/rtl-card.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import { DEFAULT_SEED } from "../kit/simulate.js";
import { threefry } from "../reference/scalar-sb.js";
import { NEAR_HOST } from "../runner/context.js";
import { cosimulate, type CosimOptions, type CosimResult } from "./cosimulate.js";
import { CosimError } from "./tools.js";

export interface CardCosimOptions extends Omit<CosimOptions, "signals">, Pick<RtlCardOptions, "replace"> {
  readonly seed?: number;
}

/** Icarus interprets every gate and clears every word of J; beyond these it would run for many minutes. */
const ICARUS_LIMITS = { macs: 8192, spins: 4096 };
/** With so long a step, some oscillators reach the wall within these few and others do not. */
const JOB = { runs: 2, steps: 4, dt: 0.75, eta: 0.5 };

/** J and h with full significands, so that every product and sum has to be rounded. */
export function randomCoefficients(size: number, seed: number): Coefficients {
  const draw = (i: number, j: number): number => (threefry([seed >>> 0, 1], [i, j])[0] | 0) / 2 ** 31;
  const couplings = new Float32Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) couplings[i * size + j] = couplings[j * size + i] = draw(i, j) / Math.sqrt(size);
  }
  return { size, couplings, fields: Float32Array.from({ length: size }, (_, i) => draw(i, i)) };
}

/**
 * Replays a small solve, from reset through MMIO and DMA to the results. The card's pins show only the signs of the
 * positions, which a wrong last bit would seldom change, so each unit's new x and p are compared as well.
 */
export async function cosimulateCard(design: Design, options: CardCosimOptions): Promise<CosimResult> {
  const { spins, pr, pc, pb } = design;
  const { seed = DEFAULT_SEED, replace, ...replayOptions } = options;
  if (options.tool === "icarus" && (pr * pc * pb > ICARUS_LIMITS.macs || spins > ICARUS_LIMITS.spins)) {
    throw new CosimError(
      `Icarus is too slow for ${pr * pc * pb} MACs and ${spins} spins: use Verilator, or set pr, pc and pb to at most ` +
        `${ICARUS_LIMITS.macs} MACs in all, and spins to at most ${ICARUS_LIMITS.spins}`,
    );
  }
  const signals = Array.from({ length: pb }, (_, unit) =>
    ["x_o", "p_o"].map((port) => `core.mmte${unit}.te.${port}`),
  ).flat();
  const { card, simulator } = await createRtlCard(design, NEAR_HOST, { probes: signals, replace });
  // More than one pass and more than one block of columns, the last of each partly filled.
  const problem = randomCoefficients(Math.min(spins, Math.max(pr * pb, pc) + 5), seed);
  return cosimulate(simulator, { ...replayOptions, signals }, async () => {
    const sbm = Sbm.open(new Driver([card]));
    await sbm.execute(problem, { ...JOB, seed });
    sbm.close();
  });
}
