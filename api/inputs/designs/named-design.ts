import { existsSync } from "node:fs";
import { DESIGN_PRESETS, type DesignSettings } from "../../../rtl-model/spec/design/design.js";
import { presetNamed } from "../../../rtl-model/support/settings.js";

/** The settings of a preset or of a design file. A preset's name wins over a file of that name. */
export async function designSettingsNamed(name: string): Promise<DesignSettings> {
  const isFile = !Object.hasOwn(DESIGN_PRESETS, name) && (/[./\\]/.test(name) || existsSync(name));
  if (!isFile) return presetNamed("design", DESIGN_PRESETS, name);
  const { readDesignFile } = await import("./design-file.js");
  return readDesignFile(name);
}
