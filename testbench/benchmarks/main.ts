/** `npm run bench [-- SECTION... OPTION...]`, as in docs/results/speed.md. Exits with 1 if a target is missed. */
import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { suggest } from "../../rtl-model/support/basics/suggest.js";
import { SbmError } from "../../rtl-model/support/errors.js";
import { CosimError } from "../cosim/tools.js";
import { figureLine, meetsTarget } from "./figures.js";
import { type Bench, SECTIONS } from "./sections.js";

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const { values, positionals } = parseArgs({
  options: {
    shared: { type: "string", default: "../shared" },
    release: { type: "string" },
    file: { type: "string", multiple: true, default: [] },
    top: { type: "string" },
    clock: { type: "string", default: "clk" },
    reset: { type: "string" },
    "reset-n": { type: "string" },
    "reset-every": { type: "string", default: "0" },
    cycles: { type: "string", default: "20000000" },
  },
  allowPositionals: true,
});
const known = Object.keys(SECTIONS);
for (const name of positionals) if (!known.includes(name)) refuse(`unknown section "${name}"; ${suggest(name, known)}`);
if (values.file.length > 0 !== (values.top !== undefined)) refuse("--file and --top go together");

if (positionals.includes("slowdown") && values.release === undefined) refuse("slowdown needs --release FOLDER");
if (values.release !== undefined && !existsSync(resolve(values.release, "dist/api/benchmarks/workloads.js"))) {
  refuse(`--release takes a checkout in which npm run build has been run, not ${values.release}`);
}

function count(option: "cycles" | "reset-every", least: number): number {
  const value = Number(values[option]);
  return Number.isSafeInteger(value) && value >= least
    ? value
    : refuse(`--${option} takes a whole number from ${least}`);
}

function missing(path: string): never {
  return refuse(`${path} is missing; name the folder that holds it with --shared`);
}

const sections = positionals.length > 0 ? positionals : values.top ? ["verilog"] : known;
// Only the sections that ask for these need them.
const [yardstick, prices] = ["baseline.mjs", "data/prices/tse_2005_2018.csv.gz"].map((name) =>
  resolve(values.shared, name),
);
const baseline =
  existsSync(yardstick) && ((await import(pathToFileURL(yardstick).href)) as { baselineCyclesPerSecond(): number });
const resetPort = values.reset ?? values["reset-n"];
const bench: Bench = {
  get prices() {
    return existsSync(prices) ? prices : missing(prices);
  },
  baseline: () => (baseline ? baseline.baselineCyclesPerSecond() : missing(yardstick)),
  release: values.release,
  verilog: {
    files: values.file,
    top: values.top ?? "",
    clock: values.clock,
    reset: resetPort === undefined ? undefined : { port: resetPort, activeLow: values.reset === undefined },
    resetEvery: count("reset-every", 0),
    cycles: count("cycles", 1),
  },
};

console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of sections) {
  try {
    for await (const figure of SECTIONS[name](bench)) {
      console.log(figureLine(figure));
      if (!meetsTarget(figure)) process.exitCode = 1;
    }
  } catch (error) {
    if (error instanceof CosimError) console.log(`SKIPPED ${name}: ${error.message}`);
    else if (error instanceof SbmError) refuse(error.message);
    else throw error;
  }
}
