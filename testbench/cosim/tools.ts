/** Runs the outside programs. No command goes through a shell. */
import { spawn } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { EXIT, SbmError } from "../../rtl-model/support/errors.js";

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

const CHARACTERS_KEPT = 1 << 24;
const LINES_SHOWN = 30;
/** The compilers of a build that was stopped may still be writing. */
const REMOVAL_RETRIES = 5;

/** Gives the end of what the program printed. */
export function run(program: string, args: readonly string[], cwd?: string, signal?: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, signal, stdio: ["ignore", "pipe", "pipe"] });
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => (printed = (printed + text).slice(-CHARACTERS_KEPT)));
    }
    child.on("error", reject);
    child.on("close", (status, stoppedBy) => {
      const tail = printed.trimEnd().split("\n").slice(-LINES_SHOWN).join("\n");
      if (status === 0) resolve(printed);
      else reject(new Error(`${program} ended with ${stoppedBy ?? `status ${status}`}:\n${tail}`));
    });
  });
}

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

export async function inScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "sbm-cosim-"));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: REMOVAL_RETRIES });
  }
}

export async function writeFiles(folder: string, files: ReadonlyMap<string, string>): Promise<void> {
  for (const [name, text] of files) await writeFile(join(folder, name), text);
}
