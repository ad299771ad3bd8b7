/** The two that run on the calling thread. Their times include making neighbour lists from the bit matrix. */
import { setImmediate } from "node:timers/promises";
import { minimumDegreeSet } from "../../../solving/heuristics/sets/greedy.js";
import { neighborLists } from "../../../solving/heuristics/sets/neighbors.js";
import { SwapSearch } from "../../../solving/heuristics/sets/swap-search.js";
import { SeededRandom } from "../../../inputs/market/random.js";
import type { Attempt, Contest, OpenRival, RivalSettings } from "./rival.js";
import { warmUpGraph } from "./warm-up.js";

const WARM_UP = { nodes: 200, greedySolves: 50, searchTime: 0.1 };
const YIELD_MS = 20;

export function openGreedy(): OpenRival {
  const graph = warmUpGraph(WARM_UP.nodes);
  for (let solves = 0; solves < WARM_UP.greedySolves; solves++) minimumDegreeSet(neighborLists(graph));
  return {
    method: "takes a node of least degree, removes its neighbours, and repeats",
    solve({ graph }) {
      const started = performance.now();
      const nodes = minimumDegreeSet(neighborLists(graph));
      return Promise.resolve({ nodes, status: "done", wallMs: performance.now() - started });
    },
  };
}

export async function openLocalSearch(settings: RivalSettings): Promise<OpenRival> {
  const warmUp = { graph: warmUpGraph(WARM_UP.nodes), sbmSize: null };
  await search(warmUp, { ...settings, searchTime: WARM_UP.searchTime });
  return {
    method: `iterated local search with (1,2)-swaps from the greedy set, for ${settings.searchTime} s a graph`,
    solve: (contest) => search(contest, settings),
  };
}

/** It is told the SBM's size only to note the time, and always uses its whole budget. */
async function search(
  { graph, sbmSize }: Omit<Contest, "inSeries">,
  { seed, searchTime, signal }: RivalSettings,
): Promise<Attempt> {
  const started = performance.now();
  const neighbors = neighborLists(graph);
  const swaps = new SwapSearch(graph, neighbors, minimumDegreeSet(neighbors), new SeededRandom(seed));
  let nodes: readonly number[] = [];
  let [bestAtMs, yieldedAtMs] = [0, 0];
  let matchedSbmAtMs: number | null = null;
  for (;;) {
    const wallMs = performance.now() - started;
    if (swaps.best !== nodes) [nodes, bestAtMs] = [swaps.best, wallMs];
    if (nodes.length >= (sbmSize ?? Infinity)) matchedSbmAtMs ??= wallMs;
    if (wallMs >= 1000 * searchTime) return { nodes, status: "done", wallMs, bestAtMs, matchedSbmAtMs };
    if (wallMs - yieldedAtMs > YIELD_MS) {
      yieldedAtMs = wallMs;
      await setImmediate(undefined, { signal });
    }
    swaps.round();
  }
}
