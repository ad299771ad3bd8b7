/** The two studies of a sweep. */
import type { PointCost, PointSetup } from "../../../reports/sweep/result.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { problemToData } from "../../inputs/problems/data.js";
import type { Problem } from "../../inputs/problems/problem.js";
import type { Engine } from "../../solving/solver/engines.js";
import { workerCount } from "../../solving/solver/options.js";
import type { Circuits } from "../runner/circuits.js";
import { savesResults, type StudyOptions } from "../runner/options.js";
import { runStudy } from "../runner/run-study.js";
import type { Study } from "../runner/study.js";
import { costModel, type Stamped } from "./cost-model.js";
import type { Refusal } from "./grid/setup.js";
import type { CostInput } from "./point-cost.js";
import type { SharedInput, Solved, SolveItem } from "./workers/solve-worker.js";

/** Starting a thread takes about as long as this many estimates. */
const ESTIMATES_PER_THREAD = 100;
/** With a user's modules the whole card is elaborated as well. */
const REPLACED_COST = 10;
/** A point's netlists and cells are garbage by the next one. With this much room few collections meet them alive. */
const YOUNG_HEAP_MB = 192;

/** These change when the bits arrive, never what they are. */
const TIMING_ONLY_KEYS = [
  "clockMHz",
  "dmaClockMHz",
  "device",
  "pcieGeneration",
  "pcieLanes",
  "maxPayload",
  "maxReadRequest",
  "tags",
  "jCheck",
  "jBanks",
  "ringLatencyNs",
  "ringGbps",
  "jMemory",
  "generatorLatency",
  "replicas",
];

/** What a sweep's results follow from, besides the points. */
export interface Inputs {
  readonly identity: object;
  readonly circuits: Circuits;
}

/** Where results are saved, each item with a user's modules carries the hash of their circuit. */
async function runItems<Result>(
  work: Pick<Study, "worker" | "shared" | "youngHeapMb">,
  given: readonly (Pick<PointSetup, "design" | "replace"> & object)[],
  { identity, circuits }: Inputs,
  options: StudyOptions,
): Promise<Result[]> {
  const items = [];
  for (const item of given) {
    items.push({ ...item, circuit: await circuits.hashOf(item.design, item.replace, options) });
  }
  const hashes = [...new Set(items.flatMap(({ circuit }) => circuit ?? []))];
  const named = { ...identity, circuit: hashes.length > 0 ? hashes : undefined };
  return runStudy({ name: "sweep", ...work, items, identity: named, modules: circuits.sources }, options);
}

export async function estimateAll(
  setups: readonly PointSetup[],
  shared: CostInput,
  inputs: Inputs,
  options: StudyOptions,
): Promise<(PointCost | Refusal)[]> {
  const worker = new URL("./workers/cost-worker.js", import.meta.url);
  const items = setups.map(({ design, maxClocks, host, replace, size, edges, parameters }) => ({
    design,
    ...(maxClocks && { maxClocks }),
    host,
    replace,
    size,
    edges,
    parameters,
  }));
  const workers = Math.min(
    workerCount(options.workers),
    Math.ceil(sum(items.map(({ replace }) => (replace ? REPLACED_COST : 1))) / ESTIMATES_PER_THREAD) || 1,
  );
  const work = { worker, shared, youngHeapMb: YOUNG_HEAP_MB };
  type Saved = (PointCost | Refusal) & Stamped;
  const costs = await runItems<Saved>(work, items, inputs, { ...options, workers });
  const outdated = savesResults(options) ? [...costs.keys()].filter((place) => costs[place].model !== costModel()) : [];
  if (outdated.length > 0) {
    options.onNotice?.(`estimating ${count(outdated.length, "point")} again, which another release had saved`);
    const again = outdated.map((place) => items[place]);
    const renewed = await runItems<Saved>(work, again, inputs, { workers, signal: options.signal });
    outdated.forEach((place, k) => (costs[place] = renewed[k]));
  }
  for (const cost of costs) delete cost.model;
  return costs;
}

/** Points that must give the same bits share one solution. */
export async function solveAll(
  setups: readonly PointSetup[],
  { problem, engine }: { readonly problem: Problem; readonly engine: Engine },
  inputs: Inputs,
  options: StudyOptions,
): Promise<(Solved | Refusal)[]> {
  const items: SolveItem[] = [];
  const itemByBits = new Map<string, number>();
  const places = setups.map(({ design, replace, parameters }) => {
    // A user's module may read any key.
    const bits = JSON.stringify({ design, replace, parameters }, (key, value) =>
      !replace && TIMING_ONLY_KEYS.includes(key) ? null : value,
    );
    if (!itemByBits.has(bits)) itemByBits.set(bits, items.push({ design, replace, parameters }) - 1);
    return itemByBits.get(bits)!;
  });
  const worker = new URL("./workers/solve-worker.js", import.meta.url);
  const shared: SharedInput = { problem: problemToData(problem), engine };
  const solved = await runItems<Solved | Refusal>({ worker, shared }, items, inputs, options);
  return places.map((place) => solved[place]);
}
