import type { Wire } from "./drivable.js";
import type { Signal } from "./signal.js";

/** A valid/ready stream as its consumer sees it. A word moves in each cycle in which both are high. */
export interface Stream {
  readonly valid: Signal;
  readonly data: Signal;
  /** The consumer drives this. */
  readonly ready: Wire;
}

/** A stream as its producer sees it. Once `valid` is high, it and `data` must hold until `ready`. */
export interface StreamOutput {
  readonly valid: Wire;
  readonly data: Wire;
  readonly ready: Signal;
}

/** High in the cycles in which a word moves. */
export function fires({ valid, ready }: Stream | StreamOutput): Signal {
  return valid.and(ready);
}

/** The three ports behind a stream's name, on the module that consumes (`in`) or produces (`out`) it. */
export function streamPortNames(name: string, side: "in" | "out"): Record<keyof Stream, string> {
  const [along, against] = side === "in" ? ["i", "o"] : ["o", "i"];
  return { valid: `${name}_valid_${along}`, data: `${name}_data_${along}`, ready: `${name}_ready_${against}` };
}
