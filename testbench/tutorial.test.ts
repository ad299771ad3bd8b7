import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { scratchFolder } from "../api/cli/test-support/sbm.js";
import { followPage } from "./test-support/follow-page.js";
import { needProgram } from "./test-support/needs.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const page = readFileSync(`${root}docs/guide/change-a-module.md`, "utf8");

test.each(readdirSync(`${root}examples/tutorial`))("the tutorial shows %s as it is", (name) => {
  expect(page).toContain(`\`\`\`${name.slice(-2)}\n${readFileSync(`${root}examples/tutorial/${name}`, "utf8")}\`\`\``);
});

test.each(["bench", "wave", "swap"])("the tutorial shows what %s.js prints", (name) => {
  const file = `examples/tutorial/${name}.js`;
  const printed = execFileSync(process.execPath, [file], { cwd: root, encoding: "utf8" });
  expect(page).toContain(`$ node ${file}\n${printed}\`\`\``);
});

test("the tutorial shows what its sweep prints", () => {
  const [, command, shown] = /\$ npx sbm (sweep .*?[^\\])\n(.*?)```/s.exec(page);
  const words = command.split(/[\s\\]+/);
  expect(execFileSync(process.execPath, ["dist/api/cli/main.js", ...words], { cwd: root, encoding: "utf8" })).toBe(
    shown,
  );
});

const folder = scratchFolder();

test("the tutorial takes a Verilog wall through bench, proof and export", async (context) => {
  for (const program of ["yosys", "iverilog", "make"]) needProgram(context, program);
  cpSync(`${root}examples/tutorial`, `${folder}/examples/tutorial`, { recursive: true });
  await followPage(page.slice(page.indexOf("\n## 6. ")), folder);
});
