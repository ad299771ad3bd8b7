import { show } from "../../rtl-model/support/basics/wording.js";
import {
  checkBoolean,
  checkCallbacks,
  checkChoice,
  checkCount,
  checkOptionKeys,
  checkTimeout,
} from "../../rtl-model/support/checks.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { type SolverName, SOLVERS } from "./engine/solvers.js";
import type { Property } from "./results.js";

export interface ProofOptions {
  /** The cycles to search from power-up, and the longest induction. Default: 20 more than the latency lined up. */
  readonly depth?: number;
  /** Seconds for each module. Default: 60. */
  readonly timeout?: number;
  /** Whether each cover point must be reached too. Default: false. */
  readonly covers?: boolean;
  /** Only the properties whose `module: name` holds one of these texts. */
  readonly only?: readonly string[];
  /** When reset may come: in `any` cycle, the default, or at the `start` alone. */
  readonly reset?: "any" | "start";
  /** Default: `abc` if it is installed. */
  readonly solver?: SolverName;
  readonly signal?: AbortSignal;
  /** Gets each property as soon as its module is done. */
  readonly onProperty?: (property: Property) => void;
}

export const DEFAULT_DEPTH = 20;
export const DEFAULT_TIMEOUT = 60;
export const MAX_DEPTH = 10_000;

const KEYS = ["depth", "timeout", "covers", "only", "reset", "solver", "signal", "onProperty"];

/** `owner` is the function that takes them, with its further keys. */
export function checkProofOptions(owner: string, options: ProofOptions, further: readonly string[]): void {
  checkOptionKeys(owner, options, [...KEYS, ...further]);
  const { depth, timeout = DEFAULT_TIMEOUT, covers = false, only = [], reset, solver, signal, onProperty } = options;
  if (depth !== undefined) checkCount("depth", depth, 1, MAX_DEPTH);
  checkTimeout(timeout);
  checkBoolean("covers", covers);
  if (!Array.isArray(only) || only.some((text) => typeof text !== "string")) {
    throw new InputError(`only must be a list of strings, not ${show(only)}`);
  }
  if (reset !== undefined) checkChoice("reset", reset, ["any", "start"]);
  if (solver !== undefined) checkChoice("solver", solver, SOLVERS);
  checkCallbacks({ onProperty }, signal);
}
