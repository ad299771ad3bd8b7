/** The outside simulators, and what to install if one is missing. */
import { EXIT, SbmError } from "../../rtl-model/support/errors.js";
import { run } from "../../rtl-model/support/programs/run.js";

export const COSIM_TOOLS = ["verilator", "icarus"] as const;
export type CosimTool = (typeof COSIM_TOOLS)[number];

/** Something the caller can mend: a tool is not installed, or cannot take the design. */
export class CosimError extends SbmError {
  override readonly name = "CosimError";
  readonly exitStatus = EXIT.badInput;
}

/** The Debian package of each program that a tool needs, with an argument that makes it do nothing much. */
const PROGRAMS: Record<CosimTool, [program: string, debianPackage: string, harmless: string][]> = {
  verilator: [
    ["verilator", "verilator", "--version"],
    ["make", "make", "--version"],
    ["g++", "g++", "--version"],
  ],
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
  const answers = await Promise.allSettled(PROGRAMS[tool].map(([program, , harmless]) => run(program, [harmless])));
  const missing = PROGRAMS[tool].filter((_, k) => answers[k].status === "rejected");
  if (missing.length > 0) {
    const packages = [...new Set(missing.map(([, debianPackage]) => debianPackage))].join(" ");
    const programs = missing.map(([program]) => program).join(", ");
    throw new CosimError(`cannot run ${programs}; on Debian or Ubuntu: sudo apt-get install ${packages}`);
  }
  return answers.map((answer) => (answer.status === "fulfilled" ? answer.value.split("\n")[0] : "")).join("; ");
}
