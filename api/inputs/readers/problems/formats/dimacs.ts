/** The DIMACS graph format: `p edge NODES EDGES`, then `e U V` for each edge, with nodes counted from 1. */
import { InputError } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import type { Listing, ReadOptions } from "../listing.js";
import { LineScanner } from "../text/line-scanner.js";
import { NumberedNodes } from "../text/numbered-nodes.js";
import { applyLabelComments } from "./dimacs-labels.js";

const PROBLEM_LINE = 'the problem line "p edge NODES EDGES"';

interface DimacsHeader {
  readonly nodes: NumberedNodes;
  readonly declaredEdges: number;
}

/** Several edge lines are enough, so that a graph without its problem line is told what it lacks. */
export function looksLikeDimacs(source: TextFile): boolean {
  const scanner = new LineScanner(source);
  if (!scanner.next()) return false;
  if (/^p\s+(?:edges?|col|clq)\b/i.test(scanner.content)) return true;
  do if (!/^e\s+\d+\s+\d+$/i.test(scanner.content)) break;
  while (scanner.next());
  return scanner.width === 0 || /^[ \t]*p[ \t]+(?:edges?|col|clq)[ \t]+\d/im.test(source.text.slice(0, 2 ** 16));
}

export function readDimacsHeader(scanner: LineScanner, options: ReadOptions): DimacsHeader {
  scanner.next();
  const isHeader = /^p\s+(?:edges?|col|clq)\s+\d+\s+\d+$/i.test(scanner.content);
  if (scanner.width !== 4 || !isHeader) throw scanner.expected(PROBLEM_LINE);
  return { nodes: new NumberedNodes(scanner, scanner.number(2), options), declaredEdges: scanner.number(3) };
}

/** `comments` is the text that may hold labels. */
export function dimacsListing({ nodes, declaredEdges }: DimacsHeader, comments: TextFile): Listing {
  nodes.checkEdgeCount(declaredEdges);
  const labels = applyLabelComments(comments, nodes.labels);
  const isClique = /\.clq(?:\.|$)/i.test(comments.file);
  const hint = isClique ? "a .clq file is usually a clique instance: for that, give --problem clique" : undefined;
  return { labels, entries: nodes.entries, meaning: "edges", kind: "mis", hint };
}

export function readDimacs(source: TextFile, options: ReadOptions): Listing {
  const scanner = new LineScanner(source);
  const header = readDimacsHeader(scanner, options);
  while (scanner.next()) {
    const type = scanner.field(0).toLowerCase();
    if (type !== "e" || scanner.width < 3 || scanner.width > 4) throw strayLine(scanner, type);
    header.nodes.addLine(1);
  }
  return dimacsListing(header, source);
}

function strayLine(scanner: LineScanner, type: string): InputError {
  if (type === "p") return scanner.error("a second problem line: a file holds one graph");
  if (type !== "n") return scanner.expected('an edge "e U V" between two node numbers');
  return scanner.error(`${show(scanner.content)} gives a node a weight, and weighted nodes are not supported`);
}
