/** Shrinks a graph without changing what its largest independent set can be. */
import { bitsOf, common, drop, lowestNode, type NodeBits, nodesOf } from "../sets/node-bits.js";

interface Reduced {
  /** These, with any largest independent set of the kernel, make a largest one of the graph. */
  readonly taken: number[];
  readonly kernel: NodeBits;
}

export function reduce(rows: readonly NodeBits[]): Reduced {
  const kernel = bitsOf(rows.keys(), rows.length);
  const taken: number[] = [];
  for (let shrank = true; shrank;) {
    shrank = false;
    for (const node of nodesOf(kernel)) {
      const isAlone = rows[node].every((word, place) => (word & kernel[place]) === 0);
      if (isAlone) taken.push(node);
      else if (!isUnconfined(rows, kernel, node)) continue;
      drop(kernel, node);
      shrank = true;
    }
  }
  return { taken, kernel };
}

/**
 * Xiao and Nagamochi's test that some largest set avoids the node. Suppose that all hold the nodes `assumed`. An outsider
 * beside just one of those could take its place, unless one of the outsider's other neighbours is in the set as well.
 * If it has no such neighbour the supposition fails, and if it has one, that one is assumed too.
 */
function isUnconfined(rows: readonly NodeBits[], kernel: NodeBits, node: number): boolean {
  const beyond = kernel.slice();
  const besideOne = new Int32Array(kernel.length);
  for (let assumed = node; assumed >= 0;) {
    drop(beyond, assumed);
    const added = common(rows[assumed], beyond);
    for (let place = 0; place < kernel.length; place++) {
      besideOne[place] = (besideOne[place] & ~rows[assumed][place]) | added[place];
      beyond[place] &= ~added[place];
    }
    assumed = -1;
    for (const outsider of nodesOf(besideOne)) {
      const other = loneCommonNode(rows[outsider], beyond);
      if (other === "none") return true;
      if (other !== "several") assumed = other;
    }
  }
  return false;
}

function loneCommonNode(a: NodeBits, b: NodeBits): number | "none" | "several" {
  let found = -1;
  for (let place = 0; place < a.length; place++) {
    const word = a[place] & b[place];
    if (word === 0) continue;
    if (found >= 0 || (word & (word - 1)) !== 0) return "several";
    found = lowestNode(place, word);
  }
  return found < 0 ? "none" : found;
}
