import type { InferredOptionTypes } from "yargs";
import { DESIGN_OPTIONS } from "../options/design.js";
import { settingsOption, textOption } from "../options/kinds.js";
import { JSON_OPTION } from "../options/output.js";

export const EMIT_OPTIONS = {
  out: { ...textOption("The folder to write to; it is made if need be"), demandOption: true },
  floats: textOption("Float operators as gates (default), or as dpi calls for quick simulation"),
  ...DESIGN_OPTIONS,
  module: textOption(
    "A JavaScript or TypeScript file to run, which exports a module or a netlist to emit in place of the card",
  ),
  export: textOption("Which of that file's exports, if it has several"),
  parameter: settingsOption("parameter", "Give that module KEY=VALUE as well as the design's keys; repeatable"),
  ...JSON_OPTION,
} as const;

export type EmitArguments = InferredOptionTypes<typeof EMIT_OPTIONS>;
