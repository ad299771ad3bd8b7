import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));
const page = readFileSync(`${root}docs/tutorial.md`, "utf8");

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
