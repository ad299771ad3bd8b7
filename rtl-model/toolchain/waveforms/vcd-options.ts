import { inspect } from "node:util";
import { isWhole } from "../../support/basics/numbers.js";
import { checkOptionKeys } from "../../support/checks.js";
import { EXIT, SbmError } from "../../support/errors.js";

/** A waveform that cannot be recorded as asked. */
export class WaveformError extends SbmError {
  override readonly name = "WaveformError";
  readonly exitStatus = EXIT.badInput;
}

export interface VcdOptions {
  readonly file: string;
  /** Patterns of signal paths, in which `*` stands for any text. Each must match something. */
  readonly signals?: readonly string[];
  /** Which lanes of vector signals to record. Default: lane 0. */
  readonly lanes?: readonly number[] | "all";
  /** The first cycle: its number, or the path of a single bit whose first high cycle it is. */
  readonly from?: number | string;
  /** The length of the window; `Infinity` for no limit. */
  readonly cycles?: number;
  /** The file ends with the last whole cycle that fits. Default: 100 MB. */
  readonly maxBytes?: number;
}

export interface RecordVcdOptions extends VcdOptions {
  /** Turns cycles into time. Default: 100. */
  readonly clockMHz?: number;
}

export const VCD_KEYS = ["file", "signals", "lanes", "from", "cycles", "maxBytes"] as const;

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isIndex = (value: unknown): boolean => isWhole(value);
const isLimit = (value: unknown): boolean => value === Infinity || isWhole(value, 1);
const isListOf = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.length > 0 && value.every(isItem);

const RULES: Record<keyof RecordVcdOptions, [wording: string, holds: (value: unknown) => boolean]> = {
  file: ["a path", isText],
  signals: ["a list of patterns", (value) => isListOf(value, isText)],
  lanes: ['"all" or a list of lane numbers', (value) => value === "all" || isListOf(value, isIndex)],
  from: ["a cycle number or a signal's path", (value) => isIndex(value) || isText(value)],
  cycles: ["a whole number from 1", isLimit],
  maxBytes: ["a whole number from 1", isLimit],
  // Half a cycle must last at least one unit of the time scale.
  clockMHz: ["a number from 0.001 to 500000", (value) => typeof value === "number" && value >= 1e-3 && value <= 5e5],
};

/** The checks that need no circuit. */
export function checkVcdOptions(options: RecordVcdOptions, keys: readonly string[] = Object.keys(RULES)): void {
  checkOptionKeys({ key: "VCD option" }, options, keys, WaveformError);
  for (const [key, [wording, holds]] of Object.entries(RULES)) {
    const value = options[key as keyof RecordVcdOptions];
    if ((value === undefined && key !== "file") || holds(value)) continue;
    throw new WaveformError(`the VCD option "${key}" must be ${wording}, not ${inspect(value)}`);
  }
}

/** The `probes` that a simulator needs for this recording. */
export function probesFor({ signals = ["*"], from }: VcdOptions): string[] {
  return typeof from === "string" ? [...signals, from] : [...signals];
}
