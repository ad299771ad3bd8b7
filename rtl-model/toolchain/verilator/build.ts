/** Builds a harness into a program, which is kept in the user's cache folder under a hash of all that went into it. */
import { existsSync } from "node:fs";
import { copyFile, readdir, readFile } from "node:fs/promises";
import { availableParallelism, machine } from "node:os";
import { join } from "node:path";
import { cachePath, writeCached } from "../../support/programs/cache.js";
import { requirePrograms, VERILATOR_PROGRAMS } from "../../support/programs/require.js";
import { inScratchFolder, ProgramFailure, run, writeFiles } from "../../support/programs/run.js";
import { withFailingAssertions } from "../external/assertions.js";
import { CHECK_OPTIONS } from "./checks.js";
import { VerilatorBuildError } from "./errors.js";
import { HARNESS, type Harness } from "./harness.js";
import { excerpt, inUsersTerms, messagesIn } from "./messages.js";
import { misfitsIn } from "./misfits.js";
import { HOOKS, HOOKS_FILE, MAIN, MAIN_FILE, MODEL, PORTS_FILE } from "./program.js";
import { loopOptions } from "./loops.js";

const LEAST_VERSION = 5;
const EXECUTABLE = 0o755;
const [HARNESS_FILE, LIST_FILE] = ["sbm-harness.sv", "sbm-files.f"];

const VERILATOR_OPTIONS = [
  ...["--cc", "--exe", "--Mdir", ".", "--prefix", MODEL, "--top-module", HARNESS, "-Wno-fatal", "-Wno-style"],
  ...CHECK_OPTIONS,
  ...["--timing", "--timescale", "1ns/1ps", "--x-assign", "0", "--x-initial", "0"],
  // Each C++ file spends a second on headers, so there are few.
  ...["--output-split", "200000", "--output-split-cfuncs", "2000"],
  ...["-CFLAGS", `-include ${HOOKS_FILE}`],
];

/** With the folder called ".", make does not mind spaces in its path. It stays talkative, so that it ends with its reader. */
const MAKE_OPTIONS = ["-f", `${MODEL}.mk`, "CURDIR=.", "OPT_GLOBAL=-O1", "OPT_FAST=-O1"];

/** Gives the versions of Verilator, make and the compiler, or says what to install. */
export async function requireVerilator(): Promise<string> {
  const versions = await requirePrograms(VERILATOR_PROGRAMS, VerilatorBuildError);
  const [found, major] = /^Verilator (\d+)\S*/.exec(versions) ?? [];
  if (Number(major) < LEAST_VERSION) {
    throw new VerilatorBuildError(`${found} is too old; install version ${LEAST_VERSION} or later`);
  }
  return versions;
}

/** Returns the program's path. */
export async function build(harness: Harness, versions: string, signal?: AbortSignal): Promise<string> {
  const { design } = harness;
  const sources = new Map([[HARNESS_FILE, harness.verilog], ...withFailingAssertions(design.files), [MAIN_FILE, MAIN]]);
  const files = new Map([
    ...sources,
    ...withFailingAssertions(design.headers),
    [HOOKS_FILE, HOOKS],
    [PORTS_FILE, harness.header],
  ]);
  const setting = [versions, machine(), VERILATOR_OPTIONS, MAKE_OPTIONS, HOOKS];
  const path = cachePath("verilator", [setting, [...files]]);
  if (existsSync(path)) return path;

  await inScratchFolder(async (folder) => {
    const step = async (program: string, args: string[], explain: (printed: string) => string): Promise<string> => {
      try {
        return await run(program, args, folder, signal);
      } catch (error) {
        signal?.throwIfAborted();
        if (!(error instanceof ProgramFailure)) throw error;
        throw new VerilatorBuildError(inUsersTerms(explain(error.printed) || error.message, design));
      }
    };
    // Verilator would compile C as C++, which hides its functions from DPI unless they are written for that.
    const plainC = [...sources].flatMap(([name, text]) =>
      name.endsWith(".c") && !text.includes('extern "C"') ? name : [],
    );
    const list = [...sources.keys()].map((name) => (plainC.includes(name) ? `${name}.o` : name));
    await writeFiles(folder, new Map([...files, [LIST_FILE, list.join("\n")]]));

    const misfits = (printed: string): string => misfitsIn(messagesIn(printed), harness, HARNESS_FILE);
    const printed = await step(
      "verilator",
      [...VERILATOR_OPTIONS, ...loopOptions(design), "-f", LIST_FILE],
      (all) => misfits(all) || verilatorErrors(all),
    );
    if (misfits(printed)) throw new VerilatorBuildError(inUsersTerms(misfits(printed), design));
    for (const name of plainC) {
      const root = (await run("verilator", ["--getenv", "VERILATOR_ROOT"])).trim();
      await step("g++", ["-x", "c", "-O1", `-I${root}/include/vltstd`, "-c", name, "-o", `${name}.o`], compilerErrors);
    }

    // Verilator's own library takes longer than a small design does.
    const classes = await readFile(join(folder, `${MODEL}_classes.mk`), "utf8");
    const library = cachePath("verilator-library", [
      setting,
      classes.match(/^VM_\w+ = \d$/gm)?.filter((line) => !line.includes("PARALLEL")),
    ]);
    const isObject = (name: string): boolean => /^verilated\w*\.o$/.test(name);
    const kept = existsSync(library) ? (await readdir(library)).filter(isObject) : [];
    for (const name of kept) await copyFile(join(library, name), join(folder, name));
    const reuse = kept.map((name) => `--assume-old=${name}`);
    await step("make", [...MAKE_OPTIONS, `-j${availableParallelism()}`, ...reuse], compilerErrors);
    for (const name of (await readdir(folder)).filter(isObject)) {
      if (!kept.includes(name)) writeCached(join(library, name), await readFile(join(folder, name)));
    }
    writeCached(path, await readFile(join(folder, MODEL)), EXECUTABLE);
  });
  return path;
}

function verilatorErrors(printed: string): string {
  const errors = messagesIn(printed).filter((message) =>
    /^%Error(?!: (Exiting due to|Command Failed|Cannot continue))/.test(message),
  );
  // The folders that it searched are not the user's.
  const shown = errors.filter((message) => !message.includes("This may be because there's no search path"));
  return shown.length > 0 ? `Verilator cannot compile the design:\n${excerpt(shown)}` : "";
}

function compilerErrors(printed: string): string {
  const lines = printed
    .split("\n")
    .filter((line) => /\berror\b|undefined (reference|symbol)|multiple definition/i.test(line));
  const hint = /undefined/i.test(lines.join())
    ? "\n  hint: list the C or C++ files of DPI functions beside the Verilog, in a .f file"
    : "";
  return lines.length > 0 ? `the simulation's C++ cannot be built:\n${excerpt(lines)}${hint}` : "";
}
