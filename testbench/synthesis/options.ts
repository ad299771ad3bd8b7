import {
  checkBoolean,
  checkCallbacks,
  checkCount,
  checkOptionKeys,
  checkTimeout,
} from "../../rtl-model/support/checks.js";

export interface SynthesisOptions {
  /** A device's name or file, which chooses the flow. Default: that of the top module or the design. */
  readonly device?: string;
  /** Whether to place and route, which only the iCE40 allows. Default: true there. */
  readonly route?: boolean;
  /** Of the placer. Default: 1. */
  readonly seed?: number;
  /** Seconds for Yosys and nextpnr together. Default: 600. */
  readonly timeout?: number;
  /** Whether to keep and reuse the programs' results. Default: true. */
  readonly cache?: boolean;
  readonly signal?: AbortSignal;
  /** Hears, before Yosys starts, that it will take long. */
  readonly onWarning?: (warning: string) => void;
}

export const DEFAULT_TIMEOUT = 600;
const KEYS = ["device", "route", "seed", "timeout", "cache", "signal", "onWarning"];

/** `owner` is the function that takes them, with its further keys. */
export function checkSynthesisOptions(owner: string, options: SynthesisOptions, further: readonly string[] = []): void {
  checkOptionKeys(owner, options, [...KEYS, ...further]);
  const { route = true, cache = true, seed = 1, timeout = DEFAULT_TIMEOUT, signal, onWarning } = options;
  checkBoolean("route", route);
  checkBoolean("cache", cache);
  checkCount("seed", seed, 1, 2 ** 31 - 1);
  checkTimeout(timeout);
  checkCallbacks({ onWarning }, signal);
}
