/** Holds the resource count against Yosys's mapping of the emitted SystemVerilog to UltraScale+ LUT6 cells. */
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";
import { assess } from "../../rtl-model/toolchain/resources/assess.js";
import { loadDevice } from "../../rtl-model/toolchain/resources/devices/load.js";
import type { Device } from "../../rtl-model/toolchain/resources/devices/schema.js";
import { templateOf } from "../../rtl-model/toolchain/resources/graph/template.js";
import type { Resources } from "../../rtl-model/toolchain/resources/report.js";
import { emitSystemVerilog } from "../../rtl-model/toolchain/systemverilog/emit.js";
import { CosimError } from "../cosim/tools.js";
import { run, inScratchFolder, writeFiles } from "../../rtl-model/support/programs/run.js";

const SYNTHESIS = "synth_xilinx -family xcup -flatten -nowidelut -nosrl -noiopad -noclkbuf";

/** What each of Yosys's cells counts as. Carry chains come with the LUTs beside them. */
const CELLS: readonly [name: RegExp, resource: keyof Resources, count: number][] = [
  [/^(LUT[1-6]|RAM(32|64)X1S)$/, "logic", 1],
  [/^RAM(32|64)X1D$/, "logic", 2],
  [/^(RAM(32|64)M|RAM128X1D)$/, "logic", 4],
  [/^(RAM32M16|RAM64M8|RAM256X1D|RAM32X16DR8|RAM64X8SW)$/, "logic", 8],
  [/^FD[RSCP]E$/, "registers", 1],
  [/^DSP48E2$/, "dsp", 1],
  [/^(RAMB36E2|URAM288)$/, "ramBlocks", 1],
  [/^RAMB18E2$/, "ramBlocks", 0.5],
  [/^(CARRY[48]|INV)$/, "logic", 0],
];

/** The U250 as this flow uses it: no vendor float cores, no registers inside DSP slices, no shift-register LUTs. */
function deviceOfFlow(): Device {
  const device = loadDevice("alveo-u250");
  return {
    ...device,
    floats: { hard: false, basis: "assumed" },
    multipliers: { ...device.multipliers, stages: 0 },
    delayLines: { ...device.delayLines, leastCycles: Infinity },
  };
}

export function counted(netlist: Netlist): Resources {
  return assess(templateOf(netlist), { device: deviceOfFlow(), clockMHz: 1, multicycle: [] }).summary.resources;
}

export async function synthesized(netlist: Netlist): Promise<Resources> {
  const { top, files, headers } = emitSystemVerilog(netlist);
  const script = `read_verilog -sv ${[...files.keys()].join(" ")}; ${SYNTHESIS} -top ${top}`;
  const printed = await inScratchFolder(async (folder) => {
    await writeFiles(folder, new Map([...files, ...headers]));
    return run("yosys", ["-p", script], folder).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT") throw error;
      throw new CosimError("cannot run yosys; on Debian or Ubuntu: sudo apt-get install yosys");
    });
  });
  const resources = { dsp: 0, ramBlocks: 0, logic: 0, registers: 0 };
  const table = printed.slice(printed.lastIndexOf("Number of cells:"));
  const rows = [...table.matchAll(/^ +(\S+) +(\d+)$/gm)];
  if (rows.length === 0) throw new Error("found no table of cells in what Yosys printed");
  for (const [, cell, number] of rows) {
    const meaning = CELLS.find(([name]) => name.test(cell));
    if (!meaning) throw new Error(`Yosys used ${number} of the cell ${cell}, whose size is not known`);
    resources[meaning[1]] += meaning[2] * Number(number);
  }
  return resources;
}
