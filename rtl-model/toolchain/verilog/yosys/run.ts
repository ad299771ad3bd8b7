/** Runs Yosys on a design's text. It blocks, since a module's body may ask for other parameters during elaboration. */
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../../support/errors.js";
import { writeFileAtomically } from "../../../support/files/atomic-file.js";
import { cachePath } from "../../../support/programs/cache.js";
import { type DesignText, WRAPPER } from "../source/design-text.js";
import { inScratchFolder, run as runInBackground } from "../../../support/programs/run.js";
import { findFile } from "../source/preprocessor.js";
import { readText } from "../source/tokens.js";
import { blame } from "./blame.js";
import type { JsonCell, JsonModule, JsonNetlist } from "./json.js";

export const FRONTENDS = ["slang", "verilog"] as const;
export type Frontend = (typeof FRONTENDS)[number];

export interface Yosys {
  readonly program: string;
  readonly version: string;
  /** The better one first. */
  readonly frontends: readonly Frontend[];
}

const [SOURCE, NETLIST, LOG] = ["design.sv", "netlist.json", "yosys.log"];
const SLANG =
  "read_slang --no-synthesis-define --empty-blackboxes --allow-use-before-declare --relax-enum-conversions " +
  `--unroll-limit 1000000 -j 1 -Wno-unconnected-port ${SOURCE}`;
const READ = {
  verilog: `read_verilog -sv -nosynthesis -defer ${SOURCE}; hierarchy -top ${WRAPPER}`,
  slang: `${SLANG} --best-effort-hierarchy --top ${WRAPPER}`,
  /** The only way to follow a name into another module. */
  flatSlang: SLANG,
};
export type Reading = keyof typeof READ;
/** No optimising pass: each takes longer than the folding in graph/gates.ts, and some choose values for x. */
const LOWER = `proc -noopt; write_json ${NETLIST}`;
const LINES_SHOWN = 12;

const found = new Map<string, Yosys>();

function run(program: string, args: readonly string[], cwd?: string): SpawnSyncReturns<string> {
  return spawnSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], maxBuffer: 1 << 28 });
}

export function findYosys(named: string = process.env.SBM_YOSYS || "yosys"): Yosys {
  const program = /[\\/]/.test(named) ? resolve(named) : named;
  if (found.has(program)) return found.get(program)!;
  const { error, stdout } = run(program, ["-p", "help"]);
  const version = error ? undefined : /Yosys \d.*/.exec(stdout)?.[0];
  if (!version) {
    throw new InputError(
      `Verilog is read by Yosys, but "${named}" ${error ? "cannot be run" : "is not Yosys"}; ` +
        "install it (apt install yosys), or name the program in SBM_YOSYS",
    );
  }
  const frontends = FRONTENDS.filter((frontend) => stdout.includes(`read_${frontend} `));
  return found.set(program, { program, version, frontends }).get(program)!;
}

function argumentsFor({ direct }: DesignText, reading: Reading): string[] {
  const read = reading === "flatSlang" ? `${READ.flatSlang} ${direct}` : READ[reading];
  // With -q, slang's errors would be left out.
  return [reading === "verilog" ? "-q" : "-Q", "-p", `${read}; ${LOWER}`];
}

function cacheEntry(design: DesignText, { version }: Yosys, reading: Reading): string | false {
  const { text, data, dataFolders } = design;
  return !dataFolders && cachePath("verilog", [version, argumentsFor(design, reading), text, [...data]]);
}

/** Checks and keeps what a run has written. */
function accepted(design: DesignText, text: string, printed: string, entry: string | false): JsonNetlist {
  const netlist: JsonNetlist = JSON.parse(text);
  refuseUndeclared(design, netlist, printed);
  if (entry) store(entry, text);
  return netlist;
}

/** What `netlistOf` gives if all goes well and nothing is cached, without blocking the thread. Otherwise undefined. */
export async function tryNetlistOf(
  design: DesignText,
  yosys: Yosys,
  frontend: Frontend,
  isCached: boolean,
): Promise<JsonNetlist | undefined> {
  const entry = isCached && cacheEntry(design, yosys, frontend);
  if (entry && existsSync(entry)) return undefined;
  return inScratchFolder(async (folder) => {
    for (const [name, content] of filesOf(design)) writeFileSync(join(folder, name), content);
    const printed = await runInBackground(yosys.program, argumentsFor(design, frontend), folder);
    return accepted(design, readFileSync(join(folder, NETLIST), "utf8"), printed, entry);
  }).catch(() => undefined);
}

export function netlistOf(design: DesignText, yosys: Yosys, reading: Reading, isCached: boolean): JsonNetlist {
  const entry = isCached && cacheEntry(design, yosys, reading);
  try {
    if (entry) return JSON.parse(readFileSync(entry, "utf8"));
  } catch {
    // It is missing or damaged, and is made again.
  }
  return inScratch(design, (folder) => {
    // What Yosys prints loses its last lines when it fails, but its log does not.
    const args = ["-L", LOG, ...argumentsFor(design, reading)];
    for (;;) {
      const { status, signal, stdout, stderr, error } = run(yosys.program, args, folder);
      const printed = `${stdout ?? ""}${stderr ?? ""}`;
      if (status === 0) return accepted(design, readFileSync(join(folder, NETLIST), "utf8"), printed, entry);
      if (supplyDataFile(design, printed, folder)) continue;
      const log = existsSync(join(folder, LOG)) ? readFileSync(join(folder, LOG), "utf8") : "";
      throw refusal(design, yosys, { printed, log }, error?.message ?? signal);
    }
  });
}

/** `read_verilog` takes a misspelt name, or one in another module, for a new net, which would then read as 0. */
function refuseUndeclared({ places }: DesignText, { modules }: JsonNetlist, warnings: string): void {
  for (const [, line, name] of warnings.matchAll(/:(\d+): Warning: Identifier `\\(.*)' is implicitly declared/g)) {
    const isDriven = ({ netnames, cells, ports }: JsonModule): boolean => {
      const [bit] = netnames[name].bits;
      const drives = ({ connections, port_directions: sides = {} }: JsonCell): boolean =>
        Object.entries(connections).some(([port, bits]) => sides[port] !== "input" && bits!.includes(bit));
      const isInput = Object.values(ports).some(({ direction, bits }) => direction === "input" && bits.includes(bit));
      return typeof bit === "string" || isInput || Object.values(cells).some(drives);
    };
    const owners = Object.values(modules).filter(({ netnames }) => Object.hasOwn(netnames, name));
    if (owners.length === 0 || owners.some(isDriven)) continue;
    const cause = name.includes(".")
      ? `read_verilog cannot follow the name ${name}; use a port, or a Yosys with read_slang`
      : `${name} is neither declared nor driven`;
    throw new InputError(cause, places[+line - 1]);
  }
}

function filesOf({ text, data }: DesignText): [name: string, content: string][] {
  return [[SOURCE, text], ...data];
}

function inScratch<T>(design: DesignText, use: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "sbm-yosys-"));
  try {
    for (const [name, content] of filesOf(design)) writeFileSync(join(folder, name), content);
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A name that the design puts together is known only once Yosys has missed the file. */
function supplyDataFile({ dataFolders }: DesignText, printed: string, folder: string): boolean {
  const name = /(?:Can not|failed to) open file [`'](.*)[`']/.exec(printed)?.[1];
  if (!name || !dataFolders || isAbsolute(name) || name.split("/").includes("..")) return false;
  const file = !findFile(name, [folder]) && findFile(name, dataFolders);
  if (!file) return false;
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), readText(file));
  return true;
}

function store(entry: string, text: string): void {
  try {
    mkdirSync(dirname(entry), { recursive: true });
    writeFileAtomically(entry, text);
  } catch {
    // Without a cache, the next import runs Yosys again.
  }
}

/** Yosys's own words, with the user's files and lines. */
function refusal(
  design: DesignText,
  { version }: Yosys,
  { printed, log }: { printed: string; log: string },
  ending: string | null,
): InputError {
  const { places, text, unsupported } = design;
  const lines = printed.split("\n").filter((line) => line.trim() !== "");
  const errors = lines.filter(
    (line) => /\berror:/i.test(line) && !/Design elaboration failed|Compilation failed/.test(line),
  );
  const where = /design\.sv:(\d+)(?:[.:]\d+)?(?:-[\d.]+)?/g;
  const lineOf = (line: string): number => Number([...line.matchAll(where)].find(([, n]) => Number(n) > 0)?.[1]);
  const translated = (line: string): string =>
    line
      .replace(where, (_, n: string) =>
        places[+n - 1] ? `${places[+n - 1].file}:${places[+n - 1].line}` : "the design",
      )
      .replace(/\berror: /i, "")
      .replace(/\$paramod(\$\w+)?\\([\w$]+)(\\\w+=s?\d+'[01xz]+)*|\$abstract\\(\w+)/g, "$2$4")
      .replace(/([`.])\\/g, "$1");
  const [first = ending ? `it ended with ${ending}` : (lines.at(-1) ?? "it failed"), ...others] = errors;
  // Without a line, the caller blames what is known to be unsupported.
  const isPlaced = lineOf(first) > 0 || unsupported.size > 0 || log === "";
  const { line: at, hint } = isPlaced ? { line: lineOf(first), hint: undefined } : blame(design, first, log);
  const cause = translated(first.replace(/^design\.sv:[\d.:-]+ /, ""));
  const quoted =
    at && !text.split("\n")[at - 1].includes(WRAPPER) ? [`near: ${text.split("\n")[at - 1].trim().slice(0, 200)}`] : [];
  const hints = /\b(property|sequence)\b/.test(text.split("\n")[at - 1])
    ? ["hint: import with assertions: false to leave all assertions out"]
    : [];
  if (hint) hints.push(`hint: ${hint}`);
  const rest = [...quoted, ...others.slice(0, LINES_SHOWN).map(translated), ...hints].map((line) => `\n  ${line}`);
  return new InputError(`${/^Yosys \S+/.exec(version)![0]}: ${cause}${rest.join("")}`, places[at - 1]);
}
