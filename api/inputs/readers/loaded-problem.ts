import type { Problem } from "../problems/problem.js";
import type { FileFormat } from "./problems/format-names.js";

export interface LoadedProblem {
  readonly problem: Problem;
  readonly format: FileFormat | "synthetic";
  /** One short line on how the problem was made. */
  readonly description: string;
  /** Another problem that such a file often stands for, if the caller left the choice to the format. */
  readonly hint?: string;
  readonly warnings: string[];
}
