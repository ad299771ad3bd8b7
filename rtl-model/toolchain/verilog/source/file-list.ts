/** The files to read and how, from the caller's options and from `.f` lists as simulators take them. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../../support/errors.js";
import { isCSource } from "../../external/scan.js";
import { type Place, readText } from "./tokens.js";

export interface FileSet {
  /** With the line of the list that names each. */
  readonly files: { readonly path: string; readonly from?: Place }[];
  /** Their modules count only where no other has the name. */
  readonly libraryFiles: FileSet["files"];
  /** Searched for NAME.v and NAME.sv when a module is missing. */
  readonly libraryDirs: string[];
  readonly extensions: string[];
  /** For DPI. Only Verilator and the like get them. */
  readonly cFiles: FileSet["files"];
  readonly includeDirs: string[];
  readonly defines: Map<string, string>;
}

/** Simulators' switches that say nothing about the design. */
const IGNORED = /^(-sv|-sverilog|--?timescale=.*|-W.*|-g20\d\d|\+(v2k|librescan|notimingchecks|systemverilogext\+.*))$/;

export function fileSetOf(paths: readonly string[]): FileSet {
  const set: FileSet = {
    files: [],
    libraryFiles: [],
    libraryDirs: [],
    cFiles: [],
    extensions: [".sv", ".v"],
    includeDirs: [],
    defines: new Map(),
  };
  for (const path of paths) {
    if (/\.f$/i.test(path)) addList(set, path, true, []);
    else set.files.push({ path });
  }
  return set;
}

function wordsOf(file: string, from?: Place): (Place & { readonly text: string })[] {
  const words = [];
  let line = 1;
  for (const [found] of readText(file, from).matchAll(/\s+|\/\/.*|#.*|\/\*[^]*?\*\/|(?:"[^"\n]*"|\S)+/g)) {
    const place = { file, line };
    line += found.split("\n").length - 1;
    if (/^(\s|\/\/|#|\/\*)/.test(found)) continue;
    const text = found.replace(/\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g, (written, ...names: string[]) => {
      const value = process.env[names[0] ?? names[1] ?? names[2]];
      if (value === undefined) throw new InputError(`the environment variable ${written} is not set`, place);
      return value;
    });
    words.push({
      ...place,
      text: /^(\+define\+|-D)/.test(text) ? text.replaceAll('\\"', '"') : text.replaceAll('"', ""),
    });
  }
  return words;
}

/** Paths start at the list (`-F`) or at the working folder (`-f`); one that is not there is tried from the other. */
function addList(set: FileSet, list: string, startsAtList: boolean, outer: readonly string[], from?: Place): void {
  if (outer.includes(resolve(list))) throw new InputError(`the file list ${list} includes itself`, from);
  const located = (path: string): string => {
    if (isAbsolute(path)) return path;
    const candidates = startsAtList ? [join(dirname(list), path), path] : [path, join(dirname(list), path)];
    return candidates.find((candidate) => existsSync(candidate)) ?? candidates[0];
  };
  const define = (setting: string): void => {
    const [name, ...value] = setting.split("=");
    set.defines.set(name, value.length > 0 ? value.join("=") : "1");
  };
  const words = wordsOf(list, from);
  for (let word; (word = words.shift());) {
    const { text } = word;
    const argument = (): string => {
      if (words.length === 0) throw new InputError(`${text} needs a path after it`, word);
      return located(words.shift()!.text);
    };
    const [, plus, ...values] = text.split("+").filter((part, k) => k === 0 || part !== "");
    if (text === "-f" || text === "-F") addList(set, argument(), text === "-F", [...outer, resolve(list)], word);
    else if (text === "-v") set.libraryFiles.push({ path: argument(), from: word });
    else if (text === "-y") set.libraryDirs.push(argument());
    else if (text === "-I" || text === "-incdir") set.includeDirs.push(argument());
    else if (text.startsWith("-I")) set.includeDirs.push(located(text.slice(2)));
    else if (text.startsWith("-D")) define(text.slice(2));
    else if (text[0] === "+" && plus === "incdir") set.includeDirs.push(...values.map(located));
    else if (text[0] === "+" && plus === "define") values.forEach(define);
    else if (text[0] === "+" && plus === "libext") set.extensions.unshift(...values);
    else if (IGNORED.test(text) || text.endsWith(".vlt")) continue;
    else if (/^[-+]/.test(text)) {
      throw new InputError(
        `unknown switch ${text}; a list may have -f, -F, -v, -y, +incdir+, +define+ and +libext+`,
        word,
      );
    } else (isCSource(text) ? set.cFiles : set.files).push({ path: located(text), from: word });
  }
}
