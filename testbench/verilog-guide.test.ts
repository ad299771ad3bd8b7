/** Does all that docs/guide/your-own-verilog.md says, in its order. */
import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, runSbm, scratchFolder } from "../api/cli/test-support/sbm.js";
import { needProgram } from "../testbench/test-support/needs.js";

const folder = scratchFolder();
const env = { XDG_CACHE_HOME: join(folder, "cache"), SBM_YOSYS: "yosys" };

async function run(line) {
  const [program, ...words] = line.split(" ");
  if (program === "cp") return copyFileSync(...words.map((name) => join(folder, name)));
  const { status, stdout, stderr } = await runSbm(folder, words, env);
  expect(status, `${line}\n${stderr}`).toBe(0);
  return stdout;
}

const steps = {
  async sh(text) {
    for (const line of text.trim().split("\n")) await run(line);
  },
  diff(text) {
    let wall = readFileSync(join(folder, "wall.sv"), "utf8");
    for (const hunk of text.trim().split("\n\n")) {
      const [before, ...after] = hunk.split("\n").map((line) => line.slice(1));
      expect(wall).toContain(before);
      wall = wall.replace(before, after.join("\n"));
    }
    writeFileSync(join(folder, "wall.sv"), wall);
  },
  async console(text) {
    const [command, ...shown] = text.split("\n");
    expect(await run(command.slice(2))).toContain(shown.join("\n"));
  },
  js(text) {
    const printed = execFileSync(process.execPath, ["--input-type=module", "-e", text], {
      cwd: ROOT,
      env: { ...process.env, ...env },
    });
    expect(String(printed)).toBe(/\/\/ (.*\n)$/.exec(text)[1]);
  },
};

test("the guide to your own Verilog works as it says", async (context) => {
  needProgram(context, "yosys");
  cpSync(join(ROOT, "examples/verilog"), join(folder, "examples/verilog"), { recursive: true });
  const page = readFileSync(join(ROOT, "docs/guide/your-own-verilog.md"), "utf8");
  for (const [, kind, text] of page.matchAll(/^```(\w+)\n([^]*?)^```/gm)) await steps[kind](text);
  expect(readFileSync(join(folder, "mine/wall.sv"), "utf8")).toBe(readFileSync(join(folder, "wall.sv"), "utf8"));
});
