/** Rewords a module so that Yosys, a synthesis tool, builds what a simulator would run. */
import type { BasicBlock } from "../../hdl/branches.js";
import { KEYWORDS } from "../../systemverilog/text/keywords.js";
import { hasDefaults } from "./case-defaults.js";
import { afterNeedlessLoop } from "./clearing-loops.js";
import {
  afterStatement,
  afterTiming,
  type Assertion,
  ASSERTION,
  assertionAt,
  type Property,
  simpleProperty,
  type Span,
} from "./statements.js";
import { afterMatching, isIdentifier, nameOf, type Place, type Token, tokensAt } from "./tokens.js";

/** The name of the register that a `|=>` is given, which is in no text of the user's. */
export const PROPERTY_STATE = /(^|\.)property_\d+\.matched(_\w+)?$/;

/**
 * Yosys keeps no scope in an assertion's name, but does in a variable's. So one in a generate block is or-ed with an
 * unassigned variable of this name, which yosys/scopes.ts takes out again.
 */
export const SCOPE_MARKER = "sbm_scope";

export interface Rewording {
  readonly assertions: boolean;
  readonly ignoreDelays: boolean;
  /** Whether a parameter's x may be a wildcard somewhere in the design. */
  readonly hasWildcards: boolean;
  /** For a proof, in which x and a missing initial value are not 0. */
  readonly keepsUndefined?: boolean;
}

/** What Yosys's netlist does not say of an assertion. */
export interface CheckNote {
  readonly name?: string;
  readonly message?: string;
  /** If it only marks where this runs. */
  readonly block?: BasicBlock;
}

export interface Unsupported extends Place {
  readonly cause: string;
}

export interface Reworded {
  readonly tokens: Token[];
  /** What Yosys would pass over in silence. It matters only if the module is instantiated. */
  readonly unsupported: Unsupported[];
  /** By the token that starts each assertion. */
  readonly checks: Map<Token, CheckNote>;
}

const STOPS = /^\$(error|fatal|finish|stop)$/;
const SWITCHES = /^((buf|not)if[01]|r?([npc]mos|tran(if[01])?)|trireg|tri[01])$/;
const OF_SIMULATORS = /^\$(u?random\w*|(s|real)?time|(test|value)\$plusargs)$/;
const PRINTS = /^\$(f?(display|write|strobe|monitor)[bho]?|info|warning|dump\w+|fflush|timeformat|printtimescale)$/;
/** Functions that one frontend or the other lacks. The dots stand for the argument in its brackets. */
const SPELT_OUT: Record<string, string> = {
  $isunknown: "1'b0",
  $onehot: "($countones… == 1)",
  $onehot0: "($countones… <= 1)",
  $stable: "($past… == …)",
  $changed: "($past… != …)",
  $rose: "(|(~$past… & … & 1'b1))",
  $fell: "(|($past… & ~… & 1'b1))",
};
const COMPARES_EXACTLY = /^[=!]=[=?]$/;

export function reword(tokens: readonly Token[], how: Rewording): Reworded {
  const reworder = new Reworder(tokens, how);
  reworder.copy(0, tokens.length);
  return reworder.result;
}

class Reworder {
  readonly result: Reworded = { tokens: [], unsupported: [], checks: new Map() };
  private process = { start: 0, end: 0, isClocked: false };
  private statement = { isParameter: false, isSigned: false, assigns: false, hasInside: false };
  private depth = 0;
  /** The generate blocks that are open. */
  private generates = 0;
  /** Parameters that are `signed` without a range, which `read_verilog` takes for unsigned. */
  private readonly signedNames = new Set<string>();

  constructor(
    private readonly tokens: readonly Token[],
    private readonly how: Rewording,
  ) {}

  copy(from: number, to: number): void {
    for (let at = from; at < to;) {
      this.track(at);
      at = this.reworded(at) ?? this.keep(at);
    }
  }

  private keep(at: number, text?: string): number {
    this.result.tokens.push(text === undefined ? this.tokens[at] : { ...this.tokens[at], text });
    return at + 1;
  }

  private write(at: number, text: string): Token {
    const written = tokensAt(this.tokens[at], text);
    this.result.tokens.push(...written);
    return written[0];
  }

  private track(at: number): void {
    const { tokens, statement } = this;
    const { text } = tokens[at];
    if (this.isDeclared(at)) {
      if (statement.isSigned) this.signedNames.add(text);
      else this.signedNames.delete(text);
    }
    if (at >= this.process.end) this.generates += Number(text === "begin") - Number(text === "end");
    if (/^(always(_comb|_ff|_latch)?|initial|final)$/.test(text) && at >= this.process.end) {
      const events = tokens[at + 1]?.text === "@" ? tokens.slice(at, afterTiming(tokens, at + 1)) : [];
      const isClocked = events.some((event) => /^(pos|neg)edge$/.test(event.text));
      this.process = { start: at, end: afterStatement(tokens, at + 1), isClocked };
    } else if ((text === "task" || text === "function") && at >= this.process.end) {
      const end = tokens.findIndex((token, k) => k > at && token.text === `end${text}`);
      this.process = { start: at, end, isClocked: false };
    } else if (text === ";" || text === "begin") {
      this.statement = { isParameter: false, isSigned: false, assigns: false, hasInside: false };
    } else if (text === "parameter" || text === "localparam") {
      statement.isParameter = true;
      statement.isSigned = tokens[at + 1].text === "signed" && tokens[at + 2].text !== "[";
    } else if (text === "input" || text === "output") statement.isSigned = false;
    else if (text === "inside") statement.hasInside = true;
    else if (text === "(") this.depth++;
    else if (text === ")") this.depth--;
    else if ((text === "=" || text === "<=") && this.depth === 0) statement.assigns = true;
  }

  /** Where to go on, if the token at `at` starts something that is reworded. */
  private reworded(at: number): number | undefined {
    const { tokens, process } = this;
    const { text } = tokens[at];
    if (
      this.signedNames.has(text) &&
      !this.isDeclared(at) &&
      tokens[at - 1].text !== "." &&
      tokens[at + 1].text !== "["
    ) {
      return (this.write(at, ` $signed(${text} )`), at + 1);
    }
    if (text.length === 1 && text !== "#" && text !== "." && text !== "$") return undefined;
    const isProcedural = at < process.end;
    const { keepsUndefined } = this.how;
    if (text[0] === "'") {
      return !keepsUndefined && /x/i.test(text) && this.isValue(at) ? this.keep(at, zeroed(text)) : undefined;
    }
    if (text === "#") return this.isDelay(at) ? this.dropDelay(at, afterTiming(tokens, at)) : undefined;
    if (text === "specify") return this.dropDelay(at, afterMatching(tokens, at, /^specify$/, /^endspecify$/));
    // Simulators ignore both. The second stays only where a combinational block would be a latch without it.
    const isNeedless = (): boolean => process.isClocked || hasDefaults(tokens, process.start, at);
    if (text === "parallel_case" || (text === "full_case" && isProcedural && isNeedless())) {
      return this.keep(at, `ignored_${text}`);
    }
    if (text === "." && !isProcedural) return this.connection(at);
    if (text === "for" && !keepsUndefined && isProcedural && tokens[process.start].text === "initial") {
      const end = afterNeedlessLoop(tokens, at);
      return end && (this.write(at, "begin end"), end);
    }
    if (text === "final") return this.dropFinalBlock(at);
    if (SWITCHES.test(text)) {
      this.refuse(at, `${text} makes a tri-state, which cannot be simulated, since each bit is 0 or 1`);
    }
    if (OF_SIMULATORS.test(text)) this.refuse(at, `${text} has no circuit; give the module an input in its place`);
    if (text[0] === "$") return this.systemTask(at, isProcedural);
    const assertion = assertionAt(tokens, at);
    return assertion && this.assertion(at, assertion, isProcedural);
  }

  /** Yosys 0.23 aborts on a port whose expression is a net of the other sign. An operator gives it a net of its own. */
  private connection(at: number): number | undefined {
    const { tokens } = this;
    if (tokens[at + 2]?.text !== "(") return undefined;
    const end = afterMatching(tokens, at + 2);
    if (!tokens.slice(at, end).some(({ text }) => text === "$signed" || text === "$unsigned")) return undefined;
    this.keep(this.keep(at));
    this.write(at, "(");
    this.copy(at + 2, end);
    this.write(end - 1, "| 1'sb0)");
    return end;
  }

  /** Whether a token is the name in a parameter's declaration. */
  private isDeclared(at: number): boolean {
    return this.statement.isParameter && this.tokens[at + 1]?.text === "=";
  }

  /** Whether a literal's x is a value, and no pattern. */
  private isValue(at: number): boolean {
    const { tokens, statement } = this;
    if (statement.isParameter) return !this.how.hasWildcards;
    const before = tokens[/^\d/.test(tokens[at - 1].text) ? at - 2 : at - 1];
    const isCompared = [before, tokens[at + 1]].some((token) => COMPARES_EXACTLY.test(token?.text));
    return statement.assigns && !statement.hasInside && !isCompared;
  }

  /** Otherwise it starts a list of parameters. */
  private isDelay(at: number): boolean {
    const [third, second, before] = [3, 2, 1].map((back) => this.tokens[at - back]?.text);
    if (before === ";") return third !== "::" || this.tokens.slice(0, at).some(({ text }) => text === "(");
    const isName = isIdentifier(this.tokens[at - 1]) && !KEYWORDS.has(before);
    return !isName || second === "@" || (second === ":" && /^(begin|end|fork)$/.test(third) && at < this.process.end);
  }

  private refuse(at: number, cause: string): void {
    const { file, line } = this.tokens[at];
    this.result.unsupported.push({ file, line, cause });
  }

  /** A simulation has no end at which the block could run. */
  private dropFinalBlock(at: number): number {
    const end = afterStatement(this.tokens, at + 1);
    const checks = this.tokens.slice(at, end).some(({ text }) => ASSERTION.test(text) || STOPS.test(text));
    if (checks && this.how.assertions) this.refuse(at, "a final block never runs, so its assertions would be lost");
    return end;
  }

  private dropDelay(at: number, end: number): number {
    if (!this.how.ignoreDelays) {
      this.refuse(at, "a delay cannot be simulated cycle by cycle; remove it, or import with ignoreDelays");
    }
    if (this.tokens[end]?.gap === "") this.result.tokens.push({ ...this.tokens[at], text: "", gap: " " });
    return end;
  }

  private systemTask(at: number, isProcedural: boolean): number | undefined {
    const { tokens } = this;
    const { text } = tokens[at];
    const end = tokens[at + 1]?.text === "(" ? afterMatching(tokens, at + 1) : at + 1;
    if (Object.hasOwn(SPELT_OUT, text) && end > at + 1) {
      for (const [k, piece] of SPELT_OUT[text].split("…").entries()) {
        if (k > 0) this.copy(at + 1, end);
        this.write(at, piece);
      }
      return end;
    }
    if (!isProcedural || !(STOPS.test(text) || PRINTS.test(text))) return undefined;
    if (!STOPS.test(text) || !this.how.assertions) return end;
    this.check(at, "assert", { message: this.messageIn(at, end) ?? text }, () => this.write(at, "(1'b0)"));
    return tokens[end]?.text === ";" ? end + 1 : end;
  }

  /** One whole statement. `writeCondition` writes the brackets too. */
  private check(at: number, keyword: string, note: CheckNote, writeCondition: () => void): void {
    const runsAlways = at >= this.process.end || this.tokens[this.process.start].text.startsWith("always");
    const isMarked = this.generates > 0 && runsAlways && !keyword.endsWith("property");
    if (isMarked) this.write(at, `begin : ${SCOPE_MARKER}_${at} reg ${SCOPE_MARKER};`);
    this.result.checks.set(this.write(at, `${keyword}${isMarked ? " (" : ""}`), note);
    writeCondition();
    this.write(at, isMarked ? `|| ${SCOPE_MARKER}); end` : ";");
  }

  private assertion(at: number, { condition, pass, passEnd, end }: Assertion, isProcedural: boolean): number {
    const { tokens, result } = this;
    const isConcurrent = tokens[at + 1].text === "property";
    const label = tokens[at - 1].text === ":" && isIdentifier(tokens[at - 2]) && this.isLabel(at - 2);
    if (label) result.tokens.splice(-2);
    const opensBlock = tokens[at - 3]?.text === "begin" && tokens[at - 2].text === ":";
    const name = label ? nameOf(tokens[at - 2]) : opensBlock ? nameOf(tokens[at - 1]) : undefined;
    const isBare = isConcurrent && !isProcedural;
    const note = { name, message: this.messageIn(passEnd, end) };
    const property = isBare && this.how.assertions && simpleProperty(tokens, condition);
    if (property && !(property.antecedent && tokens[at].text === "cover")) {
      return (this.property(at, property, note), end);
    }
    if (!isBare) this.write(at, isProcedural ? "begin" : "always @* begin");
    if (this.how.assertions) {
      this.check(at, `${tokens[at].text}${isConcurrent ? " property" : ""}`, note, () => this.copy(condition, pass));
    }
    if (passEnd > pass && !isConcurrent) {
      this.write(at, "if");
      this.copy(condition, pass);
      this.copy(pass, passEnd);
    }
    if (!isBare) this.write(end - 1, "end");
    return end;
  }

  /** As an immediate assertion in a clocked block. */
  private property(at: number, { clock, disable, antecedent, isDelayed, consequent }: Property, note: CheckNote): void {
    const term = (before: string, span: Span | undefined, otherwise: string): void => {
      this.write(at, `${before} (${span ? "" : otherwise}`);
      if (span) this.copy(...span);
      this.write(at, ")");
    };
    const matches = (before: string): void => {
      term(`${before} !`, disable, "1'b0");
      term("&&", antecedent, "1'b1");
    };
    term("always @", clock, "");
    this.write(at, `begin : property_${at}`);
    if (isDelayed) {
      matches("reg matched; matched <=");
      term("; if (matched && !", disable, "1'b0");
    } else matches("if (");
    this.write(at, ")");
    this.check(at, this.tokens[at].text, note, () => term("", consequent, ""));
    this.write(at, "end");
  }

  /** Within a `case`, a name before a colon is an item. */
  private isLabel(at: number): boolean {
    const { tokens } = this;
    if (!/^([;):]|begin|end\w*|else|generate|always\w*|initial|\*)$/.test(tokens[at - 1].text)) {
      return tokens[at - 2].text === ":" && /^(begin|end)$/.test(tokens[at - 3].text);
    }
    if (tokens[at].text === "default") return false;
    for (let depth = 0, k = at; k >= 0; k--) {
      if (/^end(case)?$/.test(tokens[k].text)) depth++;
      else if (/^(begin|case[xz]?)$/.test(tokens[k].text) && depth-- === 0) {
        return tokens[k].text === "begin" || tokens[at - 1].text === ":";
      }
    }
    return true;
  }

  private messageIn(from: number, to: number): string | undefined {
    return this.tokens
      .slice(from, to)
      .find(({ text }) => text[0] === '"')
      ?.text.slice(1, -1);
  }
}

function zeroed(literal: string): string {
  return literal.replace(/x/gi, "0");
}
