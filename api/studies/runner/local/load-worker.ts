import type { ReplaceOption } from "../../../inputs/modules/replace.js";
import type { StudyWorker } from "../study.js";

/** Does one item, and gives its result as JSON text. */
export type DoItem = (item: unknown, signal?: AbortSignal) => Promise<string>;

export async function loadWorker(href: string, shared: unknown, modules?: ReplaceOption): Promise<DoItem> {
  const module = (await import(href)) as { default: StudyWorker<unknown, unknown, unknown> };
  const work = module.default(shared, modules);
  return async (item, signal) => JSON.stringify((await work(item, signal)) ?? null);
}
