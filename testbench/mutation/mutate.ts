import { Piscina } from "piscina";
import { append } from "../../rtl-model/toolchain/netlist/graph.js";
import { Random } from "../kit/random.js";
import type { Bench } from "../runner/bench.js";
import type { Session } from "../runner/session.js";
import { Campaign, type Catch } from "./campaign.js";
import { explanationOf } from "./explanations.js";
import { type Fault, type FaultKind, faultsOf } from "./faults.js";
import { closesLoop } from "./plant.js";
import type { WorkerSetup } from "./worker.js";

export interface FaultChoice {
  /** Text that a fault's id must hold. */
  readonly matching?: string;
  /** How many to draw, by the seed. */
  readonly sample?: number;
}

export interface MutateOptions {
  /** More than one only for benches of the SBM's own list. The result does not depend on it. */
  readonly workers?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Mutant {
  readonly id: string;
  readonly kind: FaultKind;
  /** `file:line`. */
  readonly source: string;
  readonly caughtBy: Catch | null;
  /** Only ever for a survivor. */
  readonly explanation: string | null;
}

/** Faults in a batch share what is learnt of the benches' order; small batches spread evenly over workers. */
const BATCH_SIZE = 24;

/** The faults of the design's card, in the order of its source. */
export function chooseFaults(session: Session, { matching = "", sample }: FaultChoice = {}): Fault[] {
  const { cardNetlist, seed } = session;
  const all = [...faultsOf(cardNetlist).values()].filter(
    (fault) => fault.id.includes(matching) && !closesLoop(cardNetlist, fault),
  );
  const drawn = new Set(new Random(seed, "faults").shuffled(all).slice(0, sample));
  return all.filter((fault) => drawn.has(fault));
}

function batchesOf(faults: readonly Fault[]): string[][] {
  const byModule = new Map<string, string[]>();
  for (const { module, id } of faults) append(byModule, module, id);
  return [...byModule.values()].flatMap((ids) =>
    Array.from({ length: Math.ceil(ids.length / BATCH_SIZE) }, (_, k) =>
      ids.slice(k * BATCH_SIZE, (k + 1) * BATCH_SIZE),
    ),
  );
}

/** Plants each fault in turn. The benches must pass without one. */
export async function mutate(
  session: Session,
  benches: readonly Bench[],
  faults: readonly Fault[],
  { workers = 1, onProgress }: MutateOptions = {},
): Promise<Mutant[]> {
  const catches = new Map<string, Catch | undefined>();
  const record = (ids: readonly string[], verdicts: readonly (Catch | undefined)[]): void => {
    ids.forEach((id, k) => catches.set(id, verdicts[k]));
    onProgress?.(catches.size, faults.length);
  };
  const batches = batchesOf(faults);
  // A user's modules are functions, which cannot go to another thread.
  const threads = Object.keys(session.replace).length > 0 ? 1 : Math.min(workers, batches.length);
  if (threads > 1) {
    const workerData: WorkerSetup = {
      design: session.design,
      seed: session.seed,
      benchNames: benches.map(({ name }) => name),
    };
    const filename = new URL("./worker.js", import.meta.url).href;
    const pool = new Piscina({ filename, workerData, minThreads: threads, maxThreads: threads });
    await Promise.all(batches.map(async (ids) => record(ids, await pool.run(ids)))).finally(() => pool.destroy());
  } else {
    const campaign = await Campaign.prepare(session, benches);
    for (const ids of batches) record(ids, await campaign.judge(ids));
  }
  return faults.map(({ id, kind, source }) => {
    const caughtBy = catches.get(id) ?? null;
    return {
      id,
      kind,
      source: String(source),
      caughtBy,
      explanation: (!caughtBy && explanationOf(id, session.design)) || null,
    };
  });
}
