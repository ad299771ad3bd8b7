/** The README and the pages under docs/, with their links and headings. Paths are relative to the repository. */
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import type { ParserOptions } from "prettier";
import { parsers } from "prettier/plugins/markdown";
import { ROOT } from "../../api/cli/test-support/sbm.js";

export interface Link {
  /** The page and line that hold it, and the link as written. */
  readonly where: string;
  readonly file: string;
  readonly anchor?: string;
}

export interface Page {
  readonly anchors: ReadonlySet<string>;
  /** Those without a scheme, images among them. */
  readonly links: readonly Link[];
}

interface MarkdownNode {
  type: string;
  value?: string;
  url?: string;
  children?: MarkdownNode[];
  position: { start: { line: number } };
}

const descendants = (node: MarkdownNode): MarkdownNode[] => [node, ...(node.children ?? []).flatMap(descendants)];

export const filesUnder = (folder: string): string[] =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) =>
    posix.join(folder, name.replaceAll("\\", "/")),
  );

/** GitHub's rule: lower case, no punctuation, hyphens for spaces, and -1, -2, … after a repeated heading. */
function anchorsOf(headings: MarkdownNode[]): Set<string> {
  const anchors = new Set<string>();
  for (const heading of headings) {
    const slug = descendants(heading)
      .map(({ value }) => value ?? "")
      .join("")
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{Nd}\p{Pc} -]/gu, "")
      .replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) {
      anchor = `${slug}-${repeat}`;
    }
    anchors.add(anchor);
  }
  return anchors;
}

export async function parsePage(path: string, text: string): Promise<Page> {
  const nodes = descendants(await parsers.markdown.parse(text, {} as ParserOptions));
  const links = nodes.flatMap(({ url, position }) => {
    if (url === undefined || /^[a-z]+:/.test(url)) {
      return [];
    }
    const [target, anchor] = url.split("#").map(decodeURIComponent);
    const file = target === "" ? path : posix.join(posix.dirname(path), target);
    return [{ where: `${path}:${position.start.line}: ${url}`, file, anchor }];
  });
  return { anchors: anchorsOf(nodes.filter(({ type }) => type === "heading")), links };
}

export async function readManual(): Promise<Map<string, Page>> {
  const pages = new Map<string, Page>();
  for (const path of ["README.md", ...filesUnder("docs").filter((name) => name.endsWith(".md"))]) {
    pages.set(path, await parsePage(path, readFileSync(join(ROOT, path), "utf8")));
  }
  return pages;
}
