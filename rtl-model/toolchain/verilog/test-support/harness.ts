/** Files for the importer's tests, and Icarus as the judge of what they mean. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect } from "vitest";
import { needProgram, needSlang } from "../../../../testbench/test-support/needs.js";
import { lanesToWords } from "../../../support/numbers/values.js";
import { elaborate } from "../../hdl/index.js";
import { createSimulator } from "../../simulation/simulator.js";
import { stimuliFor } from "../../test-support/random-netlist.js";
import { importVerilog } from "../import.js";

let root: string;

/** Gives a test file its own folder for `written`, and an empty cache of imports. Call it at the top level. */
export function useScratchFolder() {
  root = mkdtempSync(join(tmpdir(), "sbm-verilog-"));
  const cache = process.env.XDG_CACHE_HOME;
  // vi.stubEnv would be undone by a test that undoes its own stubs.
  process.env.XDG_CACHE_HOME = join(root, "cache");
  afterAll(() => {
    if (cache === undefined) delete process.env.XDG_CACHE_HOME;
    else process.env.XDG_CACHE_HOME = cache;
    rmSync(root, { recursive: true });
  });
}

export const FRONTENDS = ["verilog", "slang"];

/** The options that choose a frontend. */
export function using(context, frontend = "verilog") {
  if (frontend === "slang") return { frontend, yosys: needSlang(context) };
  needProgram(context, "yosys");
  return { frontend, yosys: "yosys" };
}

/** Writes the files into a new folder, and gives a function for their paths. */
export function written(files) {
  const folder = mkdtempSync(join(root, "files-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return (name = "") => join(folder, name);
}

export function importText(text, options) {
  return importVerilog(written({ "top.sv": text })("top.sv"), options);
}

export async function simulated(module, parameters?) {
  const simulator = await createSimulator(elaborate(module, parameters), { backend: "interpreter" });
  const get = (path) => simulator.probe(path).get();
  const set = (values) => Object.entries(values).forEach(([name, value]) => simulator.probe(name).set(value));
  return { simulator, get, set };
}

/** Compares the outputs with Icarus's before each clock edge. Icarus's x counts as 0, which is our rule for it. */
export async function expectAsInIcarus(context, module, files, { cycles = 150, flags = [] } = {}) {
  needProgram(context, "iverilog");
  const netlist = elaborate(module);
  const { inputs, outputs } = netlist.top;
  const stimuli = [1, 2, 3].flatMap((seed) => stimuliFor(netlist, seed, cycles / 3));
  const declare = (kind) => (port) => `${kind} [${port.type.width - 1}:0] ${port.name};`;
  const steps = stimuli.map(({ inputs: values, reset }) => {
    const assignments = inputs.map(({ name, type }, k) => `${name} = ${type.width}'h${values[k][0].toString(16)};`);
    return `${assignments.join(" ")} step(${Number(reset)});`;
  });
  const path = written({
    "bench.sv": `module bench;
      reg clk = 0, rst = 0;
      ${inputs.map(declare("reg")).join(" ")} ${outputs.map(declare("wire")).join(" ")}
      ${module.name} dut (.*);
      task step(input resets);
        #1 $display("${outputs.map(() => "%b").join(" ")}", ${outputs.map(({ name }) => name)});
        rst = resets; #1 clk = 1; #1 clk = 0; rst = 0;
      endtask
      initial begin #1; ${steps.join("\n")} end
    endmodule`,
  });
  execFileSync("iverilog", ["-g2012", "-s", "bench", "-o", path("bench"), ...flags, path("bench.sv"), ...files]);
  const lines = execFileSync("vvp", ["-n", path("bench")], {
    encoding: "utf8",
    maxBuffer: 1 << 26,
    cwd: dirname(files[0]),
  })
    .split("\n")
    .filter((line) => /^[01xz ]+$/.test(line));
  expect(lines.length).toBe(cycles);

  const simulator = await createSimulator(netlist, { probes: [] });
  for (const [cycle, { inputs: values, reset }] of stimuli.entries()) {
    inputs.forEach(({ name, type }, k) => simulator.probe(name).setWords(lanesToWords(type, values[k])));
    const wanted = lines[cycle].replaceAll("x", "0").split(" ");
    const wrong = outputs.flatMap(({ name, type }, k) => {
      const found = simulator.probe(name).raw()[0].toString(2).padStart(type.width, "0");
      return found === wanted[k] ? [] : `${name} is ${found}, not ${wanted[k]}`;
    });
    expect(wrong, `cycle ${cycle}`).toEqual([]);
    if (reset) simulator.reset();
    else simulator.tick();
  }
}
