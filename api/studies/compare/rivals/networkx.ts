import type { Graph } from "../../../inputs/problems/graph.js";
import { findNetworkx, runPython } from "./python.js";
import { type Attempt, deadlineMs, type OpenRival, type RivalSettings } from "./rival.js";

/** The routine recurses once a node, so it gets a thread with a deep stack, which is left behind at the limit. */
const SCRIPT = `
import json, os, threading, time
import networkx
from networkx.algorithms.approximation import maximum_independent_set

limit, later_neighbors = json.load(sys.stdin)
graph = networkx.empty_graph(len(later_neighbors))
graph.add_edges_from((u, v) for u, later in enumerate(later_neighbors) for v in later)
sys.setrecursionlimit(1000 + 10 * len(graph))
threading.stack_size(2 ** 27)
answers = []

def solve():
    started = time.perf_counter()
    nodes = maximum_independent_set(graph)
    answers.append({"nodes": list(nodes), "wallMs": 1000 * (time.perf_counter() - started)})

thread = threading.Thread(target=solve, daemon=True)
thread.start()
thread.join(limit)
if not thread.is_alive() and not answers:
    sys.exit(1)
print("\\n" + json.dumps(answers[0] if answers else None), flush=True)
os._exit(0)
`;

/** Building the graph in Python is not timed, and must not be taken for a hang. */
const BUILDING_MS = { start: 30_000, perEdge: 0.02 };
const ABSENT = "no Python on the PATH has networkx; install it, or name a Python that has it with --python";

function skipped(reason: string): Attempt {
  return { nodes: null, status: "skipped", reason, wallMs: null };
}

export async function openNetworkx({ python: given, timeLimit, signal }: RivalSettings): Promise<OpenRival> {
  const found = await findNetworkx(given, signal);
  if (!found) return { method: `skipped: ${ABSENT}`, solve: () => Promise.resolve(skipped(ABSENT)) };
  const { python, version } = found;
  let tooLarge = Infinity;
  return {
    method: `approximation.maximum_independent_set of version ${version}, run by ${python}; up to ${timeLimit} s a graph`,
    async solve({ graph, inSeries }) {
      if (inSeries && graph.size >= tooLarge) return skipped(`it ran out of time on a graph of ${tooLarge} nodes`);
      const input = JSON.stringify([timeLimit, laterNeighbors(graph)]);
      const timeoutMs = deadlineMs(timeLimit) + BUILDING_MS.start + Math.ceil(BUILDING_MS.perEdge * graph.edges);
      const run = await runPython(python, SCRIPT, { input, timeoutMs, signal });
      if ("failure" in run && !run.timedOut) return skipped(`Python failed: ${run.failure}`);
      const answer = "output" in run ? answerIn(run.output) : null;
      if (answer) return { ...answer, status: "done" };
      if (inSeries) tooLarge = graph.size;
      return { nodes: null, status: "time limit", wallMs: 1000 * timeLimit };
    },
  };
}

/** The last line, since a Python's start-up files may print too. */
function answerIn(output: string): Pick<Attempt, "nodes" | "wallMs"> | null {
  return JSON.parse(output.trim().split("\n").pop()!) as ReturnType<typeof answerIn>;
}

function laterNeighbors(graph: Graph): number[][] {
  return graph.labels.map((_, node) => {
    const later: number[] = [];
    graph.forEachNeighbor(node, (neighbor) => neighbor > node && later.push(neighbor));
    return later;
  });
}
