/** qbsolv: `p qubo TOPOLOGY BOUND DIAGONALS COUPLERS`, then `i j weight` with nodes below the bound, each line one term. */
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
  const nodes = new NumberedNodes(scanner, size, options, 0, sparseNumbers(source, size));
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

/**
 * The numbers in use, where only they are variables: each has its diagonal line, as the format asks, or most numbers
 * are unused. Files that leave out the zeros of a matrix, as Beasley's do, keep a variable that has no term.
 */
function sparseNumbers(source: TextFile, bound: number): number[] | undefined {
  const scanner = new LineScanner(source);
  const [used, declared] = [new Set<number>(), new Set<number>()];
  for (scanner.next(); scanner.next();) {
    const [i, j] = [scanner.number(0), scanner.number(1)];
    for (const node of [i, j]) if (Number.isInteger(node) && node >= 0 && node < bound) used.add(node);
    if (i === j) declared.add(i);
  }
  const isSparse = used.size > 0 && used.size < bound && (declared.size === used.size || 2 * used.size < bound);
  return isSparse ? [...used].sort((a, b) => a - b) : undefined;
}
