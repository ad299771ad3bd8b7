/** Finds Yosys, for imports, proofs and synthesis alike. */
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { InputError } from "../../../support/errors.js";

export const FRONTENDS = ["slang", "verilog"] as const;
export type Frontend = (typeof FRONTENDS)[number];

export interface Yosys {
  readonly program: string;
  readonly version: string;
  /** The better one first. */
  readonly frontends: readonly Frontend[];
}

/** Not Node's own type, which would make users' programs need @types/node. */
interface Ended {
  readonly status: number | null;
  readonly signal: string | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly error?: Error;
}

const found = new Map<string, Yosys>();

export function runBlocking(program: string, args: readonly string[], cwd?: string): Ended {
  return spawnSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], maxBuffer: 1 << 28 });
}

/** `need` begins the error if it is not there. */
export function findYosys(need: string, named: string = process.env.SBM_YOSYS || "yosys"): Yosys {
  const program = /[\\/]/.test(named) ? resolve(named) : named;
  if (found.has(program)) return found.get(program)!;
  const { error, stdout } = runBlocking(program, ["-p", "help"]);
  const version = error ? undefined : /Yosys \d.*/.exec(stdout)?.[0];
  if (!version) {
    throw new InputError(
      `${need} Yosys, but "${named}" ${error ? "cannot be run" : "is not Yosys"}; ` +
        "install it (apt install yosys), or name the program in SBM_YOSYS",
    );
  }
  const frontends = FRONTENDS.filter((frontend) => stdout.includes(`read_${frontend} `));
  return found.set(program, { program, version, frontends }).get(program)!;
}
