/** Cuts the text into modules, packages and the like, so that Yosys is given only those that the top one needs. */
import { InputError } from "../../../support/errors.js";
import { KEYWORDS } from "../../systemverilog/text/keywords.js";
import { afterMatching, isIdentifier, nameOf, type Token } from "./tokens.js";

export interface Unit {
  /** Undefined for what stands between the others. */
  readonly name?: Token;
  readonly isModule: boolean;
  readonly tokens: readonly Token[];
}

const OPENERS = /^(module|macromodule|interface|package|program|primitive|class|checker)$/;

export function unitsOf(tokens: readonly Token[]): Unit[] {
  const units: Unit[] = [];
  let start = 0;
  for (let at = 0; at < tokens.length; at++) {
    const opener = tokens[at];
    if (!OPENERS.test(opener.text) || /^(typedef|virtual|extern)$/.test(tokens[at - 1]?.text)) continue;
    const kind = opener.text.replace("macro", "");
    let end = afterMatching(tokens, at, new RegExp(`^(macro)?${kind}$`), new RegExp(`^end${kind}$`));
    if (tokens[end - 1].text !== `end${kind}`) throw new InputError(`this ${kind} has no end${kind}`, opener);
    if (tokens[end]?.text === ":") end += 2;
    const name = tokens[at + (/^(automatic|static)$/.test(tokens[at + 1].text) ? 2 : 1)];
    let first = at;
    while (first > start && tokens[first - 1].text === ")" && tokens[first - 2]?.text === "*") {
      do first--;
      while (first > start && !(tokens[first].text === "(" && tokens[first + 1].text === "*"));
    }
    if (first > start) units.push({ isModule: false, tokens: tokens.slice(start, first) });
    units.push({ name, isModule: kind === "module", tokens: tokens.slice(first, end) });
    start = end;
    at = end - 1;
  }
  if (start < tokens.length) units.push({ isModule: false, tokens: tokens.slice(start) });
  return units;
}

/** The names that stand where a module, an interface or a package would. */
export function namesUsedBy({ tokens, name }: Unit): Set<string> {
  const used = new Set<string>();
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token === name || !isIdentifier(token) || KEYWORDS.has(token.text)) continue;
    const [next, third, fourth] = [tokens[at + 1], tokens[at + 2], tokens[at + 3]];
    const isLabel = tokens[at - 1]?.text === ":" && /^(begin|end\w*)$/.test(tokens[at - 2]?.text);
    const declares = (candidate?: Token): boolean => isIdentifier(candidate) && !KEYWORDS.has(candidate!.text);
    const isModport = next?.text === "." && isIdentifier(third) && declares(fourth);
    if (!isLabel && (next?.text === "#" || next?.text === "::" || declares(next) || isModport)) used.add(nameOf(token));
  }
  return used;
}

/** Those that an instance may set. */
export function parametersOf({ tokens }: Unit): string[] {
  const names: string[] = [];
  const header = tokens.findIndex(({ text }, at) => text === "#" || (text === ";" && tokens[at - 2].text !== "::"));
  const headerEnd = tokens[header]?.text === "#" ? afterMatching(tokens, header + 1) : 0;
  let isOpen = false;
  for (let at = 0; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (text === "parameter" || (at === header + 1 && at < headerEnd)) isOpen = true;
    else if (text === "localparam" || text === ";" || at === headerEnd) isOpen = false;
    else if (isOpen && "([{".includes(text)) at = afterMatching(tokens, at) - 1;
    else if (isOpen && text === "=" && isIdentifier(tokens[at - 1])) names.push(nameOf(tokens[at - 1]));
    else if (isOpen && /^[,)]$/.test(text) && /^(parameter|int|integer|,)$/.test(tokens[at - 2].text)) {
      if (isIdentifier(tokens[at - 1])) names.push(nameOf(tokens[at - 1]));
    }
  }
  return names;
}
