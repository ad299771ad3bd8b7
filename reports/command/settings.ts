/** The fewest settings that give a design or a host. */
import { isDeepStrictEqual } from "node:util";
import { createDesign, type Design, type DesignSettings } from "../../rtl-model/spec/design/design.js";
import { HOST_KEYS } from "../../rtl-model/spec/design/host-assumptions.js";
import { createHostProfile, HOST_PRESETS, type HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { DesignError } from "../../rtl-model/support/errors.js";

function gives(settings: DesignSettings, design: Design): boolean {
  try {
    return isDeepStrictEqual(createDesign(settings), { ...design });
  } catch (error) {
    if (error instanceof DesignError) return false;
    throw error;
  }
}

export function differencesOf(design: Design): DesignSettings {
  // Mostly the keys that differ from the default will do, which spares a large sweep's page most of its time.
  const usual: Readonly<Record<string, unknown>> = createDesign();
  const differing = Object.fromEntries(Object.entries(design).filter(([key, value]) => value !== usual[key]));
  let settings: DesignSettings = gives(differing, design) ? differing : design;
  for (const key of Object.keys(settings).reverse()) {
    const without = Object.fromEntries(Object.entries(settings).filter(([other]) => other !== key));
    if (gives(without, design)) settings = without;
  }
  return settings;
}

export interface HostSettings {
  readonly preset: string;
  readonly changes: Partial<HostProfile>;
}

/** Setting a key also takes away its range, so a mix of two presets that keeps both their ranges has no settings. */
export function hostSettingsOf(host: HostProfile): HostSettings | undefined {
  return Object.entries(HOST_PRESETS)
    .map(([preset, values]) => {
      const keys = HOST_KEYS.filter((key) => host[key] !== values[key] || host.exact?.includes(key));
      return { preset, changes: Object.fromEntries(keys.map((key) => [key, host[key]])) };
    })
    .filter(({ preset, changes }) => isDeepStrictEqual(createHostProfile(preset, changes), createHostProfile(host)))
    .sort((a, b) => Object.keys(a.changes).length - Object.keys(b.changes).length)[0];
}
