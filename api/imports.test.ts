/** ESLint holds the directions between the top folders. This holds that no loop forms below them. */
import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { ESLint } from "eslint";
import ts from "typescript";
import { expect, test } from "vitest";
import { append, itemsOnLoops } from "../rtl-model/toolchain/netlist/graph.js";

const sources = ["rtl-model", "driver", "hal", "testbench", "reports", "api"]
  .flatMap((top) => readdirSync(top, { recursive: true }).map((path) => `${top}/${path.replaceAll(sep, "/")}`))
  .filter((path) => path.endsWith(".ts") && !/\.test\.ts$|test-support/.test(path));

/** A class and the files that hold its methods' bodies must name each other, so a neighbour's types do not count. */
function importsOf(path) {
  const text = readFileSync(path, "utf8").replace(/^import type [^;]*"\.\/[^/"]*";/gm, "");
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => posix.join(posix.dirname(path), fileName.replace(/\.js$/, ".ts")));
}

/** The two entries of one folder that hold these files. */
function siblings(...paths) {
  const [a, b] = paths.map((path) => path.split("/"));
  const depth = a.findIndex((name, k) => name !== b[k]) + 1;
  return [a, b].map((names) => names.slice(0, depth).join("/"));
}

test("imports between the entries of each folder run one way", () => {
  const imports = new Map();
  for (const path of sources) for (const imported of importsOf(path)) append(imports, ...siblings(path, imported));
  expect(imports.get("hal/machine")).toContain("hal/layout");
  expect([...itemsOnLoops([...imports.keys()], (entry) => imports.get(entry) ?? [])]).toEqual([]);
});

/** The other rules need types, which take seconds to work out. */
const eslint = new ESLint({
  ruleFilter: ({ ruleId }) => ["layout/direction", "no-restricted-properties"].includes(ruleId),
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
});

test.for([
  ["rtl-model/toolchain/hdl/index.ts", "../../spec/design/design.js"],
  ["rtl-model/toolchain/hdl/index.ts", "../../circuit/index.js"],
  ["driver/device/driver.ts", "../../rtl-model/board/card/card.js"],
])("lint forbids %s to import %s", async ([filePath, target]) => {
  const [{ messages }] = await eslint.lintText(`export * from "${target}";\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(["layout/direction"]);
});

test("lint forbids a URL's pathname, which is no path where the package's folder has a space in its name", async () => {
  const [{ messages }] = await eslint.lintText("new URL(import.meta.url).pathname;\n", { filePath: "api/index.ts" });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(["no-restricted-properties"]);
});
