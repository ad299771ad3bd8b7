import type { VcdReport } from "../../../rtl-model/toolchain/waveforms/vcd.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { warn } from "./output.js";

/** Says so when a waveform holds less than was asked for. */
export function warnOfShortVcd({ file, cycles, truncated }: VcdReport): void {
  if (truncated) {
    warn(`${file} reached its size limit after ${count(cycles, "cycle")}; raise --vcd-max-mb or trace less`);
  } else if (cycles === 0) {
    warn(`${file} holds no cycles: the simulation ended before the window began; see --vcd-from`);
  }
}
