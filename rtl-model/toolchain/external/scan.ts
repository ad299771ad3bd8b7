/**
 * The little that must be known of users' Verilog to pass it on. Unlike the importer's tokens, this keeps the text's offsets,
 * expands no macro and counts every `ifdef` branch, since the tool that gets the text has macros of its own.
 */
import type { Sources } from "../netlist/external.js";

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|"(?:\\[^]|[^"\\\n])*"/g;
const IDENTIFIER = /(?<![\w$`'\\])[A-Za-z_][\w$]*/g;
const DEFINITION =
  /(?<!\b(?:extern|virtual)\s+)(?<![\w$`])(?:module|macromodule|interface|package|primitive|program)\s+(?:(?:automatic|static)\s+)?(?!class\b)([A-Za-z_][\w$]*)(?=\s*(?:[#(;`]|import\b))/g;
const INSTANCE = /(?<![\w$`.])([A-Za-z_][\w$]*)(?=\s*#|\s+[A-Za-z_][\w$]*\s*(?:\[[^\]]*\]\s*)?\(|::)/g;

export function isCSource(path: string): boolean {
  return /\.(c|cc|cpp|cxx)$/i.test(path);
}

/** The text with blanks for its comments and strings, so that offsets and lines stay. */
export function codeOf(text: string): string {
  return text.replace(COMMENT_OR_STRING, (found) => found.replace(/./g, " "));
}

/** The modules, interfaces, packages and the like that the text defines, each with its offset. */
export function definitionsIn(text: string): Map<string, number> {
  return new Map([...codeOf(text).matchAll(DEFINITION)].map((found) => [found[1], found.index]));
}

/** All that it may instantiate or import, and some names that are neither. */
export function referencesIn(text: string): Set<string> {
  return new Set([...codeOf(text).matchAll(INSTANCE)].map(([, name]) => name));
}

/** Its strings, with their quotes and offsets. */
export function stringsIn(text: string): { readonly text: string; readonly at: number }[] {
  return [...text.matchAll(COMMENT_OR_STRING)].flatMap(({ 0: found, index }) =>
    found[0] === '"' ? { text: found, at: index } : [],
  );
}

/** What a string literal, given with its quotes, stands for. */
export function stringValue(literal: string): string {
  const bytes = Buffer.from(literal.slice(1, -1))
    .toString("latin1")
    .replace(/\\([0-7]{3}|["\\])/g, (_, code: string) => (code[1] ? String.fromCharCode(parseInt(code, 8)) : code));
  return Buffer.from(bytes, "latin1").toString();
}

/** The files that it includes. If a macro names one, any string may be its name. */
export function includesIn(text: string, anyString: boolean): string[] {
  const code = codeOf(text);
  return stringsIn(text)
    .filter(({ at }) => anyString || /[`#]\s*include\s*$/.test(code.slice(Math.max(0, at - 80), at)))
    .map((found) => found.text.slice(1, -1));
}

export function includesByMacro(text: string): boolean {
  return /`include\s*`/.test(codeOf(text));
}

/** From the end of the module before it, so that its heading counts, to its own end. */
export function extentOf(text: string, module: string): { readonly start: number; readonly end: number } {
  const at = definitionsIn(text).get(module)!;
  const ends = [...codeOf(text).matchAll(/\bendmodule\b/g)].map(({ index }) => index);
  return { start: ends.findLast((end) => end < at) ?? 0, end: ends.find((end) => end > at) ?? text.length };
}

/** The text of a module, with blanks for comments and strings. */
function codeOfModule({ files, headers }: Sources, module: string): string {
  for (const { text } of [...files, ...headers]) {
    const start = definitionsIn(text).get(module);
    if (start !== undefined) return codeOf(text).slice(start, extentOf(text, module).end);
  }
  return "";
}

/** The names in comma-separated declarations, without their types, sizes and values. */
function namesIn(list: string): string[] {
  let flat = list.replace(/`(?:ifn?def|elsif)\s+\w+|`\w+/g, " ");
  for (let before = ""; before !== flat;) {
    [before, flat] = [flat, flat.replace(/\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}/g, " ")];
  }
  return flat
    .split(")", 1)[0]
    .split(",")
    .flatMap((item) => /([A-Za-z_][\w$]*)\s*$/.exec(item.split("=")[0])?.[1] ?? []);
}

/** The direction of each of a module's ports, but for those that macros make. */
export function portsIn(sources: Sources, module: string): Map<string, string> {
  const code = codeOfModule(sources, module).replace(/\bimport\b[^;]*;|\b(function|task)\b[^]*?\bend\1\b/g, " ");
  const declarations = code.matchAll(/\b(input|output|inout)\b([^;]*?)(?=;|\b(?:input|output|inout)\b)/g);
  return new Map([...declarations].flatMap(([, direction, list]) => namesIn(list).map((name) => [name, direction])));
}

/** The parameters that an instance of a module may set. */
export function parametersIn(sources: Sources, module: string): string[] {
  const declarations = codeOfModule(sources, module).matchAll(
    /\bparameter\b([^;]*?)(?=;|\b(?:parameter|localparam)\b)/g,
  );
  return [...declarations].flatMap(([, list]) => namesIn(list));
}

/** The modules of the files, each with whether another instantiates it. */
export function modulesIn({ files }: Sources): Map<string, boolean> {
  const codes = files.filter(({ path }) => !isCSource(path)).map(({ text }) => codeOf(text));
  const used = new Set(codes.flatMap((code) => [...referencesIn(code.replace(DEFINITION, ""))]));
  const modules = codes.flatMap((code) =>
    [...definitionsIn(code)].filter(([, at]) => /^(macro)?module/.test(code.slice(at, at + 11))),
  );
  return new Map(modules.map(([name]) => [name, used.has(name)]));
}

/** Whether it has one text for synthesis and another for simulation, beyond checks that synthesis leaves out. */
export function differsByTool({ files, headers }: Sources): boolean {
  const branch = /`(ifdef|elsif)\s+SYNTHESIS\b|`ifndef\s+SYNTHESIS\b[^]*`else|`(ifn?def|elsif)\s+(VERILATOR|YOSYS)\b/i;
  return [...files, ...headers].some(({ text }) => branch.test(codeOf(text)));
}

export function mentionsAll({ files, headers }: Sources, names: readonly string[]): boolean {
  const all = new Set([...files, ...headers].flatMap(({ text }) => codeOf(text).match(IDENTIFIER) ?? []));
  return names.every((name) => all.has(name));
}

export function renamed(text: string, names: ReadonlyMap<string, string>): string {
  if (names.size === 0) return text;
  let [result, done] = ["", 0];
  for (const { 0: name, index } of codeOf(text).matchAll(IDENTIFIER)) {
    if (!names.has(name)) continue;
    result += text.slice(done, index) + names.get(name)!;
    done = index + name.length;
  }
  return result + text.slice(done);
}
