/** The little that must be known of users' Verilog to pass it on. Macros are not expanded, and every `ifdef` branch counts. */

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

/** The files that it includes. If a macro names one, any string may be its name. */
export function includesIn(text: string, anyString: boolean): string[] {
  const code = codeOf(text);
  return [...text.matchAll(COMMENT_OR_STRING)]
    .filter(({ 0: found, index }) => {
      return found[0] === '"' && (anyString || /[`#]\s*include\s*$/.test(code.slice(Math.max(0, index - 80), index)));
    })
    .map(([found]) => found.slice(1, -1));
}

export function includesByMacro(text: string): boolean {
  return /`include\s*`/.test(codeOf(text));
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
