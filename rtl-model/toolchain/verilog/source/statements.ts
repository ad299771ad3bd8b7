/** Just enough of the grammar to tell where a statement ends. */
import { afterMatching, isIdentifier, type Token } from "./tokens.js";

export const ASSERTION = /^(assert|assume|cover)$/;

/** The parts of `assert (condition) pass else fail`, as indices. */
export interface Assertion {
  /** At its opening bracket. */
  readonly condition: number;
  readonly pass: number;
  readonly passEnd: number;
  readonly end: number;
}

export function assertionAt(tokens: readonly Token[], start: number): Assertion | undefined {
  if (!ASSERTION.test(tokens[start].text)) return undefined;
  const next = tokens[start + 1]?.text;
  const condition = start + 1 + (next === "#" ? 2 : Number(next === "final" || next === "property"));
  if (tokens[condition]?.text !== "(") return undefined;
  const pass = afterMatching(tokens, condition);
  if (tokens[pass]?.text === ";") return { condition, pass, passEnd: pass, end: pass + 1 };
  const passEnd = tokens[pass]?.text === "else" ? pass : afterStatement(tokens, pass);
  const end = tokens[passEnd]?.text === "else" ? afterStatement(tokens, passEnd + 1) : passEnd;
  return { condition, pass, passEnd, end };
}

/** After `#5`, `#1ns`, `#(a, b)` or `@clk`. */
export function afterTiming(tokens: readonly Token[], start: number): number {
  const end = afterMatching(tokens, start + 1);
  return tokens[end]?.gap === "" && /^([munpf]?s$|')/.test(tokens[end].text) ? end + 1 : end;
}

export function afterStatement(tokens: readonly Token[], start: number): number {
  for (let at = start; at < tokens.length;) {
    const { text } = tokens[at];
    if (text === "begin" || text === "fork") {
      const end = afterMatching(tokens, at, /^(begin|fork)$/, /^(end|join(_any|_none)?)$/);
      return tokens[end]?.text === ":" ? end + 2 : end;
    }
    if (/^case[xz]?$/.test(text)) return afterMatching(tokens, at, /^case[xz]?$/, /^endcase$/);
    const assertion = assertionAt(tokens, at);
    if (assertion) return assertion.end;
    if (text === "if") {
      at = afterStatement(tokens, afterMatching(tokens, at + 1));
      if (tokens[at]?.text !== "else") return at;
      at++;
    } else if (/^(for|foreach|while|repeat|wait)$/.test(text)) at = afterMatching(tokens, at + 1);
    else if (/^(unique0?|priority|forever)$/.test(text)) at++;
    else if (text === "do") at = afterStatement(tokens, at + 1);
    else if (text === "@" || text === "#") at = afterTiming(tokens, at);
    else if (text === "(") at = afterMatching(tokens, at);
    else if (isIdentifier(tokens[at]) && tokens[at + 1]?.text === ":") at += 2;
    else {
      while (at < tokens.length && tokens[at].text !== ";") at++;
      return at + 1;
    }
  }
  return tokens.length;
}

export type Span = readonly [from: number, to: number];

/** `@(clock) disable iff (disable) antecedent |-> consequent`, or with `|=>`. */
export interface Property {
  readonly clock: Span;
  readonly disable?: Span;
  readonly antecedent?: Span;
  readonly isDelayed: boolean;
  readonly consequent: Span;
}

const TEMPORAL =
  /^(##|@|not|and|or|if|iff|implies|intersect|throughout|within|first_match|(s_)?(always|eventually|nexttime|until\w*))$/;

/** Undefined for a property with sequences in it. `start` is at its opening bracket. */
export function simpleProperty(tokens: readonly Token[], start: number): Property | undefined {
  const inside = (bracket: number): Span => [bracket + 1, afterMatching(tokens, bracket) - 1];
  if (tokens[start + 1]?.text !== "@" || tokens[start + 2]?.text !== "(") return undefined;
  const clock = inside(start + 2);
  const disable = tokens[clock[1] + 1]?.text === "disable" ? inside(clock[1] + 3) : undefined;
  let [from, to] = [(disable ?? clock)[1] + 1, inside(start)[1]];
  while (tokens[from]?.text === "(" && inside(from)[1] === to - 1) [from, to] = inside(from);
  const spelt = (at: number): string =>
    tokens
      .slice(at, at + 3)
      .map(({ text }) => text)
      .join("");
  const arrows: number[] = [];
  for (let at = from, depth = 0; at < to; at++) {
    if (TEMPORAL.test(tokens[at].text) || /^\[(\*|=|->|\+\])/.test(spelt(at))) return undefined;
    depth += Number(tokens[at].text === "(") - Number(tokens[at].text === ")");
    if (/^\|[-=]>$/.test(spelt(at)) && (arrows.push(at) > 1 || depth > 0)) return undefined;
  }
  const [arrow] = arrows;
  if (arrow === undefined) return { clock, disable, isDelayed: false, consequent: [from, to] };
  return { clock, disable, antecedent: [from, arrow], isDelayed: spelt(arrow) === "|=>", consequent: [arrow + 3, to] };
}
