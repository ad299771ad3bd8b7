import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { expect, test } from "vitest";
import { COMMANDS } from "./program.js";
import { commandReference } from "./test-support/reference-page.js";
import { ROOT } from "./test-support/sbm.js";

const PAGE = join(ROOT, "docs/reference/command-line.md");
const MARK = "<!-- The rest is generated from api/cli by `npx vitest run api/cli/reference-page.test.ts --update`. -->";
const [introduction] = readFileSync(PAGE, "utf8").split(MARK);

test("the manual's list of commands and options is current", async () => {
  const page = await format(`${introduction}${MARK}\n\n${commandReference(COMMANDS)}`, { parser: "markdown" });
  await expect(page).toMatchFileSnapshot(PAGE);
});

test("the table above that list has every command", () => {
  const listed = [...introduction.matchAll(/^\| \[`(\w+)`\]/gm)].map(([, name]) => name);
  expect(listed).toEqual(COMMANDS.map(({ command }) => String(command).split(" ")[0]));
});
