/** The two studies of a sweep. */
import type { PointCost, PointSetup } from "../../../reports/sweep/result.js";
import { problemToData } from "../../inputs/problems/data.js";
import type { Problem } from "../../inputs/problems/problem.js";
import type { Engine } from "../../solving/solver/engines.js";
import { workerCount } from "../../solving/solver/options.js";
import type { StudyOptions } from "../runner/options.js";
import { runStudy } from "../runner/run-study.js";
import type { Refusal } from "./grid/setup.js";
import type { SharedInput, Solved, SolveItem } from "./workers/solve-worker.js";

/** Starting a thread takes about as long as this many estimates. */
const ESTIMATES_PER_THREAD = 100;

/** These change when the bits arrive, never what they are. */
const TIMING_ONLY_KEYS = ["clockMHz", "device", "pcieGeneration", "pcieLanes", "maxPayload", "maxReadRequest", "tags"];

export function estimateAll(
  setups: readonly PointSetup[],
  identity: object,
  options: StudyOptions,
): Promise<(PointCost | Refusal)[]> {
  const worker = new URL("./workers/cost-worker.js", import.meta.url);
  const items = setups.map(({ design, host, size, parameters }) => ({ design, host, size, parameters }));
  // Estimating keeps V8's compiler and collector busy on a core of their own.
  const wanted = Math.max(1, workerCount(options.workers) - Number(options.workers === undefined));
  const workers = Math.min(wanted, Math.ceil(items.length / ESTIMATES_PER_THREAD) || 1);
  return runStudy({ name: "sweep", worker, shared: {}, items, identity }, { ...options, workers });
}

/** Points that must give the same bits share one solution. */
export async function solveAll(
  setups: readonly PointSetup[],
  { problem, engine }: { readonly problem: Problem; readonly engine: Engine },
  identity: object,
  options: StudyOptions,
): Promise<(Solved | Refusal)[]> {
  const items: SolveItem[] = [];
  const itemByBits = new Map<string, number>();
  const places = setups.map(({ design, parameters }) => {
    const bits = JSON.stringify({ design, parameters }, (key, value) =>
      TIMING_ONLY_KEYS.includes(key) ? null : value,
    );
    if (!itemByBits.has(bits)) itemByBits.set(bits, items.push({ design, parameters }) - 1);
    return itemByBits.get(bits)!;
  });
  const worker = new URL("./workers/solve-worker.js", import.meta.url);
  const shared: SharedInput = { problem: problemToData(problem), engine };
  const solved = await runStudy<Solved | Refusal>({ name: "sweep", worker, shared, items, identity }, options);
  return places.map((place) => solved[place]);
}
