/** Source files, under names that are the same in any checkout. */
import { createHash } from "node:crypto";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../rtl-model/support/errors.js";
import { withinProject } from "../../rtl-model/support/files/source-place.js";
import { isFile, readTextFile } from "../../rtl-model/support/files/text-file.js";
import type { SourceLine } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { GoalName } from "./goals.js";

const OWN_PREFIX = "sbm-sim/";
const OWN_FILE = fileURLToPath(import.meta.url);
const OWN_ROOT = OWN_FILE.slice(0, -withinProject(OWN_FILE).length);

export function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** Line ends and a byte order mark make no difference. */
function textOf(path: string): string | undefined {
  try {
    return isFile(path) ? readTextFile(path).replace(/\r\n?/g, "\n") : undefined;
  } catch {
    return undefined;
  }
}

function nameOf(path: string): string {
  const name = withinProject(path);
  if (isAbsolute(name)) return relative(process.cwd(), path).replaceAll(sep, "/");
  return join(OWN_ROOT, name) === path ? OWN_PREFIX + name : name;
}

function placeOf(source: SourceLine): { file: string; line: number } | undefined {
  const located = source.locate?.();
  if (located) return located;
  const [, file, line] = /^(.+):(\d+)$/s.exec(String(source)) ?? [];
  return file === undefined ? undefined : { file, line: Number(line) };
}

function upwardsFrom(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...upwardsFrom(dirname(folder))];
}

export type Placer = (source: SourceLine) => Pick<GoalName, "file" | "line">;

/** Knows where the named files are on this machine. */
export class SourceFiles {
  private readonly paths = new Map<string, string>();
  /** Kept, since a file may be edited while its benches run. */
  private readonly texts = new Map<string, string>();
  private readonly folders = new Set<string>();

  /** Gives the places of lines, and puts their files' hashes into `hashes`. A file that cannot be read gives no place. */
  placer(hashes: Map<string, string>): Placer {
    const names = new Map<string, string | undefined>();
    const enter = (path: string): string | undefined => {
      const text = textOf(path);
      if (text === undefined) return undefined;
      const usual = nameOf(path);
      // Two packages may each have a file of this name.
      const name = (this.paths.get(usual) ?? path) === path ? usual : relative(process.cwd(), path);
      this.paths.set(name, path);
      if (!this.texts.has(name)) this.texts.set(name, text);
      hashes.set(name, hashOf(text));
      return name;
    };
    return (source) => {
      const place = placeOf(source);
      if (!place) return {};
      if (!names.has(place.file)) names.set(place.file, enter(resolve(place.file)));
      const file = names.get(place.file);
      return file === undefined ? {} : { file, line: place.line };
    };
  }

  /** Sources are also looked for from a coverage file's folder. */
  lookBeside(file: string): void {
    this.folders.add(dirname(resolve(file)));
  }

  learnFrom(other: SourceFiles): void {
    for (const [name, path] of other.paths) if (!this.paths.has(name)) this.paths.set(name, path);
    for (const [name, text] of other.texts) if (!this.texts.has(name)) this.texts.set(name, text);
    for (const folder of other.folders) this.folders.add(folder);
  }

  /** Of a file in which a line has been placed. */
  read(name: string): { text: string; isStock: boolean } | undefined {
    const text = this.texts.get(name);
    return text === undefined ? undefined : { text, isStock: name.startsWith(`${OWN_PREFIX}rtl-model/`) };
  }

  /** The whole path of the file with this name and text, or only the name if there is no such file here. */
  find(name: string, hash: string): string {
    const folders = [process.cwd(), ...this.folders].flatMap(upwardsFrom);
    const candidates = [
      this.paths.get(name) ?? [],
      name.startsWith(OWN_PREFIX) ? join(OWN_ROOT, name.slice(OWN_PREFIX.length)) : [],
      folders.map((folder) => resolve(folder, name)),
    ]
      .flat()
      .filter(isFile);
    const found = candidates.find((path) => hashOf(textOf(path) ?? "") === hash);
    if (found || candidates.length === 0) return found ?? name;
    throw new InputError("this has changed since its coverage was measured, so the lines would not match", {
      file: candidates[0],
    });
  }
}
