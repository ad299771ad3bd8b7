import type { Fallback } from "../../../../reports/portfolio/result.js";
import type { Selection } from "./month-worker.js";

/** Why no stock was chosen, if none was. */
export function fallbackOf(selection: Selection | undefined): Fallback | undefined {
  if (selection === undefined) return "no eligible stock";
  if (selection.validRuns === 0) return "no valid run";
  return selection.chosen.length === 0 ? "only empty sets" : undefined;
}
