/** Verilog and SystemVerilog as ordinary modules. */
import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import { show } from "../../support/basics/wording.js";
import { checkChoice, checkObject, checkOptionKeys } from "../../support/checks.js";
import { InputError } from "../../support/errors.js";
import { writeFileAtomically } from "../../support/files/atomic-file.js";
import type { ModuleDefinition } from "../hdl/definition.js";
import { ImportedDesign } from "./design.js";
import { originOf, type SourceOptions } from "./origin.js";
import { passThrough } from "./pass-through.js";
import { isForProof } from "./proof-mode.js";
import { fileSetOf } from "./source/file-list.js";
import { readText } from "./source/tokens.js";
import type { VerilogParameters } from "./source/wrapper.js";
import { standIn, type StandInOptions } from "./stand-in.js";
import { designToBuild } from "./tracing.js";
import { loadNetlist } from "./yosys/json.js";
import { FRONTENDS } from "./yosys/program.js";

export interface ImportOptions extends SourceOptions, StandInOptions {
  /** Of the top module. Those given to `elaborate` or to an instance win. */
  readonly parameters?: VerilogParameters;
  /** False has `emitSystemVerilog` write the imported netlist, in place of the user's own text. */
  readonly passThrough?: boolean;
  /** A file to write the netlist to, from which it can be imported without Yosys. */
  readonly save?: string;
}

export type ImportedModule = ModuleDefinition<VerilogParameters | void>;

const KINDS = {
  string: ["top", "yosys", "save"],
  boolean: ["assertions", "ignoreDelays", "cache", "passThrough"],
  list: ["includeDirs", "libraryDirs", "crossings"],
  object: ["parameters", "defines"],
  other: ["clock", "reset", "frontend"],
} as const;

function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string" && item !== "");
}

function checkOptions(options: ImportOptions): void {
  checkOptionKeys("importVerilog", options, Object.values(KINDS).flat());
  const require = (keys: readonly (keyof ImportOptions)[], holds: (value: unknown) => boolean, kind: string): void => {
    const key = keys.find((one) => options[one] !== undefined && !holds(options[one]));
    if (key) throw new InputError(`${key} must be ${kind}, not ${show(options[key])}`);
  };
  require(KINDS.string, (value) => typeof value === "string" && value !== "", "a string");
  require(KINDS.boolean, (value) => typeof value === "boolean", "true or false");
  require(KINDS.list, isStringList, "a list of strings");
  const isTable = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);
  require(["clock"], (value) =>
    typeof value === "string" || isTable(value), "a port's name, or a domain for each port");
  require(["reset"], (value) =>
    typeof value === "string" ||
    typeof value === "boolean" ||
    isTable(value), "a port's name, a level for each port, true or false");
  for (const key of KINDS.object) if (options[key] !== undefined) checkObject(key, options[key]);
  if (options.frontend !== undefined) checkChoice("frontend", options.frontend, FRONTENDS);
}

function oncePerStock(make: (stock: ModuleDefinition<never>) => ModuleDefinition<never>): typeof make {
  const made = new WeakMap<object, ModuleDefinition<never>>();
  return (stock) => made.get(stock) ?? made.set(stock, make(stock)).get(stock)!;
}

/** `files` are Verilog, SystemVerilog and `.f` lists, or else one netlist in Yosys's JSON. */
export async function importVerilog(
  files: string | readonly string[],
  options: ImportOptions = {},
): Promise<ImportedModule> {
  const paths = typeof files === "string" ? [files] : files;
  if (!isStringList(paths) || paths.length === 0) {
    throw new InputError(`importVerilog takes a path or a list of paths, not ${show(files)}`);
  }
  checkOptions(options);
  const origin = originOf(paths, options);
  const { parameters: preset = {}, save, passThrough: passesThrough = true } = options;
  const keyOf = (parameters: VerilogParameters): string =>
    Object.entries(parameters)
      .map(([key, value]) => `${key} ${typeof value} ${value}`)
      .concat(String(isForProof()))
      .join("\n");
  // Most imports are simulated next, and the compiler loads in the time that Yosys takes.
  const [read] = await Promise.all([
    origin.readInBackground?.(preset) ?? origin.read(preset),
    import("../compiler/compile.js").then(({ warmUp }) => warmUp()),
    passesThrough && setImmediate().then(origin.text),
  ]);
  const designs = new Map([[keyOf(preset), new ImportedDesign(read, options)]]);
  if (save !== undefined) writeFileAtomically(save, `${JSON.stringify(read.netlist)}\n`);
  return {
    name: origin.name,
    source: origin.source,
    standingIn: oncePerStock((stock) => standIn(origin, options, stock, false)),
    body(m, given) {
      // A design's keys, which some callers hand to every module, start in lower case.
      const own = Object.keys(given ?? {}).filter((key) => origin.parameters.includes(key) || /^[A-Z]/.test(key));
      const parameters = { ...preset, ...Object.fromEntries(own.map((key) => [key, given![key]])) };
      const key = keyOf(parameters);
      const design =
        designs.get(key) ?? designs.set(key, new ImportedDesign(origin.read(parameters), options)).get(key)!;
      const ports = designToBuild(m, design, origin, parameters, (marked) => new ImportedDesign(marked, options)).build(
        m,
      );
      const isAsWritten = !design.inner.some((name) => Object.hasOwn(m.hierarchy.library.replace, name));
      if (passesThrough && isAsWritten) passThrough(m, origin, design, parameters);
      return ports;
    },
  };
}

/** The module `top` of a file, as a replacement. Yosys runs only once the design, and so the parameters, are known. */
export function verilogReplacement(file: string, top?: string): ModuleDefinition<never> {
  // A file that cannot be read is refused at once.
  if (/\.json$/i.test(file)) loadNetlist(file);
  else for (const { path, from } of fileSetOf([file]).files) readText(path, from);
  return {
    name: top ?? basename(file),
    source: file,
    standingIn: oncePerStock((stock) => standIn(originOf([file], { top }, stock.name), {}, stock, true)),
    body() {
      throw new InputError("it is built only in the place of another module", { file });
    },
  };
}
