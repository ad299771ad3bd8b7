/** Users' own files among the emitted ones. They stay as they are, unless two things have one name. */
import { basename, extname } from "node:path";
import { readTextFile } from "../../../support/files/text-file.js";
import { DataFiles } from "../../external/data-files.js";
import { definitionsIn, isCSource, referencesIn, renamed } from "../../external/scan.js";
import type { External, SourceFile, Sources } from "../../netlist/external.js";
import type { NameSpace } from "../text/names.js";
import { GENERATED_NOTE } from "../text/syntax.js";
import { parameterText } from "./instance.js";

/** What the emitted design offers them. */
export interface Host {
  /** Of the emitted modules, which are also those of their files. */
  readonly names: NameSpace;
  /** Whether this is the text of one of the library's files. */
  isLibraryText(text: string): boolean;
  /** Adds the library's module of this name, if it has one. */
  use(module: string): void;
  /** What the copies are to call a file for `$readmem`. By default it is put among the headers. */
  dataName?(name: string, text: string): string;
}

export class UsersFiles {
  /** Text by file name, in the order of compilation. */
  readonly files = new Map<string, string>();
  readonly headers = new Map<string, string>();
  /** The path of which each is a copy. */
  readonly origins = new Map<string, string>();
  readonly warnings = new Set<string>();
  private readonly data = new Map<Sources, DataFiles>();
  private readonly dataNames = new Map<string, string>();
  private readonly renames = new Map<Sources, ReadonlyMap<string, string>>();
  private readonly renamesByContent = new Map<string, ReadonlyMap<string, string>>();
  private readonly copied = new Set<string>();

  /** Make it before any emitted module but the top is named: those give way to the users'. */
  constructor(
    externals: readonly External[],
    private readonly host: Host,
  ) {
    for (const { sources } of externals) {
      if (this.renames.has(sources)) continue;
      this.data.set(sources, new DataFiles(sources));
      const content = JSON.stringify(sources);
      if (!this.renamesByContent.has(content)) this.renamesByContent.set(content, this.add(sources));
      this.renames.set(sources, this.renamesByContent.get(content)!);
    }
  }

  moduleNameOf({ sources, module }: External): string {
    return this.renames.get(sources)!.get(module) ?? module;
  }

  /** The same, with the names of the copies in parameters that name files for `$readmem`. */
  withCopiedData(external: External): External {
    const data = this.data.get(external.sources)!;
    const parameters = Object.entries(external.parameters).map(([key, value]) => {
      const path = typeof value === "string" && data.namedBy(value);
      return [key, path ? this.dataName(value, path) : value];
    });
    return { ...external, parameters: Object.fromEntries(parameters) };
  }

  private dataName(name: string, path: string): string {
    if (this.host.dataName) return this.host.dataName(name, readTextFile(path));
    if (!this.dataNames.has(path)) {
      const copy = this.fileName(path);
      this.dataNames.set(path, copy);
      this.headers.set(copy, readTextFile(path));
    }
    return this.dataNames.get(path)!;
  }

  private add(sources: Sources): ReadonlyMap<string, string> {
    const { host } = this;
    const own = sources.files.filter(({ text }) => !host.isLibraryText(text));
    const verilog = [...own, ...sources.headers].filter(({ path }) => !isCSource(path));
    const data = this.data.get(sources)!;
    for (const warning of data.warnings) this.warnings.add(warning);
    const identity = ({ path, text, includes }: SourceFile): string =>
      JSON.stringify([data.redirected(text, path, (_, found) => found), includes, sources.defines]);
    const definedBy = (files: readonly SourceFile[]): string[] =>
      files.flatMap(({ text }) => [...definitionsIn(text).keys()]);

    // A file that an earlier module has brought is shared, unless it refers to something that is now renamed.
    const renames = new Map<string, string>();
    const fresh = new Set<SourceFile>();
    const claimed = new Set<string>();
    const isFresh = (file: SourceFile): boolean =>
      !this.copied.has(identity(file)) || renamed(file.text, renames) !== file.text;
    for (
      let more = verilog.filter(isFresh);
      more.length > 0;
      more = verilog.filter((f) => !fresh.has(f) && isFresh(f))
    ) {
      for (const file of more) fresh.add(file);
      for (const name of definedBy(more)) {
        if (claimed.has(name)) continue;
        claimed.add(name);
        if (host.names.has(name)) renames.set(name, host.names.claim(name));
        else host.names.reserve(name);
      }
    }
    const defined = new Set(definedBy(verilog));
    for (const { text } of verilog) for (const name of referencesIn(text)) if (!defined.has(name)) host.use(name);

    const ownModules = new Map([...claimed].map((name) => [name, renames.get(name) ?? name]));
    const headerNames = new Map(sources.headers.map(({ path }) => [path, this.fileName(path, ownModules)]));
    const withData = (text: string, from?: string): string =>
      data.redirected(text, from, (name, path) => parameterText(this.dataName(name, path)));
    const located = (text: string, { includes }: SourceFile): string =>
      Object.entries(includes).reduce(
        (all, [name, path]) => all.replaceAll(`"${name}"`, () => `"${headerNames.get(path)!}"`),
        text,
      );
    const copyOf = (file: SourceFile): string =>
      located(isCSource(file.path) ? file.text : withData(renamed(file.text, renames), file.path), file);
    for (const header of sources.headers) this.headers.set(headerNames.get(header.path)!, copyOf(header));

    const macros = Object.entries(sources.defines);
    const addMacros = (name: string, lines: string[]): void => {
      if (lines.length > 0) {
        this.files.set(`${host.names.claim(name)}.sv`, [`// ${GENERATED_NOTE}`, ...lines, ""].join("\n"));
      }
    };
    const valueOf = (value: string): string =>
      [...own, ...sources.headers].reduce(located, withData(value)).replaceAll("\n", "\\\n");
    addMacros(
      "defines",
      macros.map(([name, value]) => `\`define ${name} ${valueOf(value)}`),
    );
    for (const file of own) {
      const definesNothing = !isCSource(file.path) && definedBy([file]).length === 0;
      if (!fresh.has(file) && !definesNothing && this.copied.has(identity(file))) continue;
      this.files.set(this.fileName(file.path, ownModules), copyOf(file));
    }
    addMacros(
      "undefines",
      macros.map(([name]) => `\`undef ${name}`),
    );
    for (const file of [...own, ...sources.headers]) {
      if (isCSource(file.path) || renamed(file.text, renames) === file.text) this.copied.add(identity(file));
    }
    return renames;
  }

  /** The file's own name if that is free, and plain enough for a file list and for make. It follows its module's new name. */
  private fileName(path: string, ownModules: ReadonlyMap<string, string> = new Map()): string {
    const { names } = this.host;
    const end = extname(path).replace(/[^\w.]/g, "_");
    const given = basename(path, extname(path));
    const stem = ownModules.get(given) ?? given;
    const isTaken = [...this.origins.keys()].some((name) => name.toLowerCase() === (stem + end).toLowerCase());
    const isFree = !names.has(stem) || ownModules.has(given) || end !== ".sv";
    const name = (/^\w[\w.-]*$/.test(stem) && isFree && !isTaken ? stem : this.otherStem(stem)) + end;
    if (end === ".sv") names.reserve(name.slice(0, -end.length));
    this.origins.set(name, path);
    return name;
  }

  private otherStem(stem: string): string {
    this.host.names.reserve(...[...this.origins.keys()].map((name) => basename(name, extname(name))));
    return this.host.names.claim(stem);
  }
}
