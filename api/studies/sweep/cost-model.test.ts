import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { expect, test } from "vitest";
import { dependencyOrder } from "../../../rtl-model/toolchain/netlist/graph.js";
import { costModelFiles } from "./cost-model.js";

/** Those that load code, at once or on demand. */
function importsOf(file) {
  const text = readFileSync(file, "utf8").replace(/^(?:import|export) type [^;]*;/gm, "");
  return Array.from(text.matchAll(/(?:from |import\()"(\.[^"]*)\.js"/g), ([, path]) =>
    resolve(dirname(file), `${path}.ts`),
  );
}

test("the hash of the cost model takes in every file that the cost worker can load", () => {
  const loaded = dependencyOrder([resolve("api/studies/sweep/workers/cost-worker.ts")], importsOf);
  expect(loaded).toContain(resolve("api/studies/sweep/point-cost.ts"));
  expect(loaded).toContain(resolve("api/inputs/modules/module-file.ts"));
  const hashed = new Set(costModelFiles());
  expect(loaded.filter((file) => !hashed.has(file))).toEqual([]);
});
