/** The user's files, read and cut into units. */
import { suggest } from "../../../support/basics/suggest.js";
import { InputError } from "../../../support/errors.js";
import { findFile } from "../../../support/files/text-file.js";
import type { FileSet } from "./file-list.js";
import { isLibraryText, libraryUnit } from "./library.js";
import { Preprocessor } from "./preprocessor.js";
import { nameOf, type Place, readText } from "./tokens.js";
import { namesUsedBy, type Unit, unitsOf } from "./units.js";

export class Sources {
  readonly preprocessor: Preprocessor;
  private readonly units: Unit[] = [];
  private readonly named = new Map<string, Unit>();
  /** The modules of the files themselves, without those of libraries. */
  private readonly own: ReadonlyMap<string, Unit>;

  constructor(readonly set: FileSet) {
    this.preprocessor = new Preprocessor(set.defines, set.includeDirs);
    const once = new Map(set.files.map((file) => [file.path, file]));
    for (const { path, from } of once.values()) this.add(path, false, from);
    this.own = new Map([...this.named].filter(([, unit]) => unit.isModule));
    for (const { path, from } of set.libraryFiles) this.add(path, true, from);
  }

  /** The module of that name, or else `preferred`, or else the only one that no other instantiates. */
  top(name?: string, preferred?: string): Unit {
    const { own } = this;
    const file = this.set.files.length === 1 ? this.set.files[0].path : undefined;
    if (name !== undefined) {
      const found = this.find(name);
      if (found?.isModule) return found;
      throw new InputError(`there is no module "${name}"; ${suggest(name, [...own.keys()])}`, { file });
    }
    if (preferred !== undefined && own.has(preferred)) return own.get(preferred)!;
    const used = new Set([...own].flatMap(([self, unit]) => [...namesUsedBy(unit)].filter((other) => other !== self)));
    const tops = [...own.keys()].filter((candidate) => !used.has(candidate));
    if (tops.length === 1) return own.get(tops[0])!;
    if (own.size === 0) throw new InputError("there is no module to import", { file });
    const remedy = preferred === undefined ? 'name one with the option "top"' : "name one as FILE#MODULE";
    throw new InputError(
      `the top module could be any of ${(tops.length ? tops : [...own.keys()]).join(", ")}; ${remedy}`,
      { file },
    );
  }

  /** All that the top module may need, packages first. */
  neededBy(top: Unit): Unit[] {
    const needed = new Set([top, ...this.units.filter(({ name }) => !name)]);
    const packages: Unit[] = [];
    for (const unit of needed) {
      for (const name of namesUsedBy(unit)) {
        const isNew = !this.named.has(name);
        const found = this.find(name);
        if (found) needed.add(found);
        if (found && isNew && !found.isModule) packages.unshift(found);
      }
    }
    return [...new Set([...packages, ...this.units.filter((unit) => !unit.name || needed.has(unit))])];
  }

  private find(name: string): Unit | undefined {
    if (this.named.has(name)) return this.named.get(name);
    const { libraryDirs, extensions } = this.set;
    const file = extensions.map((ending) => findFile(name + ending, libraryDirs)).find(Boolean);
    if (file) this.add(file, true);
    const ours = !this.named.has(name) && libraryUnit(name);
    if (ours) this.units.push(this.named.set(name, ours).get(name)!);
    return this.named.get(name);
  }

  private add(file: string, isLibrary: boolean, from?: Place): void {
    for (const read of unitsOf(this.preprocessor.read(file, readText(file, from)))) {
      const name = read.name && nameOf(read.name);
      const earlier = name && this.named.get(name)?.name;
      if (earlier && (isLibrary || (earlier.file === read.name.file && earlier.line === read.name.line))) continue;
      if (earlier) throw new InputError(`${name} is already defined at ${earlier.file}:${earlier.line}`, read.name);
      const unit = name && isLibraryText(name, read) ? libraryUnit(name)! : read;
      this.units.push(unit);
      if (name) this.named.set(name, unit);
    }
  }
}
