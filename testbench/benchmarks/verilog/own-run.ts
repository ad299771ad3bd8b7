/** `node own-run.js CYCLES FILE…`: our side of the race, in a process of its own. It prints as Verilator's side does. */
import { createSimulator, elaborate, importVerilog } from "../../../rtl-model/index.js";
import { HARNESS } from "./harness.js";

const [cycles, ...files] = process.argv.slice(2);
const loaded = performance.now();
const design = await importVerilog(files, { top: HARNESS, assertions: false, cache: false });
const simulator = await createSimulator(elaborate(design), { probes: [] });
const started = performance.now();
simulator.tick(Number(cycles));
console.log(`timed ${(performance.now() - started) / 1000} ${simulator.probe("digest").number()}`);
console.log(`loaded ${loaded / 1000}`);
