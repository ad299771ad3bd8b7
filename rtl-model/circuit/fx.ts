import type { Design } from "../design/design.js";
import { busIn, defineModule, float32 } from "../hdl/index.js";
import { sizesOf } from "./sizes.js";

export function fxLatency({ mulLatency, addLatency }: Design): number {
  return 2 * mulLatency + addLatency;
}

/** FX = Δt·((α − α0)·x − η·h), the change in p from the oscillator's own potential. A vector a clock. */
export const FX = defineModule("fx", (m, design: Design) => {
  const { mulLatency, addLatency } = design;
  const { teVector, teLanes } = sizesOf(design);
  const x_i = m.input("x_i", teVector);
  const h_i = m.input("h_i", teVector);
  const { dt, eta, detuning } = busIn(m, { dt: float32, eta: float32, detuning: float32 });

  const restoring = m.wire("restoring", detuning.broadcast(teLanes).mul(x_i).delay(mulLatency));
  const bias = m.wire("bias", eta.broadcast(teLanes).mul(h_i).delay(mulLatency));
  const force = m.wire("force", restoring.sub(bias).delay(addLatency));
  return { dp_o: m.output("dp_o", dt.broadcast(teLanes).mul(force).delay(mulLatency)) };
});
