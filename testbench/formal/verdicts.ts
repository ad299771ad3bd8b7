/** What a search's findings mean for a property. */
import { count } from "../../rtl-model/support/basics/wording.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Consistency } from "./engine/consistency.js";
import type { Finding } from "./engine/search.js";
import type { Property } from "./results.js";
import type { Claim, Task } from "./task.js";

export function contradiction({ module, given }: Task, lasts: number | undefined): InputError {
  const listed = given.map((check) => `\n  ${pathOf(check)} (${String(check.source)})`).join("");
  const when = lasts === undefined ? "for ever" : lasts === 0 ? "even in cycle 0" : `beyond cycle ${lasts - 1}`;
  return new InputError(`no inputs meet the assumptions of ${module} ${when}, so they would prove anything:${listed}`);
}

export function doubtOf({ given }: Task, { isLate }: Consistency, timeout: number): string {
  const premise = `it follows from ${given.map(pathOf).join(", ")}`;
  return isLate
    ? `${premise}, but the time limit of ${timeout} s ran out while checking that this can hold for ever; raise the timeout`
    : `${premise}, but no run was found that meets what is assumed for ever`;
}

/** `trigger` is what is known of an assertion's `when`. A `doubt` of the assumptions keeps anything from being proved. */
export function verdictOn(
  { kind, notes }: Claim,
  { run, never, clear }: Finding,
  trigger: Finding | undefined,
  depth: number,
  doubt: string | undefined,
): Pick<Property, "status" | "method" | "depth" | "notes"> {
  const plain = { method: null, depth: null, notes };
  if (run) return { status: kind === "cover" ? "reached" : "failed", ...plain };
  if (trigger?.never) return { status: "vacuous", ...plain, method: trigger.never };
  if (trigger && !trigger.run) {
    plain.notes = [...notes, `it was not seen to apply in the first ${count(trigger.clear, "cycle")}`];
  }
  if (!never) return { status: clear >= depth ? "bounded" : "unknown", ...plain, depth: clear };
  if (kind === "cover") return { status: "unreachable", ...plain, method: never };
  if (!doubt) return { status: "proved", ...plain, method: never };
  return { status: "unknown", ...plain, notes: [...plain.notes, doubt] };
}
