/** Puts a `cover` in each basic block of reworded text. The enable that Yosys gives it says when the block runs. */
import { InputError } from "../../../support/errors.js";
import type { BasicBlock, VerilogArm } from "../../hdl/branches.js";
import { type CheckNote, SCOPE_MARKER } from "./reword.js";
import { afterStatement, afterTiming } from "./statements.js";
import { afterMatching, isIdentifier, type Token, tokensAt } from "./tokens.js";

export const MARKINGS = ["everywhere", "outside functions"] as const;
export type Marking = (typeof MARKINGS)[number];

const DECLARES =
  /^(input|output|inout|ref|reg|logic|bit|byte|(short|long)?int|integer|real|time|var|const|static|automatic|typedef|enum|struct|union|parameter|localparam|import)$/;
const JUMPS = /^(return|break|continue|disable)$/;
const STOPS = new RegExp(String.raw`^assert(\((1'b0|'?0)\)|\(\((1'b0|'?0)\)\|\|${SCOPE_MARKER}\))`);
const OPENS = /^[([{]$/;

/** `written` are the author's own tokens, unlike those that stand for an assertion. Each marker gets a note in `notes`. */
export function markBlocks(
  tokens: readonly Token[],
  written: ReadonlySet<Token>,
  notes: Map<Token, CheckNote>,
  marking: Marking,
): Token[] {
  const marker = new Marker(tokens, written, notes);
  let at = 0;
  try {
    while (at < tokens.length) at = marker.item(at, marking === "everywhere");
  } catch (error) {
    // Only part of the grammar is known here, and what is misread runs past the end.
    throw error instanceof TypeError ? new InputError("the statements here cannot be told apart", tokens[at]) : error;
  }
  return marker.result;
}

/** A token's line, and how often that has been asked for before. */
function nextOn(counts: Map<string, number>, { file, line }: Token): { source: string; index: number } {
  const source = `${file}:${line}`;
  const index = counts.get(source) ?? 0;
  counts.set(source, index + 1);
  return { source, index };
}

class Marker {
  readonly result: Token[] = [];
  private readonly decisions = new Map<string, number>();
  private readonly statements = new Map<string, number>();

  constructor(
    private readonly tokens: readonly Token[],
    private readonly written: ReadonlySet<Token>,
    private readonly notes: Map<Token, CheckNote>,
  ) {}

  /** Each of these methods takes what starts at `at`, and gives the index after it. */
  item(at: number, marksFunctions: boolean): number {
    const { tokens } = this;
    const { text } = tokens[at];
    const isProcess = /^always(_comb|_ff|_latch)?$/.test(text);
    if (isProcess && this.written.has(tokens[at])) return this.process(at);
    if (isProcess || text === "initial") return this.copy(at, afterStatement(tokens, at + 1));
    if (
      text === "assign" ||
      (text === "wire" && !/^(input|output|inout|`default_nettype|[(,])$/.test(tokens[at - 1]?.text))
    ) {
      return this.assignment(at);
    }
    const isRoutine = text === "function" || text === "task";
    const end = isRoutine ? tokens.findIndex((token, k) => k > at && token.text === `end${text}`) : -1;
    if (end < 0) return this.copy(at, at + 1);
    if (marksFunctions) this.sequence(this.copy(at, this.find(at, end, /^;$/) + 1), end, undefined);
    else this.copy(at, end);
    return end;
  }

  private copy(from: number, to: number): number {
    for (const token of this.tokens.slice(from, to)) this.result.push(token);
    return to;
  }

  private write(at: number, text: string): Token {
    const written = tokensAt(this.tokens[at], text);
    this.result.push(...written);
    return written[0];
  }

  private mark(at: number, arm?: VerilogArm): BasicBlock {
    const block = { statements: [], arm };
    this.notes.set(this.write(at, "cover (1'b1);"), { block });
    return block;
  }

  /** The first such token outside brackets and outside any `?:` that starts from here on, or else `to`. */
  private find(from: number, to: number, wanted: RegExp): number {
    for (let at = from, open = 0; at < to;) {
      const { text } = this.tokens[at];
      if (text === ":" && open > 0) open--;
      else if (wanted.test(text)) return at;
      else if (text === "?") open++;
      at = OPENS.test(text) ? afterMatching(this.tokens, at) : at + 1;
    }
    return to;
  }

  /** Gives a maker of the arms of the decision at `at`. */
  private decide(at: number): (name: string) => VerilogArm {
    const { source, index: decision } = nextOn(this.decisions, this.tokens[at]);
    let index = 0;
    return (name) => ({ source, decision, index: index++, name });
  }

  private process(at: number): number {
    const { tokens } = this;
    const body = this.copy(at, tokens[at + 1].text === "@" ? afterTiming(tokens, at + 1) : at + 1);
    const edges = tokens.slice(at, body).filter(({ text }) => /^(pos|neg)edge$/.test(text));
    // Yosys knows an asynchronous reset by an `if` that stands alone.
    return edges.length > 1 ? this.statement(body, { statements: [] }) : this.body(body);
  }

  private assignment(at: number): number {
    const { tokens } = this;
    const end = this.find(at, tokens.length, /^;$/);
    if (!tokens.slice(at, end).some(({ text }) => text === "?")) return this.copy(at, end + 1);
    const isAttributed = tokens[at - 2]?.text === "*";
    const isWholeGenerate = /^([):]|else|default)$/.test(tokens[at - 1].text) && !isAttributed;
    if (isWholeGenerate) this.write(at, "begin");
    this.copy(at, end + 1);
    this.write(end, "always @* begin");
    this.conditionals(this.find(at, end, /^=$/) + 1, end);
    this.write(end, isWholeGenerate ? "end end" : "end");
    return end + 1;
  }

  /** A statement that is a basic block of its own. */
  private body(at: number, arm?: VerilogArm): number {
    this.write(at, "begin");
    const end = this.statement(at, this.mark(at, arm));
    this.write(end - 1, "end");
    return end;
  }

  private sequence(from: number, to: number, first: BasicBlock | undefined): void {
    for (let at = from, block = first; at < to;) {
      const start = at;
      if (this.isDeclaration(at)) at = this.copy(at, this.find(at, to, /^;$/) + 1);
      else at = this.statement(at, (block ??= this.mark(at)));
      if (this.tokens.slice(start, at).some(({ text }) => JUMPS.test(text))) block = undefined;
    }
  }

  private isDeclaration(start: number): boolean {
    const { tokens } = this;
    const { text } = tokens[start];
    if (text === "(") return this.isDeclaration(afterMatching(tokens, start));
    if (DECLARES.test(text)) return tokens[start + 1].text !== "'";
    if (!isIdentifier(tokens[start]) || JUMPS.test(text) || /^(begin|fork|unique0?|priority|do|forever)$/.test(text)) {
      return false;
    }
    let at = start + 1;
    while (/^(::|\[)$/.test(tokens[at].text)) at = tokens[at].text === "[" ? afterMatching(tokens, at) : at + 2;
    return isIdentifier(tokens[at]) && !this.notes.has(tokens[start]);
  }

  private statement(at: number, block: BasicBlock): number {
    const { tokens } = this;
    const { text } = tokens[at];
    if (text === "(" || /^(unique0?|priority)$/.test(text)) {
      return this.statement(this.copy(at, afterMatching(tokens, at)), block);
    }
    if (text === "begin") {
      const close = afterMatching(tokens, at, /^begin$/, /^end$/) - 1;
      this.sequence(this.copy(at, at + (tokens[at + 1].text === ":" ? 3 : 1)), close, block);
      return this.copy(close, afterStatement(tokens, at));
    }
    if (isIdentifier(tokens[at]) && tokens[at + 1].text === ":") return this.statement(this.copy(at, at + 2), block);
    if (text !== ";") block.statements.push(nextOn(this.statements, tokens[at]));
    if (text === "if" && this.written.has(tokens[at])) return this.ifStatement(at);
    if (/^case[xz]?$/.test(text)) return this.caseStatement(at);
    if (/^(for|foreach|while|repeat)$/.test(text)) return this.body(this.copy(at, afterMatching(tokens, at + 1)));
    const end = afterStatement(tokens, at);
    const spelt = tokens
      .slice(at, end)
      .map((token) => token.text)
      .join("");
    if (STOPS.test(spelt)) block.stops = true;
    const value = text === "return" ? at : this.find(at, end, /^[<>]?=$/);
    // A condition is written twice, so it must have no effect.
    if (spelt.includes("?") && !/\+\+|--/.test(spelt) && !/^(if|do)$/.test(text)) this.conditionals(value + 1, end - 1);
    return this.copy(at, end);
  }

  private ifStatement(at: number): number {
    const arm = this.decide(at);
    const end = this.body(this.copy(at, afterMatching(this.tokens, at + 1)), arm("if true"));
    if (this.tokens[end]?.text === "else") return this.body(this.copy(end, end + 1), arm("if false"));
    this.write(end - 1, "else begin");
    this.mark(end - 1, arm("if false"));
    this.write(end - 1, "end");
    return end;
  }

  private caseStatement(start: number): number {
    const { tokens } = this;
    const arm = this.decide(start);
    const close = afterStatement(tokens, start) - 1;
    const items = afterMatching(tokens, start + 1);
    let at = this.copy(start, tokens[items].text === "inside" ? items + 1 : items);
    while (at < close) {
      const lacksColon = tokens[at].text === "default" && tokens[at + 1].text !== ":";
      const colon = lacksColon ? at : this.find(at, close, /^:$/);
      const label = tokens.slice(at, Math.max(colon, at + 1)).map(({ text }) => text);
      at = this.body(this.copy(at, colon + 1), arm(`case ${label.join("")}`));
    }
    return this.copy(close, close + 1);
  }

  /** Writes an `if` for each `?:` in a list of expressions, nested as they are. */
  private conditionals(from: number, to: number): void {
    const { tokens } = this;
    for (let at = from, condition = from; at < to;) {
      const { text } = tokens[at];
      let end = at + 1;
      if (OPENS.test(text)) this.conditionals(at + 1, (end = afterMatching(tokens, at)) - 1);
      else if (/^[,=:]$/.test(text)) condition = end;
      else if (text === "?") {
        const arm = this.decide(at);
        const colon = this.find(at + 1, to, /^:$/);
        end = this.find(colon + 1, to, /^[,:]$/);
        this.write(at, "if (");
        this.copy(condition, at);
        this.write(at, ") begin");
        this.mark(at, arm("?: true"));
        this.conditionals(at + 1, colon);
        this.write(at, "end else begin");
        this.mark(at, arm("?: false"));
        this.conditionals(colon + 1, end);
        this.write(at, "end");
      }
      at = end;
    }
  }
}
