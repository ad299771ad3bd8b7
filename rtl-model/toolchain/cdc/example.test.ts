import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../../api/cli/test-support/sbm.js";

test("the manual shows the example of two clocks, and what it prints", () => {
  const [page, file] = ["docs/reference/clocks-and-resets.md", "examples/two-clocks.mjs"];
  const read = (path) => readFileSync(join(ROOT, path), "utf8");
  expect(read(page)).toContain(read(file));
  expect(read(page)).toContain(
    `$ node ${file}\n${execFileSync(process.execPath, [file], { cwd: ROOT, encoding: "utf8" })}`,
  );
});
