import { once } from "node:events";
import { readdirSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HEXAGON, ROOT, runSbm, scratchFolder, startSbm } from "../test-support/sbm.js";

const DEVICE = readFileSync(join(ROOT, "api/test-support/stored/device-1.json"), "utf8");
const folder = scratchFolder({
  "hexagon.clq": HEXAGON,
  "part.json": DEVICE,
  "board.json": '{ "version": 1, "spins": 16, "pr": 2, "pb": 2, "device": "part.json" }',
});
const empty = scratchFolder();

test.for(["solve hexagon.clq", "verify published", "sweep --vary pc=4"])(
  "%s does not write over the design's device file",
  async (command) => {
    const { status, stderr } = await runSbm(folder, `${command} --design board.json --out part.json`.split(" "));
    expect([status, stderr]).toEqual([2, expect.stringContaining("also uses that file")]);
    expect(readFileSync(join(folder, "part.json"), "utf8")).toBe(DEVICE);
  },
);

test("Ctrl-C in the middle of a long file leaves nothing behind", async () => {
  const watcher = watch(empty);
  const { child, ended } = startSbm(empty, ["graph", "--demo", "--correlations", "matrix.csv.gz"]);
  // Checking the path makes a draft too, but writes nothing to it.
  while ((await once(watcher, "change"))[0] !== "change");
  watcher.close();
  child.kill("SIGINT");
  expect([(await ended).signal, readdirSync(empty)]).toEqual(["SIGINT", []]);
});
