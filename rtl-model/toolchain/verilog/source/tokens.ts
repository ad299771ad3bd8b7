/** Verilog as tokens, each with the place where its author wrote it. */
import { InputError } from "../../../support/errors.js";
import { readTextFile } from "../../../support/files/text-file.js";

export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface Token extends Place {
  readonly text: string;
  /** What parts it from the token before. A continued line counts as a space. */
  readonly gap: "" | " " | "\n";
}

/** Stand for the comments `synthesis translate_off` and `translate_on`. */
export const TRANSLATE = { off: "`translate_off", on: "`translate_on" };

const SKIPPED = /(?:\s|\\\n)+|\/\/.*(?:(?<=\\)\n)?|\/\*[^]*?\*\//;
const KEPT = [
  /[A-Za-z_$][\w$]*|\\\S+/,
  /"(?:\\[^]|[^"\\\n])*"/,
  /`(?:\w+|`|"|\\`")/,
  /'[sS]?[bodhBODH][ \t]*[\da-fA-F_xXzZ?]+|'[01xXzZ]/,
  /\d[\d_]*(?:\.\d+)?(?:[eE][+-]?\d+)?/,
  /[=!]=[=?]?|[<>]=|##|::|\/\*|[^]/,
];
const TOKEN = new RegExp(`(${SKIPPED.source})|${KEPT.map(({ source }) => source).join("|")}`, "y");

export function tokenize(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let gap: Token["gap"] = "\n";
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text));) {
    const [found, skipped] = match;
    if (found === "/*") throw new InputError("this comment is never closed", { file, line });
    if (skipped === undefined) {
      tokens.push({ text: found, file, line, gap });
      gap = "";
    } else if (found[0] === "/") {
      const state = /^..\s*(?:synthesis|synopsys|pragma)\s+translate_(on|off)\b/.exec(found)?.[1] as "on" | "off";
      if (state) tokens.push({ text: TRANSLATE[state], file, line, gap });
      gap ||= " ";
    } else {
      gap = gap === "\n" || /(?<!\\)\n/.test(found) ? "\n" : " ";
    }
    for (let at = found.indexOf("\n"); at >= 0; at = found.indexOf("\n", at + 1)) line++;
  }
  return tokens;
}

/** Text of our own, blamed on a place of the user's. */
export function tokensAt({ file, line }: Place, text: string): Token[] {
  return tokenize(text, file).map((token) => ({ text: token.text, file, line, gap: token.gap && " " }));
}

export function isIdentifier(token: Token | undefined): boolean {
  return token !== undefined && /^[A-Za-z_\\]/.test(token.text);
}

/** `\name ` and `name` are one identifier. */
export function nameOf({ text }: Token): string {
  return text[0] === "\\" ? text.slice(1) : text;
}

export function spell({ text, gap }: Token): string {
  return `${gap && " "}${text}${text[0] === "\\" ? " " : ""}`;
}

/** The index after the token that closes the one at `start`. */
export function afterMatching(tokens: readonly Token[], start: number, opens = /^[([{]$/, closes = /^[)\]}]$/): number {
  let depth = 0;
  for (let at = start; at < tokens.length; at++) {
    if (opens.test(tokens[at].text)) depth++;
    else if (closes.test(tokens[at].text)) depth--;
    if (depth <= 0) return at + 1;
  }
  return tokens.length;
}

/** A text file without its byte order mark and carriage returns. `from` is the line that asks for it. */
export function readText(file: string, from?: Place): string {
  const text = readTextFile(file, from);
  if (text.includes("\0")) throw new InputError("this is not a text file", { file });
  return text.replace(/\r\n?/g, "\n");
}
