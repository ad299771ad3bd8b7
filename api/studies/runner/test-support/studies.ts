import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";

const BUILT = new URL("../../../../dist/api/studies/runner/run-study.js", import.meta.url).href;
const worker = new URL("./worker.mjs", import.meta.url);

/** From the build, since threads and Slurm's tasks cannot load TypeScript. */
export const { runStudy } = (await import(BUILT)) as typeof import("../run-study.js");

export const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 120_000, interval: 25 });

/** A study of `count` items in a new folder, with the means to steer and watch it. */
export function testStudy(parent: string, count: number, folderName = "study-") {
  const folder = mkdtempSync(join(parent, folderName));
  const items = [...Array(count).keys()];
  const table = Float64Array.from(items, (item) => item + 0.5);
  const read = (name: string) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : "");
  const checkpoint = join(folder, "saved");
  return {
    folder,
    checkpoint,
    study: { name: "test", worker, shared: { folder, table }, items },
    expected: items.map((item) => ({ product: (item + 0.5) * item, text: "line\nbreak \u2028 é" })),
    mark: (name: string) => writeFileSync(join(folder, name), ""),
    unmark: (...names: string[]) => names.forEach((name) => rmSync(join(folder, name))),
    attempts: () =>
      read("attempts")
        .split("\n")
        .filter(Boolean)
        .map(Number)
        .sort((a, b) => a - b),
    /** How many did items since `mark("threads")`. */
    threads: () => new Set(read("threads").trim().split("\n")).size,
    savedCount: () => read("saved").split('\n{"item"').length - 1,
    /** The same study with its checkpoint, in a process of its own. */
    start(options: object) {
      const program = `
        const [built, worker, folder, table, options] = JSON.parse(process.argv[1]);
        const { runStudy } = await import(built);
        const study = { name: "test", worker: new URL(worker), shared: { folder, table: Float64Array.from(table) } };
        await runStudy({ ...study, items: [...table.keys()] }, options);`;
      const inputs = JSON.stringify([BUILT, worker, folder, [...table], { checkpoint, ...options }]);
      const child = spawn(process.execPath, ["--input-type=module", "-e", program, inputs], { stdio: "inherit" });
      return { child, ended: new Promise((resolve) => child.on("close", resolve)) };
    },
  };
}
