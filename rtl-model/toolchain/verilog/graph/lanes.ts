import { type Graph, graphsUnder } from "./graph.js";

export function findLanes(top: Graph): void {
  for (const store of [...graphsUnder(top)].flatMap(({ memories }) => memories)) {
    const fits = (width: number): boolean =>
      store.width % width === 0 &&
      store.writes.every(({ enable }) => enable.every((bit, k) => k % width === 0 || bit === enable[k - 1]));
    let width = store.width;
    while (!fits(width)) width--;
    store.lanes = store.width / width;
  }
}
