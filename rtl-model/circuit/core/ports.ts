/** What the registers and the DMA engine give the core. */
import type { Design } from "../../spec/design/design.js";
import { bit, bits, float32, onlyIf, type SignalType } from "../../toolchain/hdl/index.js";
import { DYNAMICS, JOB, loadBeatOf, SIZE } from "../common/buses.js";
import { BEAT } from "../common/dma-ports.js";
import { hasBanks } from "../../spec/design/banks.js";

export const COMMANDS = { start_i: bit, sweep_i: bit };

/** These hold still from a clock before a start until the core is done. */
const SETTINGS = {
  ...JOB,
  key0_i: bits(32),
  key1_i: bits(32),
  ...DYNAMICS,
  alpha0_i: float32,
  slope_i: float32,
};

export type Settings = typeof SETTINGS &
  Record<"first_spin_i" | "share_i" | "j_bank_i" | "h_bank_i", SignalType | undefined>;

/** With what the `slice` register says, in a ring of FPGAs, and `runBanks` where there are two. */
export function settingsOf(design: Design): Settings {
  const { fpgas } = design;
  const bank = onlyIf(hasBanks(design), bit);
  return {
    ...SETTINGS,
    first_spin_i: onlyIf(fpgas > 1, SIZE),
    share_i: onlyIf(fpgas > 1, SIZE),
    j_bank_i: bank,
    h_bank_i: bank,
  };
}

export type Load = Record<`load_${"couplings" | "fields" | "beat" | "data"}_i`, SignalType>;

export function loadOf(design: Design): Load {
  return { load_couplings_i: bit, load_fields_i: bit, load_beat_i: loadBeatOf(design), load_data_i: BEAT };
}
