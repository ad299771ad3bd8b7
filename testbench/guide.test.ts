import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, scratchFolder } from "../api/cli/test-support/sbm.js";
import { followBlocks, programsNeeded, setUpProject, shows } from "./test-support/follow-page.js";
import { filesUnder, parsePage } from "./test-support/manual.js";
import { needProgram } from "./test-support/needs.js";

const ENTRY = "docs/README.md";
const GUIDE = filesUnder("docs/guide");
const read = (path: string) => readFileSync(join(ROOT, path), "utf8");
const projects = scratchFolder();

describe.each(["README.md", ENTRY, ...GUIDE])("%s", (path) => {
  const place = { page: join(ROOT, path), folder: join(projects, path.replaceAll("/", "-")) };
  const parts = read(path).split(/^(?=## )/m);
  beforeAll(() => setUpProject(place.folder));

  for (const part of parts.filter((text) => text.includes("```"))) {
    test(/^#+ (.*)/.exec(part)[1], async (context) => {
      for (const program of [parts[0], part].flatMap(programsNeeded)) needProgram(context, program);
      await followBlocks(part, place);
    });
  }
});

test("output must be all that a page shows, in order, but for what … stands for", () => {
  const printed = "a 1.5\nb\nc\n";
  const matching = [printed, "a …\n…\nc\n", "…\nb\n…\n", "a …5\nb\n…\nc\n"];
  const others = ["a 1.5\nb\n", "a 1x5\n…\n", "…\nc\n…\nb\n", "a …\nc\n", "…\n1.5\n…\n"];
  expect([...matching, ...others].filter((shown) => shows(shown, printed))).toEqual(matching);
});

test("the guide has under 12,000 words, code included", () => {
  expect(GUIDE.flatMap((path) => read(path).match(/\S+/g)).length).toBeLessThan(12_000);
});

test("the manual's entry page lists every page", async () => {
  const { links } = await parsePage(ENTRY, read(ENTRY));
  const unlisted = filesUnder("docs").filter(
    (path) => path.endsWith(".md") && !links.some(({ file }) => file === path),
  );
  expect(unlisted).toEqual([]);
});
