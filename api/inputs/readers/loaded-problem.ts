import type { Input } from "../../../reports/command/rerun.js";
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
  /** What was read and how, from which a report writes its command. */
  readonly input?: Input;
}

/** Keeps those of a reader's options that were given and are data. */
export function inputOf(files: readonly string[], options: object): Input {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && typeof value !== "function");
  return { files, options: Object.fromEntries(given) };
}
