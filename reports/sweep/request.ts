import type { AlgorithmParameters } from "../../rtl-model/spec/design/algorithms.js";

/** As a value of a varied key: leave the key as it would be if it were not varied. */
export const UNCHANGED = "default";

type Settings = Readonly<Record<string, unknown>>;
type Numbers<Key extends string> = Readonly<Partial<Record<Key, number>>>;

/** The options that a sweep or a search was given, less those that its result has elsewhere and those that change no figure. */
export interface StudyRequest
  extends
    AlgorithmParameters,
    Numbers<"runs" | "steps" | "seed" | "dt" | "eta" | "penalty">,
    Numbers<"size" | "edges" | "density" | "toggleRate" | "jobs" | "intervalMs" | "rate"> {
  /** A module is given by its label, as in a point's `replace`. */
  readonly vary: Readonly<Record<string, readonly (number | string | boolean | null)[]>>;
  readonly design?: string | Settings;
  readonly set?: Settings;
  readonly host?: string | Settings;
  readonly replace?: Readonly<Record<string, string>>;
  /** The labels of the modules that came from no file. */
  readonly inMemory?: readonly string[];
  readonly engine?: string;
  readonly auto?: boolean;
  readonly changes?: string;
  readonly keepJ?: boolean;
  /** Only of a sweep. */
  readonly tune?: boolean | number;
  readonly objectives?: readonly string[];
  readonly waive?: readonly string[];
  /** Only of a search. */
  readonly defaultSpace?: boolean;
}
