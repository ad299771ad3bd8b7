import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { subset } from "semver";
import { expect, test } from "vitest";
import { ROOT } from "./cli/test-support/sbm.js";

const read = (...path) => JSON.parse(readFileSync(join(ROOT, ...path), "utf8"));
const { engines } = read("package.json");
const { "": root, ...locked } = read("package-lock.json").packages;

test("every Node that the package admits is admitted by all that it needs to run", () => {
  // Those built for other systems are not installed, and only the lockfile speaks for them.
  const ranges = Object.entries(locked)
    .filter(([, { dev }]) => !dev)
    .map(([path, entry]) => [path, existsSync(join(ROOT, path)) ? read(path, "package.json") : entry])
    .map(([path, manifest]) => [path, manifest.engines?.node ?? "*"]);
  expect(ranges.map(([path]) => path)).toContain("node_modules/yargs");
  expect(ranges.filter(([, range]) => !subset(engines.node, range))).toEqual([]);
  expect(root.engines).toEqual(engines);
});
