/** The outside simulators, and what to install if one is missing. */
import { EXIT, SbmError } from "../../rtl-model/support/errors.js";
import { type Program, requirePrograms, VERILATOR_PROGRAMS } from "../../rtl-model/support/programs/require.js";

export const COSIM_TOOLS = ["verilator", "icarus"] as const;
export type CosimTool = (typeof COSIM_TOOLS)[number];

/** Something the caller can mend: a tool is not installed, or cannot take the design. */
export class CosimError extends SbmError {
  override readonly name = "CosimError";
  readonly exitStatus = EXIT.badInput;
}

const PROGRAMS: Record<CosimTool, readonly Program[]> = {
  verilator: VERILATOR_PROGRAMS,
  icarus: [
    ["iverilog", "iverilog", "-V"],
    ["vvp", "iverilog", "-V"],
  ],
};

/** Gives the versions of the tool's programs, or says what to install. */
export async function requireTool(tool: CosimTool): Promise<string> {
  if (!COSIM_TOOLS.includes(tool)) {
    throw new CosimError(`the tool must be ${COSIM_TOOLS.join(" or ")}, not ${JSON.stringify(tool)}`);
  }
  return requirePrograms(PROGRAMS[tool], CosimError);
}
