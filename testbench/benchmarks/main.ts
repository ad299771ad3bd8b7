/** `npm run bench [-- SECTION...] [--shared FOLDER]`. Exits with 1 if a target is missed. */
import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { suggest } from "../../rtl-model/support/basics/suggest.js";
import { CosimError } from "../cosim/tools.js";
import { figureLine, meetsTarget } from "./figures.js";
import { SECTIONS } from "./sections.js";

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const { values, positionals } = parseArgs({
  options: { shared: { type: "string", default: "../shared" } },
  allowPositionals: true,
});
const known = Object.keys(SECTIONS);
for (const name of positionals) if (!known.includes(name)) refuse(`unknown section "${name}"; ${suggest(name, known)}`);

const [yardstick, prices] = ["baseline.mjs", "data/prices/tse_2005_2018.csv.gz"].map((name) => {
  const path = resolve(values.shared, name);
  return existsSync(path) ? path : refuse(`${path} is missing; name the folder that holds it with --shared`);
});
const baseline = (await import(pathToFileURL(yardstick).href)) as { baselineCyclesPerSecond(): number };

console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : known) {
  try {
    for await (const figure of SECTIONS[name]({ prices, baseline: () => baseline.baselineCyclesPerSecond() })) {
      console.log(figureLine(figure));
      if (!meetsTarget(figure)) process.exitCode = 1;
    }
  } catch (error) {
    if (!(error instanceof CosimError)) throw error;
    console.log(`SKIPPED ${name}: ${error.message}`);
  }
}
