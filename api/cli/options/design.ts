import { existsSync } from "node:fs";
import type { Design, DesignSettings } from "../../../rtl-model/design/design.js";
import { settingsOption, textOption } from "./kinds.js";

export const DESIGN_OPTIONS = {
  design: textOption("A design's name or JSON file (default: paper)"),
  set: settingsOption("set", "Change a design key: KEY=VALUE, repeatable"),
};

export interface DesignArguments {
  readonly design?: string;
  readonly set?: Record<string, unknown>;
}

/** `byDefault` stands in when there is no `--design`. A preset's name wins over a file of that name. */
export async function designFrom(
  { design, set }: DesignArguments,
  byDefault: string | DesignSettings = "paper",
): Promise<Design> {
  const { createDesign, DESIGN_PRESETS } = await import("../../../rtl-model/design/design.js");
  if (design === undefined) return createDesign(byDefault, set);
  const isFile = !Object.hasOwn(DESIGN_PRESETS, design) && (/[./\\]/.test(design) || existsSync(design));
  if (!isFile) return createDesign(design, set);
  const { readDesignFile } = await import("../../files/design-file.js");
  return createDesign(await readDesignFile(design), set);
}
