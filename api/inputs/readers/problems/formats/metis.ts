/** METIS: `NODES EDGES [FORMAT [WEIGHTS]]`, then one line for each node that lists its neighbours, counted from 1. */
import { InputError, locate } from "../../../../../rtl-model/support/errors.js";
import type { Entries } from "../../../problems/input/entries.js";
import { count } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import type { Listing, ReadOptions } from "../listing.js";
import { LineScanner } from "../text/line-scanner.js";
import { NumberedNodes } from "../text/numbered-nodes.js";

/** FORMAT has a digit each for node sizes, node weights and edge weights. */
export const METIS_HEADER = /^\d+\s+\d+(?:\s+0*[01]{1,3}(?:\s+\d+)?)?$/;

/** A blank line is a node without neighbours, unless the file has so many lines that the blank ones must be padding. */
export function readMetis(source: TextFile, options: ReadOptions): Listing {
  const scanner = new LineScanner(source);
  if (!scanner.next() || !METIS_HEADER.test(scanner.content)) {
    throw scanner.expected('the header "NODES EDGES [FORMAT]"');
  }
  const [size, declared, header] = [scanner.number(0), scanner.number(1), scanner.location];
  const [hasSizes, hasWeights, hasEdgeWeights] = [...scanner.field(2).padStart(3, "0").slice(-3)].map(Number);
  const leading = hasSizes + hasWeights * (scanner.number(3) || 1);
  const nodes = new NumberedNodes(scanner, size, options);
  const blanksAreNodes = !hasFilledLines(source, 1 + size);

  let node = 0;
  for (; node < size && (blanksAreNodes ? scanner.nextEvenIfBlank() : scanner.next()); node++) {
    if (scanner.width < leading) throw scanner.expected(`the weights of node ${node + 1}`);
    if ((scanner.width - leading) % (1 + hasEdgeWeights) !== 0) throw scanner.expected("a weight after each neighbour");
    for (let field = 0; field < leading; field++) scanner.weight(field);
    for (let field = leading; field < scanner.width; field += 1 + hasEdgeWeights) {
      nodes.entries.add(node, nodes.node(field), hasEdgeWeights ? scanner.weight(field + 1) : 1, scanner.line);
    }
  }
  if (scanner.next()) {
    throw scanner.error(`a line after those of the ${count(size, "node")} that line ${header.line} declares`);
  }
  // Editors drop the blank lines of isolated last nodes, so missing lines matter only if edges are missing too.
  const oneWay = firstOneWayEntry(nodes.entries, size);
  if (oneWay !== undefined && node < size) nodes.checkLineCount(size, "node", node);
  if (oneWay !== undefined) {
    const { rows, columns, origins } = nodes.entries;
    const cause = `node ${rows[oneWay] + 1} lists node ${columns[oneWay] + 1}, which does not list it in turn`;
    throw new InputError(cause, { file: source.file, line: origins[oneWay] });
  }
  const warnings = nodes.checkEdgeCount(declared);
  if (hasWeights) warnings.push(locate("ignored the weights of the nodes: each counts as 1", header));
  const kind = hasEdgeWeights ? "maxcut" : "mis";
  return { labels: nodes.labels, entries: nodes.entries, meaning: "edges", kind, warnings };
}

function hasFilledLines(source: TextFile, lines: number): boolean {
  const scanner = new LineScanner(source);
  for (let found = 0; found < lines; found++) if (!scanner.next()) return false;
  return true;
}

function firstOneWayEntry({ rows, columns, length }: Entries, size: number): number | undefined {
  const keys = Uint32Array.from({ length }, (_, at) => rows[at] * size + columns[at]).sort();
  for (let at = 0; at < length; at++) {
    const mirror = columns[at] * size + rows[at];
    let [low, high] = [0, length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (keys[middle] < mirror) low = middle + 1;
      else high = middle;
    }
    if (keys[low] !== mirror) return at;
  }
  return undefined;
}
