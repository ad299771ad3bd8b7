/**
 * Expands macros and includes (IEEE 1800 clause 22). Yosys's own preprocessor would leave no chance to find delays or to
 * reword assertions, and would have to be given the user's paths.
 */

import { dirname } from "node:path";
import { count } from "../../../support/basics/wording.js";
import { InputError } from "../../../support/errors.js";
import { findFile } from "../../../support/files/text-file.js";
import { isIdentifier, type Place, readText, spell, type Token, tokenize, tokensAt, TRANSLATE } from "./tokens.js";

interface Macro {
  readonly formals?: readonly { readonly name: string; readonly fallback?: readonly Token[] }[];
  readonly body: readonly Token[];
}

/** Tokens still to be read, the next one last. */
interface Frame {
  readonly tokens: Token[];
  readonly depth: number;
}

const MAX_DEPTH = 200;
const MAX_TOKENS = 20_000_000;
const IGNORED_LINES =
  /^`(timescale|line|pragma|begin_keywords|unconnected_drive|default_decay_time|default_trireg_strength)$/;
const IGNORED_WORDS =
  /^`((end)?celldefine|end_keywords|nounconnected_drive|delay_mode_\w+|(no)?suppress_faults|(en|dis)able_portfaults)$/;
const IN_MACROS: Record<string, string> = { "``": "", '`"': '"', '`\\`"': '\\"' };

/** Macros carry over from one file to the next, as in one compilation unit. */
export class Preprocessor {
  /** Whether defining SYNTHESIS would change what has been read. */
  heedsSynthesis = false;
  /** Each file that was included, by the name that asked for it. */
  readonly included = new Map<string, string>();
  private readonly macros = new Map<string, Macro>();
  private readonly frames: Frame[] = [];
  private branches: { readonly opened: Token; isOn: boolean; wasOn: boolean }[] = [];
  private isTranslated = true;

  constructor(
    defines: ReadonlyMap<string, string>,
    private readonly includeDirs: readonly string[],
  ) {
    for (const [name, text] of defines) this.macros.set(name, { body: tokenize(text, `the define ${name}`) });
  }

  read(file: string, text = readText(file)): Token[] {
    const output: Token[] = [];
    this.isTranslated = true;
    this.frames.push({ tokens: tokenize(text, file).reverse(), depth: 0 });
    for (let token; (token = this.next());) {
      const isOn = this.branches.at(-1)?.isOn ?? true;
      if (token.text[0] === "`") this.obey(token, isOn, output);
      else if (isOn && this.isTranslated) output.push(token);
      if (output.length > MAX_TOKENS) throw new InputError(`the text grows past ${MAX_TOKENS} tokens`, token);
    }
    const open = this.branches.pop()?.opened;
    if (open) throw new InputError(`this ${open.text} has no \`endif`, open);
    return output;
  }

  private peek(): Token | undefined {
    while (this.frames.at(-1)?.tokens.length === 0) this.frames.pop();
    return this.frames.at(-1)?.tokens.at(-1);
  }

  private next(): Token | undefined {
    return this.peek() && this.frames.at(-1)!.tokens.pop();
  }

  private restOfLine(): Token[] {
    const tokens = this.frames.at(-1)?.tokens ?? [];
    const line: Token[] = [];
    while (tokens.length > 0 && tokens.at(-1)!.gap !== "\n") line.push(tokens.pop()!);
    return line;
  }

  private nameAfter(directive: Token): string {
    const name = this.next();
    if (!isIdentifier(name)) throw new InputError(`${directive.text} needs a name`, directive);
    if (name!.text === "SYNTHESIS") this.heedsSynthesis = true;
    return name!.text;
  }

  private obey(token: Token, isOn: boolean, output: Token[]): void {
    const { text } = token;
    if (/^`(ifn?def|elsif|else|endif)$/.test(text)) return this.branch(token);
    if (text === "`define" && !isOn) return void this.restOfLine();
    if (!isOn) return;
    if (text === TRANSLATE.on || text === TRANSLATE.off) {
      this.heedsSynthesis = true;
      this.isTranslated = text === TRANSLATE.on || !this.macros.has("SYNTHESIS");
    } else if (text === "`define") this.define(token);
    else if (text === "`undef") this.macros.delete(this.nameAfter(token));
    else if (text === "`undefineall") this.macros.clear();
    else if (text === "`include") this.include(token);
    else if (text === "`resetall") output.push(...tokensAt(token, "`default_nettype wire"));
    else if (text === "`default_nettype") output.push(token);
    else if (IGNORED_LINES.test(text)) this.restOfLine();
    else if (!IGNORED_WORDS.test(text)) this.expand(token);
  }

  private branch(token: Token): void {
    const { branches } = this;
    const { text } = token;
    if (text.startsWith("`if")) {
      const isDead = branches.at(-1)?.isOn === false;
      const isOn = this.macros.has(this.nameAfter(token)) === (text === "`ifdef") && !isDead;
      branches.push({ opened: token, isOn, wasOn: isOn || isDead });
      return;
    }
    const branch = text === "`endif" ? branches.pop() : branches.at(-1);
    if (!branch) throw new InputError(`this ${text} follows no \`ifdef`, token);
    branch.isOn = (text !== "`elsif" || this.macros.has(this.nameAfter(token))) && !branch.wasOn;
    branch.wasOn ||= branch.isOn;
  }

  private define(directive: Token): void {
    const name = this.nameAfter(directive);
    const first = this.frames.at(-1)!.tokens.at(-1);
    const formals =
      first?.text === "(" && first.gap === ""
        ? this.bracketed(directive)
            .filter((formal) => formal.length > 0)
            .map(([{ text }, equals, ...fallback]) => ({ name: text, fallback: equals && fallback }))
        : undefined;
    this.macros.set(name, { formals, body: this.restOfLine() });
  }

  /** What stands between the commas of the brackets that come next. */
  private bracketed(owner: Token): Token[][] {
    if (this.next()?.text !== "(") throw new InputError(`${owner.text} needs its arguments`, owner);
    const lists: Token[][] = [[]];
    for (let depth = 0, token; (token = this.next());) {
      if (token.text === ")" && depth === 0) return lists;
      if ("([{".includes(token.text)) depth++;
      if (")]}".includes(token.text)) depth--;
      if (token.text === "," && depth === 0) lists.push([]);
      else lists.at(-1)!.push(token);
    }
    throw new InputError(`the brackets after ${owner.text} are never closed`, owner);
  }

  private expand(use: Token): void {
    const depth = this.frames.at(-1)!.depth;
    const tokens = tokensAt(use, this.textOf(use));
    if (tokens.length > 0) tokens[0] = { ...tokens[0], gap: use.gap };
    this.enter(tokens, depth, use);
  }

  private textOf(use: Token): string {
    if (use.text === "`__LINE__") return String(use.line);
    if (use.text === "`__FILE__") return JSON.stringify(use.file);
    const macro = this.macros.get(use.text.slice(1));
    if (!macro) throw new InputError(`the macro ${use.text} is not defined`, use);
    const actuals = new Map<string, string>();
    if (macro.formals) {
      const given = this.bracketed(use);
      if (given.length > Math.max(1, macro.formals.length)) {
        throw new InputError(`${use.text} takes ${count(macro.formals.length, "argument")}, not ${given.length}`, use);
      }
      for (const [k, { name, fallback }] of macro.formals.entries()) {
        const actual = given[k]?.length ? given[k] : (fallback ?? given[k]);
        if (!actual) throw new InputError(`${use.text} needs its argument ${name}`, use);
        actuals.set(name, actual.map(spell).join("").trimStart());
      }
    }
    const substituted = ({ text, gap }: Token): string | undefined => {
      const actual = text[0] === "`" ? IN_MACROS[text] : actuals.get(text);
      return actual === undefined ? undefined : `${gap && " "}${actual}`;
    };
    return macro.body.map((token) => substituted(token) ?? spell(token)).join("");
  }

  private include(directive: Token): void {
    const depth = this.frames.at(-1)!.depth;
    while (this.peek()?.text[0] === "`") this.expand(this.next()!);
    const quoted = this.next()?.text ?? "";
    const written = quoted === "<" ? quoted + this.restOfLine().map(spell).join("") : quoted;
    if (!/^["<].+[">]$/.test(written)) throw new InputError("`include needs a file name in quotes", directive);
    const name = written.slice(1, -1);
    const folders = [...new Set([dirname(directive.file), ...this.includeDirs, "."])];
    const file = findFile(name, folders);
    if (!file) throw new InputError(`cannot find the included file ${name} in ${folders.join(", ")}`, directive);
    this.included.set(name, file);
    this.enter(tokenize(readText(file, directive), file), depth, directive);
  }

  private enter(tokens: Token[], depth: number, from: Place & { readonly text: string }): void {
    if (depth >= MAX_DEPTH) throw new InputError(`${from.text} leads back to itself without end`, from);
    this.frames.push({ tokens: tokens.reverse(), depth: depth + 1 });
  }
}
