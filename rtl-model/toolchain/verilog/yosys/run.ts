/** Runs Yosys on a design's text. It blocks, since a module's body may ask for other parameters during elaboration. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../../support/errors.js";
import { findFile } from "../../../support/files/text-file.js";
import { cachePath, readCachedJson, tryWriteCached } from "../../../support/programs/cache.js";
import type { DesignText } from "../source/design-text.js";
import { inScratchFolder, run as runInBackground } from "../../../support/programs/run.js";
import { readText } from "../source/tokens.js";
import { WRAPPER } from "../source/wrapper.js";
import type { JsonCell, JsonModule, JsonNetlist } from "./json.js";
import { refusal } from "./messages.js";
import { type Frontend, runBlocking, type Yosys } from "./program.js";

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
  if (entry) tryWriteCached(entry, text);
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
  const cached = entry && readCachedJson<JsonNetlist>(entry);
  if (cached) return cached;
  return inScratch(design, (folder) => {
    // What Yosys prints loses its last lines when it fails, but its log does not.
    const args = ["-L", LOG, ...argumentsFor(design, reading)];
    for (;;) {
      const { status, signal, stdout, stderr, error } = runBlocking(yosys.program, args, folder);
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
