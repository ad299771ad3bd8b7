/** Any Verilog design in our simulator and in Verilator, from the same files. */
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../../rtl-model/support/errors.js";
import { inScratchFolder, run, writeFiles } from "../../../rtl-model/support/programs/run.js";
import { portsOf } from "../../../rtl-model/toolchain/hdl/index.js";
import { importVerilog } from "../../../rtl-model/toolchain/verilog/import.js";
import { FASTEST } from "../verilator-build.js";
import { HARNESS, harnessText, VERILATOR_MAIN, type Wiring } from "./harness.js";

export interface VerilogDesign extends Wiring {
  /** Sources or `.f` lists. */
  readonly files: readonly string[];
  readonly cycles: number;
}

interface Times {
  /** From starting the tool, with nothing cached, to the end of one cycle. */
  readonly firstCycleSeconds: number;
  readonly cyclesPerSecond: number;
}

export interface VerilogRace {
  readonly own: Times;
  readonly verilator: Times;
  /** The part of our time to the first cycle that goes on starting Node and loading the package. */
  readonly loadSeconds: number;
}

const OWN_RUN = fileURLToPath(new URL("./own-run.js", import.meta.url));
const ROUNDS = 3;

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

export async function raceOnVerilog(design: VerilogDesign): Promise<VerilogRace> {
  const { top, clock, cycles } = design;
  const files = design.files.map((file) => resolve(file));
  const ports = portsOf(await importVerilog(files, { top, clock, reset: false, assertions: false }), undefined);
  const reset = design.reset ?? (ports.inputs.rst && { port: "rst", activeLow: false });
  if (reset && !ports.inputs[reset.port]) throw new InputError(`${top} has no input ${reset.port}`);

  return inScratchFolder(async (folder) => {
    const [harness, main] = ["harness.sv", "main.cpp"].map((name) => join(folder, name));
    await writeFiles(
      folder,
      new Map([
        ["harness.sv", harnessText({ ...design, reset }, ports)],
        ["main.cpp", VERILATOR_MAIN],
      ]),
    );
    const sides = {
      own: (count: number) => run(process.execPath, [OWN_RUN, String(count), ...files, harness]),
      verilator: (count: number) => run(join(folder, `V${HARNESS}`), [String(count)]),
    };
    const build = ["--cc", "--exe", "--build", "-j", String(availableParallelism()), "--Mdir", folder];
    const lenient = ["-Wno-lint", "-Wno-style", "-Wno-fatal", "--no-timing", "--top-module", HARNESS];
    const sources = files.flatMap((file) => (/\.f$/i.test(file) ? ["-F", file] : file));
    let loadSeconds = NaN;
    const starts = {
      own: await secondsOf(async () => (loadSeconds = Number(/^loaded (\S+)/m.exec(await sides.own(1))?.[1]))),
      verilator: await secondsOf(async () => {
        await run("verilator", [...build, ...lenient, ...FASTEST, ...sources, harness, main]);
        await sides.verilator(1);
      }),
    };

    const best = { own: Infinity, verilator: Infinity };
    const digests = new Set<string>();
    for (let round = 0; round < ROUNDS; round++) {
      for (const side of ["own", "verilator"] as const) {
        const [, seconds, digest] = /^timed (\S+) (\d+)$/m.exec(await sides[side](cycles)) ?? [];
        best[side] = Math.min(best[side], Number(seconds));
        digests.add(digest);
      }
    }
    if (digests.size > 1) throw new Error(`the simulators disagree on ${top}'s outputs, so their speeds mean nothing`);
    const timesOf = (side: keyof typeof sides): Times => ({
      firstCycleSeconds: starts[side],
      cyclesPerSecond: cycles / best[side],
    });
    return { own: timesOf("own"), verilator: timesOf("verilator"), loadSeconds };
  });
}
