/** What the page is drawn from: a report of `verify()`, or the JSON of `sbm verify`, which has a little more. */
import type { MutantProof } from "../../../testbench/formal/equivalence/mutants.js";
import type { Mutant } from "../../../testbench/mutation/mutate.js";
import type { VerifyChoice, VerifyReport } from "../../../testbench/verify.js";

/** The flags that `verify()` has no options for. */
export interface CommandChoice extends VerifyChoice {
  readonly cosim?: string;
  readonly prove?: boolean;
  readonly cover?: readonly string[];
  readonly min?: Readonly<Record<string, unknown>>;
  readonly minBy?: string;
}

export interface VerifyResult extends Omit<VerifyReport, "ok"> {
  readonly choice: CommandChoice;
  readonly coverage: VerifyReport["coverage"] & { readonly shortfalls?: readonly string[] };
}

export type Survivor = Mutant & { readonly proof?: MutantProof };

export function isVerifyResult(result: unknown): result is VerifyReport {
  return typeof result === "object" && result !== null && "benches" in result && "choice" in result;
}
