/** The outside programs that decide a question: Yosys's `sat`, or the ABC that comes with Yosys. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { inScratchFolder, ProgramFailure, run } from "../../../rtl-model/support/programs/run.js";
import { findYosys } from "../../../rtl-model/toolchain/verilog/yosys/program.js";
import { type Aig, HIGH, type Literal, LOW } from "../logic/aig.js";
import { type AigerFile, aigerOf } from "../logic/aiger.js";
import { rtlilOf } from "../logic/rtlil.js";
import type { System } from "../logic/system.js";
import { ProofError } from "../results.js";
import type { Deadline } from "./deadline.js";
import type { Run } from "./runs.js";

export const SOLVERS = ["abc", "sat"] as const;
export type SolverName = (typeof SOLVERS)[number];

/** The inputs that make an output high; or `never`; or undefined if time ran out. */
export type Answer = Run | "never" | undefined;

const FILE = "question";
const STATUS_FILE = "answer.txt";

const starts = new Map<string, Promise<boolean>>();

function canRun(program: string, args: readonly string[]): Promise<boolean> {
  const tried = (): Promise<boolean> =>
    run(program, args).then(
      () => true,
      () => false,
    );
  return starts.get(program) ?? starts.set(program, tried()).get(program)!;
}

export class Solver {
  private constructor(
    readonly name: SolverName,
    readonly yosys: string,
    private readonly abc: string,
  ) {}

  /** By default ABC, if it is there. */
  static async find(wanted?: SolverName): Promise<Solver> {
    const yosys = findYosys("proofs need").program;
    const abc = yosys.replace(/(\.exe)?$/i, "-abc$1");
    if (wanted !== "sat" && (await canRun(abc, ["-s", "-c", "quit"]))) return new Solver("abc", yosys, abc);
    if (wanted !== "abc") return new Solver("sat", yosys, abc);
    throw new InputError(`cannot run ${abc}, which comes with Yosys (apt install yosys); or use the solver sat`);
  }

  /** For logic without state, so the run has one cycle. */
  async satisfy(aig: Aig, output: Literal, deadline: Deadline): Promise<Answer> {
    if (output === LOW) return "never";
    if (output === HIGH) return [new Set()];
    if (deadline.isOver) return undefined;
    if (this.name === "sat") return this.askYosys(rtlilOf(aig, output), deadline);
    return this.askAbc(aigerOf(aig, output), "iprove", deadline);
  }

  /** Without a bound on the cycles: registers that are always equal are merged, and PDR looks for an invariant. */
  async reach({ aig, latches }: System, output: Literal, deadline: Deadline): Promise<Answer> {
    if (this.name !== "abc") return undefined;
    return this.askAbc(aigerOf(aig, output, latches), "scorr; pdr", deadline);
  }

  private askAbc(file: AigerFile, commands: string, deadline: Deadline): Promise<Answer> {
    const args = ["-s", "-c", `read_aiger ${FILE}; ${commands}; write_status ${STATUS_FILE}`];
    return ask(this.abc, args, file.bytes, deadline, async (printed, folder) => {
      const text = await readFile(join(folder, STATUS_FILE), "utf8").catch(() => "");
      const [verdict, , bits = ""] = text.split(/\r?\n/);
      if (verdict.startsWith("snl_UNSAT")) return "never";
      if (verdict.startsWith("snl_UNK")) return undefined;
      const last = /^snl_SAT .* (\d+)\s*$/.exec(verdict)?.[1];
      if (last === undefined) throw new ProofError(`${this.abc} gave no answer:\n${printed.trim()}`);
      const { inputs } = file;
      const highIn = (cycle: number): number[] => inputs.filter((_, k) => bits[cycle * inputs.length + k] === "1");
      return range(Number(last) + 1).map((cycle) => new Set(highIn(cycle)));
    });
  }

  private askYosys(module: string, deadline: Deadline): Promise<Answer> {
    const script = `read_rtlil ${FILE}; sat -set goal 1 -show-inputs`;
    return ask(this.yosys, ["-Q", "-p", script], module, deadline, async (printed) => {
      if (printed.includes("finished - no model found")) return "never";
      if (!printed.includes("finished - model found")) throw new ProofError(`${this.yosys} gave no answer`);
      return [new Set([...printed.matchAll(/^ +\\v(\d+) +1 /gm)].map(([, node]) => Number(node)))];
    });
  }
}

async function ask(
  program: string,
  args: readonly string[],
  question: Uint8Array | string,
  deadline: Deadline,
  read: (printed: string, folder: string) => Promise<Answer>,
): Promise<Answer> {
  if (deadline.isOver) return undefined;
  return inScratchFolder(async (folder) => {
    await writeFile(join(folder, FILE), question);
    const timer = new AbortController();
    const stop = (): void => timer.abort();
    const timeout = setTimeout(stop, 1000 * deadline.secondsLeft);
    deadline.signal?.addEventListener("abort", stop);
    try {
      deadline.signal?.throwIfAborted();
      return await read(await run(program, args, folder, timer.signal), folder);
    } catch (error) {
      deadline.signal?.throwIfAborted();
      if (timer.signal.aborted) return undefined;
      throw error instanceof ProgramFailure ? new ProofError(error.message) : error;
    } finally {
      clearTimeout(timeout);
      deadline.signal?.removeEventListener("abort", stop);
    }
  });
}
