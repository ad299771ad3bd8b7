/** What runs in the reader's browser. Each function is sent as its own source, so it may use nothing outside itself. */
import { copyCommands } from "./copy.js";
import { walkByKeys } from "./keys.js";
import { markPicked } from "./pick.js";
import { sortTables } from "./sort.js";
import { showTips } from "./tips.js";

export type Script = () => void;

export function scriptOf(own: readonly Script[]): string {
  return [showTips, walkByKeys, markPicked, sortTables, copyCommands, ...own]
    .map((part) => `(${part.toString()})();`)
    .join("\n");
}
