/** qbsolv: `p qubo TOPOLOGY NODES DIAGONALS COUPLERS`, then `i j weight` from 0, each line one term. */
import type { TextFile } from "../../decode-text.js";
import type { Listing, ReadOptions } from "../listing.js";
import { LineScanner } from "../text/line-scanner.js";
import { NumberedNodes } from "../text/numbered-nodes.js";

export function looksLikeQbsolv(source: TextFile): boolean {
  const scanner = new LineScanner(source);
  return scanner.next() && /^p\s+qubo\b/i.test(scanner.content);
}

export function readQbsolv(source: TextFile, options: ReadOptions): Listing {
  const scanner = new LineScanner(source);
  if (!scanner.next() || !/^p\s+qubo\s+\S+\s+\d+\s+\d+\s+\d+$/i.test(scanner.content)) {
    throw scanner.expected('the program line "p qubo 0 NODES DIAGONALS COUPLERS"');
  }
  const [size, diagonals, couplers] = [3, 4, 5].map((field) => scanner.number(field));
  const nodes = new NumberedNodes(scanner, size, options, 0);
  while (scanner.next()) {
    if (scanner.width !== 3) throw scanner.expected('an entry "I J WEIGHT"');
    nodes.addLine(0);
  }
  const { labels, entries } = nodes;
  const onDiagonal = entries.diagonalOrigins().length;
  nodes.checkLineCount(couplers, "coupler", entries.length - onDiagonal);
  nodes.checkLineCount(diagonals, "diagonal line", onDiagonal);
  const hint = "minimised, as qbsolv does; Beasley's bqp instances need --maximize";
  return { labels, entries, meaning: "terms", kind: "qubo", kinds: ["qubo"], goalHint: hint };
}
