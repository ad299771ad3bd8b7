/** The options that bear on a result but that none of its figures holds. A report writes its command from them. */
import type { Sampling } from "../../../rtl-model/toolchain/activity/phase-sampler.js";
import type { FaultOptions } from "./faults.js";

export interface GivenToJob extends FaultOptions {
  readonly tune?: boolean | number;
  readonly toggleRate?: number;
  readonly activity?: Sampling;
}

/** A copy of these keys, without those that are undefined. */
export function givenOf<Options extends object, Key extends keyof Options>(
  options: Options,
  keys: readonly Key[],
): Partial<Pick<Options, Key>> {
  const entries = keys.flatMap((key) => (options[key] === undefined ? [] : [[key, structuredClone(options[key])]]));
  return Object.fromEntries(entries);
}
