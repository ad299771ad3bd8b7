/** Multiplies an entry of a table by its index. Files in the shared folder record each attempt, or make it fail or wait. */
import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { threadId } from "node:worker_threads";

export default ({ folder, table }) =>
  async (item, signal) => {
    appendFileSync(join(folder, "attempts"), `${item}\n`);
    if (existsSync(join(folder, "threads"))) appendFileSync(join(folder, "threads"), `${threadId}\n`);
    if (existsSync(join(folder, `fail-${item}`))) throw Object.assign(new Error(`no ${item}`), { name: "OddError" });
    while (existsSync(join(folder, `hold-${item}`))) await setTimeout(20, undefined, { signal });
    return { product: table[item] * item, text: "line\nbreak \u2028 é", dropped: undefined };
  };
