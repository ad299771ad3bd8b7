import { UNCHANGED } from "../../../reports/sweep/request.js";
import { type Design, DESIGN_KEYS } from "../../../rtl-model/spec/design/design.js";
import { HOST_KEYS, type HostKey } from "../../../rtl-model/spec/design/host-assumptions.js";
import { PARAMETER_KEYS } from "../../solving/solver/options.js";

const JOB_KEYS = [...PARAMETER_KEYS, "penalty"] as const;
const OTHER_KEYS = ["size", "design", "host"] as const;

export type SweepKey =
  Exclude<keyof Design, "version"> | HostKey | (typeof JOB_KEYS)[number] | (typeof OTHER_KEYS)[number];

/** The keys that can be varied, by what they change. `design` and `host` take the place of the options of those names. */
export const SWEEP_KEYS: Readonly<Record<"design" | "host" | "parameters" | "others", readonly string[]>> = {
  design: DESIGN_KEYS.filter((key) => key !== "version"),
  host: HOST_KEYS,
  parameters: JOB_KEYS,
  others: OTHER_KEYS,
};

export { UNCHANGED };

/** Those of the keys that have a value. */
export function pick<T = Record<string, unknown>>(values: object, keys: readonly string[]): T {
  const isWanted = ([key, value]: [string, unknown]): boolean =>
    keys.includes(key) && value !== undefined && value !== UNCHANGED;
  return Object.fromEntries(Object.entries(values).filter(isWanted)) as T;
}
