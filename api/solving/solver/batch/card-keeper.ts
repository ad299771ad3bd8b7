import { closeCard, execute, type MappedJob, openCard, type OpenCard, type Outcome } from "../card.js";
import { ownsProcess } from "../engines.js";
import type { FaultOptions } from "../faults.js";
import type { MachineSetup } from "../options.js";

/** Data that can go to another thread. */
export interface Assignment extends FaultOptions {
  readonly setup: MachineSetup;
  readonly job: MappedJob;
}

/** Runs one job at a time on cards that stay open. A batch has one design, so only the engine tells them apart. */
export function cardKeeper(): (assignment: Assignment, signal?: AbortSignal) => Promise<Outcome> {
  const cards = new Map<string, OpenCard>();
  return async ({ setup, job, inject, retries }, signal) => {
    if (ownsProcess(setup.engine)) {
      const card = await openCard(setup, signal);
      return execute(card, job, { signal, inject, retries }).finally(() => closeCard(card));
    }
    if (!cards.has(setup.engine)) cards.set(setup.engine, await openCard(setup));
    return execute(cards.get(setup.engine)!, job, { signal, inject, retries });
  };
}
