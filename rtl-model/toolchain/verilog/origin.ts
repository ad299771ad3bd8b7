/** Where an import's netlists come from: the user's text, or a netlist that was saved. */
import { dirname } from "node:path";
import { once } from "../../support/basics/once.js";
import { suggest } from "../../support/basics/suggest.js";
import { show } from "../../support/basics/wording.js";
import { InputError } from "../../support/errors.js";
import { modulesIn, parametersIn } from "../external/scan.js";
import { originOf as placeOfModule } from "../hdl/external.js";
import { readSources } from "../external/sources.js";
import type { Sources } from "../netlist/external.js";
import type { Read } from "./design.js";
import { isForProof } from "./proof-mode.js";
import type { Marking } from "./source/block-markers.js";
import { fileSetOf } from "./source/file-list.js";
import { nameOf } from "./source/tokens.js";
import { parametersOf } from "./source/units.js";
import type { VerilogParameters } from "./source/wrapper.js";
import { isSet, type JsonNetlist, loadNetlist, moduleNameOf, placeOf } from "./yosys/json.js";
import { Reader, type ReadOptions } from "./yosys/read.js";

export interface SourceOptions extends ReadOptions {
  /** Default: the only module that no other instantiates. */
  readonly top?: string;
  /** A macro's text. `true` stands for 1, and `false` leaves it undefined. */
  readonly defines?: Readonly<Record<string, string | number | bigint | boolean>>;
  /** Searched after the including file's own folder. */
  readonly includeDirs?: readonly string[];
  /** A module that no file defines is looked for here, as `NAME.sv` or `NAME.v`. */
  readonly libraryDirs?: readonly string[];
}

export interface Origin {
  /** Of the top module. */
  readonly name: string;
  readonly source: string;
  readonly parameters: readonly string[];
  read(parameters: VerilogParameters, marking?: Marking): Read;
  readInBackground?(parameters: VerilogParameters): Promise<Read>;
  /** The text as the user wrote it, if there is any. */
  readonly text?: () => Sources;
}

/** With `replaces`, the top module is by default the one of that name, and others are also looked for beside the files. */
export function originOf(paths: readonly string[], options: SourceOptions, replaces?: string): Origin {
  const saved = paths.find((path) => /\.json$/i.test(path));
  if (saved === undefined) return textOrigin(paths, options, replaces);
  if (paths.length > 1) throw new InputError("a netlist is imported by itself, without other files", { file: saved });
  return savedOrigin(saved, options, replaces);
}

function textOrigin(paths: readonly string[], options: SourceOptions, replaces?: string): Origin {
  const set = fileSetOf(paths);
  set.includeDirs.unshift(...(options.includeDirs ?? []));
  set.libraryDirs.push(
    ...(options.libraryDirs ?? []),
    ...(replaces === undefined ? [] : paths.map((path) => dirname(path))),
  );
  for (const [name, value] of Object.entries(options.defines ?? {})) {
    if (!/^[A-Za-z_]\w*$/.test(name)) throw new InputError(`${show(name)} cannot be the name of a macro`);
    if (value === false) set.defines.delete(name);
    else set.defines.set(name, value === true ? "1" : String(value));
  }
  const { includeDirs, libraryDirs } = set;
  const files = [...set.files, ...set.libraryFiles, ...set.cFiles].map(({ path }) => path);
  const text = once(() => readSources({ files, includeDirs, libraryDirs, defines: Object.fromEntries(set.defines) }));
  let reader: Reader;
  try {
    reader = new Reader(set, { name: options.top, preferred: replaces }, options);
  } catch (error) {
    if (replaces === undefined || !(error instanceof InputError)) throw error;
    return unreadOrigin(text, error, options.top, replaces);
  }
  const name = reader.top.name!;
  const readOf = (netlist: JsonNetlist): Read => ({ netlist, top: netlist.sbm!.top, file: name.file });
  const formal = once(() => {
    const defines = new Map(options.defines?.FORMAL === false ? set.defines : [["FORMAL", "1"], ...set.defines]);
    return new Reader({ ...set, defines }, { name: nameOf(name) }, options, true);
  });
  const readForProof = (parameters: VerilogParameters): Read => {
    try {
      return { ...readOf(formal().read(parameters)), keepsUndefined: true };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A fault that has nothing to do with FORMAL is thrown as it is.
      reader.read(parameters);
      error.message += "\n  hint: a proof defines FORMAL; to leave that text out, start the file with `undef FORMAL";
      throw error;
    }
  };
  return {
    name: nameOf(name),
    source: `${name.file}:${name.line}`,
    parameters: parametersOf(reader.top),
    read: (parameters, marking) => (isForProof() ? readForProof(parameters) : readOf(reader.read(parameters, marking))),
    readInBackground: (parameters) => reader.readInBackground(parameters).then(readOf),
    text,
  };
}

/** Text that our own preprocessor refuses may still be a black box, since Verilator defines other macros. */
function unreadOrigin(text: () => Sources, refusal: InputError, top: string | undefined, preferred: string): Origin {
  const modules = modulesIn(text());
  const tops = [...modules].flatMap(([name, isUsed]) => (isUsed ? [] : name));
  const name = top ?? (modules.has(preferred) ? preferred : tops.length === 1 ? tops[0] : undefined);
  if (name === undefined || !modules.has(name)) throw refusal;
  const read = (): never => {
    throw refusal;
  };
  return { name, source: placeOfModule(text(), name), parameters: parametersIn(text(), name), read, text };
}

function topIn({ modules, sbm }: JsonNetlist, file: string, wanted?: string, preferred?: string): string {
  const keys = Object.keys(modules).filter(
    (key) => !isSet(modules[key].attributes?.blackbox) && !key.startsWith("$abstract"),
  );
  const used = new Set(keys.flatMap((key) => Object.values(modules[key].cells).map(({ type }) => type)));
  const marked = keys.filter((key) => (sbm ? key === sbm.top : isSet(modules[key].attributes?.top)));
  const named = (name?: string): string[] =>
    keys.includes(name!) ? [name!] : keys.filter((key) => moduleNameOf(key) === name);
  const choices =
    wanted === undefined ? [named(preferred), marked, keys.filter((key) => !used.has(key))] : [named(wanted)];
  const found = choices.find(({ length }) => length === 1);
  if (found) return found[0];
  if (keys.length === 0) throw new InputError("there is no module to import", { file });
  if (wanted === undefined) {
    throw new InputError(`the top module could be any of ${keys.join(", ")}; name one`, { file });
  }
  throw new InputError(`there is no single module ${show(wanted)}; ${suggest(wanted, keys)}`, { file });
}

function savedOrigin(file: string, options: SourceOptions, replaces?: string): Origin {
  const refuse = (what: string): never => {
    throw new InputError(`a netlist is already elaborated, so it takes no ${what}`, { file });
  };
  for (const key of ["defines", "includeDirs", "libraryDirs", "assertions"] as const) {
    if (options[key] !== undefined) refuse(key);
  }
  const netlist = loadNetlist(file);
  const top = topIn(netlist, file, options.top, replaces);
  const place = placeOf(netlist, netlist.modules[top].attributes);
  return {
    name: moduleNameOf(top),
    source: place ? `${place.file}:${place.line}` : file,
    parameters: [],
    read: (parameters) =>
      Object.keys(parameters).length > 0
        ? refuse("parameters")
        : { netlist, top, file, keepsUndefined: isForProof(), isSaved: true },
  };
}
