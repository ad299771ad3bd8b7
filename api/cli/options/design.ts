import type { Design, DesignSettings } from "../../../rtl-model/spec/design/design.js";
import { settingsOption, textOption } from "./kinds.js";

export const DESIGN_OPTIONS = {
  design: textOption("A design's name or JSON file (default: paper)"),
  set: settingsOption("set", "Change a design key: KEY=VALUE, repeatable"),
  device: textOption("An FPGA's name or JSON file (default: the design's)"),
};

export interface DesignArguments {
  readonly design?: string;
  readonly set?: Record<string, unknown>;
  readonly device?: string;
}

/** `--device` is short for `--set device=…`, and wins over it. */
export function designChanges({ set, device }: DesignArguments): Record<string, unknown> | undefined {
  return device === undefined ? set : { ...set, device };
}

/** `byDefault` stands in when there is no `--design`. */
export async function designFrom(args: DesignArguments, byDefault: string | DesignSettings = "paper"): Promise<Design> {
  const { createDesign } = await import("../../../rtl-model/spec/design/design.js");
  const { checkDevice } = await import("../../../rtl-model/toolchain/resources/devices/load.js");
  const { designSettingsNamed } = await import("../../inputs/designs/named-design.js");
  const base = args.design === undefined ? byDefault : await designSettingsNamed(args.design);
  const design = createDesign(base, designChanges(args));
  checkDevice(design.device);
  return design;
}
