/** Reads users' Verilog files, with those that they include or instantiate. */
import { dirname, resolve } from "node:path";
import { isFile, readTextFile } from "../../support/files/text-file.js";
import type { SourceFile, Sources } from "../netlist/external.js";
import { definitionsIn, includesByMacro, includesIn, isCSource, referencesIn } from "./scan.js";

export interface SourceOptions {
  /** Verilog and SystemVerilog in the order of compilation, and C or C++ for DPI. */
  readonly files: readonly string[];
  /** Searched after the including file's own folder. */
  readonly includeDirs?: readonly string[];
  /** A module that no file defines is looked for here, as `NAME.sv` or `NAME.v`. */
  readonly libraryDirs?: readonly string[];
  readonly defines?: Readonly<Record<string, string | number>>;
}

export function readSources({ files, includeDirs = [], libraryDirs = [], defines = {} }: SourceOptions): Sources {
  const macros = Object.fromEntries(Object.entries(defines).map(([name, value]) => [name, String(value)]));
  const headers = new Map<string, SourceFile>();
  const read = (path: string): SourceFile => {
    const text = readTextFile(path);
    const byMacro = includesByMacro(text);
    const names = includesIn(byMacro ? [text, ...Object.values(macros)].join("\n") : text, byMacro);
    const includes = names.flatMap((name) => {
      const found = [dirname(path), ...includeDirs, "."].map((folder) => resolve(folder, name)).find(isFile);
      // It may stand in a branch that is switched off. If not, the tool that reads it will say so.
      return found ? [[name, found] as const] : [];
    });
    return { path, text, includes: Object.fromEntries(includes) };
  };

  const listed = [...new Set(files.map((file) => resolve(file)))].map(read);
  const [found, all] = [[] as SourceFile[], [...listed]];
  const defined = new Set(listed.flatMap(({ text }) => [...definitionsIn(text).keys()]));
  const add = (file: SourceFile): SourceFile => {
    all.push(file);
    for (const name of definitionsIn(file.text).keys()) defined.add(name);
    return file;
  };
  // The list grows as files are found.
  for (const { path, text, includes } of all) {
    for (const header of Object.values(includes)) if (!headers.has(header)) headers.set(header, add(read(header)));
    for (const name of isCSource(path) ? [] : referencesIn(text)) {
      if (defined.has(name)) continue;
      const file = libraryDirs
        .flatMap((folder) => ["sv", "v"].map((end) => resolve(folder, `${name}.${end}`)))
        .find(isFile);
      if (file && !all.some((other) => other.path === file) && definitionsIn(readTextFile(file)).has(name)) {
        found.push(add(read(file)));
      }
    }
  }
  // A package must come before its users, but a module may need the macros of the file that instantiates it.
  const isPackage = ({ text }: SourceFile): boolean => /^\s*endpackage\b/m.test(text);
  return {
    files: [...found.filter(isPackage).reverse(), ...listed, ...found.filter((file) => !isPackage(file))],
    headers: [...headers.values()],
    includeDirs: includeDirs.map((folder) => resolve(folder)),
    defines: macros,
  };
}
