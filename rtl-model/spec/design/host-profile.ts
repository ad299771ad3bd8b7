/** What the host costs. These are stated parameters: nothing here comes from the machine that runs the simulation. */
import { z } from "zod";
import { parseSettings, presetNamed } from "../../support/settings.js";
import { assumptionFor, HOST_KEYS } from "./host-assumptions.js";

const KEY_LIST = "a list of host keys";
const duration = z.number("a number from 0 to 100000").min(0).max(100_000);
const rate = z.number("a number of at least 0.01, or null for no limit").min(0.01).nullable();

const hostSchema = z.strictObject({
  mappingNsPerCoupling: duration,
  mappingNsPerByte: duration,
  mappingNsPerEdge: duration,
  roundTripNs: duration,
  completionBytes: z.literal([64, 128, 256, 512], "one of 64, 128, 256, 512"),
  toCardGBps: rate,
  toHostGBps: rate,
  toCardSetupUs: duration,
  toHostSetupUs: duration,
  launchUs: duration,
  /** Keys that the user set to a shipped profile's own figure, which is then no longer uncertain. */
  exact: z.array(z.enum(HOST_KEYS, KEY_LIST), KEY_LIST).readonly().optional(),
});

/** docs/reference/timing.md gives each key's meaning. */
export type HostProfile = Readonly<z.output<typeof hostSchema>>;

const d5005: HostProfile = {
  mappingNsPerCoupling: 1,
  mappingNsPerByte: 0,
  mappingNsPerEdge: 0,
  roundTripNs: 1000,
  completionBytes: 512,
  toCardGBps: 5.45,
  toHostGBps: 5.51,
  toCardSetupUs: 23.9,
  toHostSetupUs: 9.9,
  launchUs: 18.9,
};

export const HOST_PRESETS: Readonly<Record<string, HostProfile>> = {
  d5005,
  ideal: {
    ...d5005,
    mappingNsPerCoupling: 0,
    toCardGBps: null,
    toHostGBps: null,
    toCardSetupUs: 0,
    toHostSetupUs: 0,
    launchUs: 0,
  },
  "d5005-compiled": { ...d5005, mappingNsPerCoupling: 0, mappingNsPerByte: 0.2, mappingNsPerEdge: 3 },
  "d5005-scripted": { ...d5005, mappingNsPerCoupling: 0, mappingNsPerByte: 0.8, mappingNsPerEdge: 20 },
};

/** A checked, frozen profile from a preset's name or from changes to `d5005`, with `changes` on top. */
export function createHostProfile(
  base: string | Partial<HostProfile> = "d5005",
  changes: Partial<HostProfile> = {},
): HostProfile {
  const settings = typeof base === "string" ? presetNamed("host", HOST_PRESETS, base) : base;
  const { exact: before = [], ...profile } = parseSettings("host", hostSchema, d5005, settings, changes);
  // A whole profile has been through here already, and has its own list.
  const chosen = HOST_KEYS.every((key) => settings[key] !== undefined) ? [changes] : [settings, changes];
  const exact = HOST_KEYS.filter(
    (key) =>
      (before.includes(key) || chosen.some((layer) => layer[key] !== undefined)) && assumptionFor(key, profile[key]),
  );
  return Object.freeze(exact.length > 0 ? { ...profile, exact: Object.freeze(exact) } : profile);
}
