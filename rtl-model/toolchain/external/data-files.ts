/** The files that users' Verilog loads with `$readmem`. A name may reach it through parameters and macros. */
import { dirname, resolve } from "node:path";
import { show } from "../../support/basics/wording.js";
import { lineAt } from "../../support/files/lines.js";
import { withinProject } from "../../support/files/source-place.js";
import { isFile } from "../../support/files/text-file.js";
import type { SourceFile, Sources } from "../netlist/external.js";
import { codeOf, isCSource, stringsIn, stringValue } from "./scan.js";

const LOAD = /\$readmem[bh]\s*\(([^,;]*)/g;
const COMPOSES = /\{|\$sformat/;

export class DataFiles {
  /** One for each load whose file is not known. */
  readonly warnings: string[] = [];
  private readonly readers: readonly SourceFile[];
  /** If so, a string outside a `$readmem` may be a mere part of a name. */
  private hasComposedName = false;

  constructor(private readonly sources: Sources) {
    const verilog = [...sources.files, ...sources.headers].filter(({ path }) => !isCSource(path));
    this.readers = verilog.filter(({ text }) => codeOf(text).search(LOAD) >= 0);
    for (const { path, text } of this.readers) {
      const [code, strings] = [codeOf(text), stringsIn(text)];
      for (const { 0: load, 1: argument, index } of code.matchAll(LOAD)) {
        const warn = (cause: string): number =>
          this.warnings.push(
            `${withinProject(path)}:${lineAt(text, index)}: ${cause}, so it is not copied; ` +
              "put it where your tools run",
          );
        const variable = /^\s*(\w+)\s*$/.exec(argument)?.[1];
        const setting = variable && new RegExp(`\\b${variable}\\s*=\\s*(${COMPOSES.source})`);
        const literal = argument.trim() === "" && strings.find(({ at }) => at > index && at < index + load.length);
        if (COMPOSES.test(argument) || (setting && setting.test(code))) {
          this.hasComposedName = true;
          warn("the name of this $readmem file is put together from parts");
        } else if (literal && !this.find(stringValue(literal.text), path)) {
          warn(`the $readmem file ${show(stringValue(literal.text))} is not found`);
        }
      }
    }
  }

  /** The path of the file that a parameter's value names, if it may be one for `$readmem`. */
  namedBy(value: string): string | undefined {
    return this.hasComposedName ? undefined : this.find(value);
  }

  /** The text, with what `literalFor` gives in place of each string that names such a file. */
  redirected(text: string, from: string | undefined, literalFor: (name: string, path: string) => string): string {
    if (this.readers.length === 0) return text;
    const code = codeOf(text);
    let [result, done] = ["", 0];
    for (const { text: literal, at } of stringsIn(text)) {
      const statement = code.slice(code.lastIndexOf(";", at) + 1, at);
      const isLoaded = /\$readmem[bh]\s*\(\s*$/.test(statement);
      const isOtherUse = /(`include\s*|\$(?!readmem)\w+\s*\([^()]*|\{[^{}]*)$/.test(statement);
      const path = (isLoaded || !(isOtherUse || this.hasComposedName)) && this.find(stringValue(literal), from);
      if (!path) continue;
      result += text.slice(done, at) + literalFor(stringValue(literal), path);
      done = at + literal.length;
    }
    return result + text.slice(done);
  }

  /** In the order in which the importer looks. */
  private find(name: string, from?: string): string | undefined {
    if (this.readers.length === 0) return undefined;
    const beside = [from ?? [], this.readers.map(({ path }) => path)].flat().map((path) => dirname(path));
    return [".", ...beside, ...this.sources.includeDirs].map((folder) => resolve(folder, name)).find(isFile);
  }
}
