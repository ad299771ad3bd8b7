import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../api/cli/test-support/sbm.js";
import { filesUnder, type Link, parsePage, readManual } from "./test-support/manual.js";

const SOURCE_FOLDERS = ["rtl-model", "driver", "hal", "testbench", "reports", "api", "examples"];
const pages = await readManual();

function resolves({ file, anchor }: Link): boolean {
  const page = pages.get(file);
  if (page === undefined) {
    return !file.startsWith("../") && existsSync(join(ROOT, file));
  }
  return anchor === undefined || page.anchors.has(anchor);
}

const broken = (links: readonly Link[]) => links.filter((link) => !resolves(link)).map(({ where }) => where);

test("headings get GitHub's anchors, and code holds no links", async () => {
  const text = "# `--auto`\n## Δt, η & J's size\n## Use\n## Use\n```sh\n# [no](a.md)\n```\n![yes](../b.png#c)";
  const { anchors, links } = await parsePage("folder/page.md", text);
  expect([...anchors]).toEqual(["--auto", "δt-η--js-size", "use", "use-1"]);
  expect(links).toMatchObject([{ file: "b.png", anchor: "c" }]);
});

test("every link and image in the manual leads to a file, and to its heading", () => {
  expect(broken([...pages.values()].flatMap(({ links }) => links))).toEqual([]);
});

test("every page that the source names exists", () => {
  const sources = SOURCE_FOLDERS.flatMap(filesUnder).filter((path) => /\.(ts|m?js|py|[ch]|s?v)$/.test(path));
  const named = sources.flatMap((path) =>
    [...readFileSync(join(ROOT, path), "utf8").matchAll(/\b(docs\/[\w/-]+\.md)(?:#([\p{L}\d_-]+))?/gu)].map(
      ([text, file, anchor]) => ({ where: `${path}: ${text}`, file, anchor }),
    ),
  );
  expect(named.length).toBeGreaterThan(0);
  expect(broken(named)).toEqual([]);
});

test("every page can be reached from the README", () => {
  const reached = new Set(["README.md"]);
  for (const path of reached) {
    pages.get(path)?.links.forEach(({ file }) => reached.add(file));
  }
  expect([...pages.keys()].filter((path) => !reached.has(path))).toEqual([]);
});
