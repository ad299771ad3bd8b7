import { checkVcdOptions, VCD_KEYS, type VcdOptions } from "../../../rtl-model/toolchain/waveforms/vcd-options.js";

/** The control signals and one unit's TE stages, from the core's start: about nine steps of 2,048 spins on `paper`. */
const CORE_AT_WORK = {
  signals: ["core.controller.*", "core.mmte0.te.*"],
  from: "core.controller.busy_o",
  cycles: 10_000,
};

/** Checked options for tracing the card, with its defaults. */
export function cardVcdOptions(given: string | VcdOptions): VcdOptions {
  const options = typeof given === "string" ? { file: given } : given;
  checkVcdOptions(options, VCD_KEYS);
  const { signals = CORE_AT_WORK.signals, from = CORE_AT_WORK.from, cycles = CORE_AT_WORK.cycles } = options;
  return { ...options, signals, from, cycles };
}
