import { inGroups } from "../../rtl-model/support/basics/lists.js";
import { show } from "../../rtl-model/support/basics/wording.js";
import { checkCount } from "../../rtl-model/support/checks.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { append } from "../../rtl-model/toolchain/netlist/graph.js";
import type { Netlist, Scope } from "../../rtl-model/toolchain/netlist/netlist.js";
import { Random } from "../kit/random.js";
import type { Bench } from "../runner/bench.js";
import type { Session } from "../runner/session.js";
import type { Catch } from "./campaign.js";
import { cardCampaign, isInStandIn } from "./card-campaign.js";
import { explanationOf } from "./explanations.js";
import { type Fault, type FaultKind, faultsOf } from "./faults.js";
import { closesLoop } from "./plant.js";
import type { WorkerSetup } from "./worker.js";

export interface FaultChoice {
  /** Text that a fault's id must hold. */
  readonly fault?: string;
  /** How many to draw, by the seed. */
  readonly sample?: number;
}

export interface CardFaultChoice extends FaultChoice {
  /** Plants faults in the stock modules too, where there are stand-ins. */
  readonly allFaults?: boolean;
}

interface CampaignOptions {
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

/** In the order of the source. With `onlyUsers`, none in a stock module. */
export function drawFaults(
  netlist: Netlist,
  isUsers: (scope: Scope) => boolean,
  seed: number,
  { fault: text = "", sample }: FaultChoice,
  onlyUsers = false,
): Fault[] {
  if (sample !== undefined) checkCount("sample", sample, 1, Number.MAX_SAFE_INTEGER);
  const all = [...faultsOf(netlist, isUsers).values()].filter(
    (fault) => (fault.isUsers || !onlyUsers) && fault.id.includes(text) && !closesLoop(netlist, fault),
  );
  if (all.length === 0) {
    const where = onlyUsers ? "your modules" : netlist.top.moduleName;
    throw new InputError(
      text ? `no fault matches ${show(text)} in ${where}` : `there is no place for a fault in ${where}`,
    );
  }
  const drawn = new Set(new Random(seed, "faults").shuffled(all).slice(0, sample));
  return all.filter((fault) => drawn.has(fault));
}

/** The faults of the design's card, or if it has stand-ins, of those. */
export function chooseFaults({ cardNetlist, seed, replace }: Session, choice: CardFaultChoice = {}): Fault[] {
  return drawFaults(cardNetlist, isInStandIn, seed, choice, Object.keys(replace).length > 0 && !choice.allFaults);
}

export function mutantOf({ id, kind, source }: Fault, caughtBy?: Catch, explanation?: string): Mutant {
  return {
    id,
    kind,
    source: String(source),
    caughtBy: caughtBy ?? null,
    explanation: (!caughtBy && explanation) || null,
  };
}

function batchesOf(faults: readonly Fault[]): string[][] {
  const byModule = new Map<string, string[]>();
  for (const { module, id } of faults) append(byModule, module, id);
  return [...byModule.values()].flatMap((ids) => inGroups(ids, BATCH_SIZE));
}

/** Plants each fault in turn. The benches must pass without one. */
export async function mutateCard(
  session: Session,
  benches: readonly Bench[],
  faults: readonly Fault[],
  { workers = 1, onProgress }: CampaignOptions = {},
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
    const { Piscina } = await import("piscina");
    const pool = new Piscina({ filename, workerData, minThreads: threads, maxThreads: threads });
    await Promise.all(batches.map(async (ids) => record(ids, await pool.run(ids)))).finally(() => pool.destroy());
  } else {
    const campaign = await cardCampaign(session, benches);
    for (const ids of batches) record(ids, await campaign.judge(ids));
  }
  // A user's module may have a stock module's names, but the reasons are about the stock logic.
  return faults.map((fault) =>
    mutantOf(fault, catches.get(fault.id), fault.isUsers ? undefined : explanationOf(fault.id, session.design)),
  );
}
