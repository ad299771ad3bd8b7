import type { VcdReport } from "../../../rtl-model/toolchain/waveforms/vcd.js";
import { count } from "../../../rtl-model/support/basics/wording.js";

/** Says so when a waveform holds less than was asked for. */
export function vcdWarnings({ file, cycles, truncated }: VcdReport): string[] {
  if (truncated) {
    return [`${file} reached its size limit after ${count(cycles, "cycle")}; raise --vcd-max-mb or trace less`];
  }
  return cycles === 0 ? [`${file} holds no cycles: the simulation ended before the window began; see --vcd-from`] : [];
}
