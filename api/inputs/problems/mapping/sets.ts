import type { Algorithm } from "../../../../rtl-model/spec/design/algorithms.js";
import type { Graph } from "../graph.js";
import type { IsingMapping } from "../problem.js";
import { setSettings } from "./settings.js";

/** With A = `ratio` and B = 1: J_ij = −A/4 on a conflict, and h_i = A·degree_i/4 − B/2. */
export function setMapping(conflicts: Graph, ratio: number, algorithm: Algorithm): IsingMapping {
  const { size } = conflicts;
  const couplings = new Float32Array(size * size);
  const fields = new Float32Array(size);
  for (let node = 0; node < size; node++) {
    let degree = 0;
    conflicts.forEachNeighbor(node, (neighbor) => {
      couplings[node * size + neighbor] = -ratio / 4;
      degree++;
    });
    fields[node] = (ratio * degree) / 4 - 1 / 2;
  }
  const coefficients = { size, couplings, fields };
  return { ...coefficients, ...setSettings(coefficients, algorithm) };
}
