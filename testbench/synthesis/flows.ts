/** Yosys's flows, and the devices that they stand for. */
import { loadDevice } from "../../rtl-model/toolchain/resources/devices/load.js";
import type { Device } from "../../rtl-model/toolchain/resources/devices/schema.js";
import type { Resources } from "../../rtl-model/toolchain/resources/report.js";

export interface Flow {
  readonly name: "xcup" | "ice40";
  readonly title: string;
  readonly command: string;
  /** What each of Yosys's cells counts as. */
  readonly cells: readonly [type: RegExp, resource: keyof Resources, count: number][];
  readonly units: Record<keyof Resources, string>;
  /** What a reader must know before comparing. */
  readonly caveat: string;
  /** The device as the flow uses it, on which our count is made. */
  device(): Device;
}

const XCUP: Flow = {
  name: "xcup",
  title: "UltraScale+",
  command: "synth_xilinx -family xcup -flatten -nowidelut -nosrl -noiopad -noclkbuf",
  cells: [
    [/^(LUT[1-6]|RAM(32|64)X1S)$/, "logic", 1],
    [/^(RAM(32|64)X1D|RAM128X1S)$/, "logic", 2],
    [/^(RAM(32|64)M|RAM128X1D|RAM256X1S)$/, "logic", 4],
    [/^(RAM32M16|RAM64M8|RAM256X1D|RAM512X1S|RAM32X16DR8|RAM64X8SW)$/, "logic", 8],
    [/^(FD[RSCP]E(_1)?|LD[CP]E)$/, "registers", 1],
    [/^DSP48E2$/, "dsp", 1],
    [/^(RAMB36E2|URAM288)$/, "ramBlocks", 1],
    [/^RAMB18E2$/, "ramBlocks", 0.5],
    [/^(CARRY[48]|INV|MUXF[789])$/, "logic", 0],
  ],
  units: { logic: "LUT6", registers: "FF", dsp: "DSP48", ramBlocks: "BRAM36" },
  caveat:
    "both counts build floats from gates, and use no registers inside DSP slices and no shift-register LUTs, so they differ from those of sbm estimate",
  device() {
    const device = loadDevice("alveo-u250");
    return {
      ...device,
      floats: { hard: false, basis: "assumed" },
      multipliers: { ...device.multipliers, stages: 0 },
      delayLines: { ...device.delayLines, leastCycles: Infinity },
    };
  },
};

export const ICE40: Flow = {
  name: "ice40",
  title: "iCE40",
  command: "synth_ice40",
  cells: [
    [/^SB_LUT4$/, "logic", 1],
    [/^SB_DFF/, "registers", 1],
    [/^SB_RAM40_4K/, "ramBlocks", 1],
    [/^SB_CARRY$/, "logic", 0],
  ],
  units: { logic: "LUT4", registers: "FF", dsp: "DSP", ramBlocks: "RAM4K" },
  caveat: "both counts are of LUTs; a register that follows no LUT takes a further logic cell",
  device() {
    const device = loadDevice("ice40-hx8k");
    return { ...device, packing: { ...device.packing, looseRegister: 0 } };
  },
};

export function flowFor({ packing }: Device): Flow {
  return packing.lutInputs === 4 ? ICE40 : XCUP;
}
