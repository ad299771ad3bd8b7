/** The benchmark's section on imported Verilog: the user's design, or else our packet switch as `sbm emit` writes it. */
import { join } from "node:path";
import { inScratchFolder, writeFiles } from "../../../rtl-model/support/programs/run.js";
import { elaborate } from "../../../rtl-model/toolchain/hdl/index.js";
import { emitSystemVerilog } from "../../../rtl-model/toolchain/systemverilog/emit.js";
import { type Figure, rounded } from "../figures.js";
import { PacketSwitch } from "../verilator-control.js";
import { raceOnVerilog, type VerilogDesign } from "./race.js";

async function figuresOf(design: VerilogDesign): Promise<Figure[]> {
  const { own, verilator, loadSeconds } = await raceOnVerilog(design);
  return [
    {
      name: `${design.top}, imported`,
      value: own.cyclesPerSecond / verilator.cyclesPerSecond,
      unit: "x Verilator",
      atLeast: 1,
      detail: `${rounded(own.cyclesPerSecond)} and ${rounded(verilator.cyclesPerSecond)} cycles/s`,
    },
    {
      name: `${design.top}, from source to first cycle`,
      value: verilator.firstCycleSeconds / own.firstCycleSeconds,
      unit: "x sooner",
      atLeast: 5,
      detail: `${rounded(own.firstCycleSeconds)} s, of which ${rounded(loadSeconds)} s start Node and load the package, and ${rounded(verilator.firstCycleSeconds)} s`,
    },
  ];
}

export async function* verilogSection({ verilog }: { readonly verilog: VerilogDesign }): AsyncGenerator<Figure> {
  if (verilog.files.length > 0) return yield* await figuresOf(verilog);
  const { top, files } = emitSystemVerilog(elaborate(PacketSwitch));
  yield* await inScratchFolder(async (folder) => {
    await writeFiles(folder, files);
    const sources = [...files.keys()].filter((name) => name.endsWith(".sv")).map((name) => join(folder, name));
    return figuresOf({ ...verilog, top, files: sources });
  });
}
