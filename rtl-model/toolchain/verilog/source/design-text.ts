/** The one text that Yosys reads. The user's paths and strings are nowhere else, so none meets Yosys's script parser. */
import { dirname } from "node:path";
import { suggest } from "../../../support/basics/suggest.js";
import { show } from "../../../support/basics/wording.js";
import { InputError } from "../../../support/errors.js";
import { findFile } from "../../../support/files/text-file.js";
import { stringValue } from "../../external/scan.js";
import { KEYWORDS } from "../../systemverilog/text/keywords.js";
import { markBlocks, type Marking } from "./block-markers.js";
import { PARAMETER_NET } from "./library.js";
import { type CheckNote, reword, type Unsupported } from "./reword.js";
import type { Sources } from "./sources.js";
import { afterMatching, nameOf, type Place, readText, spell, type Token, tokensAt } from "./tokens.js";
import { parametersOf, type Unit } from "./units.js";

export type ParameterValue = number | bigint | boolean | string;
export type VerilogParameters = Readonly<Record<string, ParameterValue>>;

/** Instantiates the top module with its parameters. */
export const WRAPPER = "sbm_import_wrapper";

export interface DesignText {
  readonly text: string;
  /** The origin of each line. */
  readonly places: Place[];
  /** By line. */
  readonly checks: Record<number, CheckNote>;
  /** The first in each module that has one, and under "" that outside the modules. */
  readonly unsupported: Map<string, Unsupported>;
  /** The array that each `$readmem` fills, by line. */
  readonly loads: Readonly<Record<number, string>>;
  /** The files for `$readmem`, by the name that the text now has for them. */
  readonly data: Map<string, string>;
  /** Where else to look for such a file, if its name may be put together from parts. */
  readonly dataFolders?: readonly string[];
  /** What `read_verilog` would get wrong in silence. */
  readonly needsSlang?: Unsupported;
  /** Without the wrapper, the top module and its parameters as `read_slang`'s arguments, if they are plain words. */
  readonly direct?: string;
}

export interface Wording {
  readonly assertions: boolean;
  readonly ignoreDelays: boolean;
  /** Takes SystemVerilog's own keywords for names in `.v` files. */
  readonly isOldVerilog: boolean;
  readonly marking?: Marking;
  readonly keepsUndefined?: boolean;
}

const VERILOG_2005 = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable edge else end
  endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force forever fork function
  generate genvar highz0 highz1 if ifnone initial inout input integer join large localparam macromodule medium module nand
  negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real realtime
  reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared signed small specify specparam strong0 strong1 supply0 supply1
  table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned uwire vectored wait wand weak0 weak1 while
  wire wor xnor xor`.split(/\s+/),
);

function withOldNames(token: Token): Token {
  const isNewer = KEYWORDS.has(token.text) && !VERILOG_2005.has(token.text) && /\.vh?$/i.test(token.file);
  return isNewer ? { ...token, text: `\\${token.text}` } : token;
}

function literal(name: string, value: ParameterValue): string {
  if (typeof value === "string") {
    const escaped = (byte: number): string =>
      byte < 32 || byte > 126 || byte === 34 || byte === 92
        ? `\\${byte.toString(8).padStart(3, "0")}`
        : String.fromCharCode(byte);
    return `"${[...Buffer.from(value)].map(escaped).join("")}"`;
  }
  if (typeof value === "number" && Number.isFinite(value) && !Number.isInteger(value)) return value.toExponential();
  if (typeof value !== "bigint" && typeof value !== "boolean" && !Number.isInteger(value)) {
    throw new InputError(`the parameter ${name} must be a number, a bigint, a boolean or a string, not ${show(value)}`);
  }
  const whole = BigInt(value);
  if (BigInt.asIntN(32, whole) === whole) return String(whole);
  const size = (whole < 0n ? -whole : whole).toString(16);
  return whole < 0n ? `-${4 * size.length + 1}'sh${size}` : `${Math.max(32, whole.toString(2).length)}'h${size}`;
}

function wrapperOf(top: Unit, parameters: VerilogParameters): Token[] {
  const [name, known] = [nameOf(top.name!), parametersOf(top)];
  const settings = Object.entries(parameters).map(([key, value]) => {
    if (known.includes(key)) return `.\\${key} (${literal(key, value)})`;
    const choices = known.length > 0 ? suggest(key, known) : "it has none";
    throw new InputError(`${name} has no parameter ${show(key)}; ${choices}`, top.name);
  });
  const list = settings.length > 0 ? `#(${settings.join(", ")})` : "";
  return tokensAt(top.name!, `module ${WRAPPER}; \\${name} ${list} top (); endmodule`);
}

export function designText(sources: Sources, top: Unit, parameters: VerilogParameters, how: Wording): DesignText {
  const units = sources.neededBy(top);
  const firstUses = new Map<string, Token>();
  for (const { tokens } of units) {
    for (const token of tokens) if (!firstUses.has(token.text)) firstUses.set(token.text, token);
  }
  const find = (pattern: RegExp): Token | undefined => [...firstUses.values()].find(({ text }) => pattern.test(text));
  const hasWildcards = find(/^(casex|inside|[=!]=\?)$/) !== undefined;
  const notes = new Map<Token, CheckNote>();
  const unsupported = new Map<string, Unsupported>();
  const tokens = units.flatMap((unit) => {
    const reworded = reword(how.isOldVerilog ? unit.tokens.map(withOldNames) : unit.tokens, { ...how, hasWildcards });
    for (const [token, note] of reworded.checks) notes.set(token, note);
    if (reworded.unsupported.length > 0) {
      unsupported.set(unit.isModule ? nameOf(unit.name!) : "", reworded.unsupported[0]);
    }
    return how.marking ? markBlocks(reworded.tokens, new Set(unit.tokens), notes, how.marking) : reworded.tokens;
  });
  tokens.push(...wrapperOf(top, parameters));

  const reader = find(/^\$readmem[bh]$/);
  const { data, dataFolders } = reader ? renameDataFiles(tokens, reader, sources.set.includeDirs) : { data: new Map() };
  const lines: string[] = [];
  const places: Place[] = [];
  const checks: Record<number, CheckNote> = {};
  const loads: Record<number, string> = {};
  for (const [at, token] of tokens.entries()) {
    const { file, line } = token;
    const last = places.at(-1);
    // An assertion or a load gets a line of its own, by which its note is found again.
    const loaded = reader && arrayLoadedAt(tokens, at);
    if (
      last?.line !== line ||
      last.file !== file ||
      notes.has(token) ||
      loaded ||
      tokens[at - 2]?.text === "`default_nettype"
    ) {
      places.push({ file, line });
      lines.push("");
    }
    if (notes.has(token)) checks[lines.length] = notes.get(token)!;
    if (loaded) loads[lines.length] = loaded;
    lines[lines.length - 1] += spell(token);
  }
  const needsSlang = beyondReadVerilog(tokens, how.isOldVerilog ? undefined : find(/^bind$/));
  const settings = Object.entries(parameters).map(([key, value]) => `${key}=${literal(key, value)}`);
  const isPlain = /^\w+$/.test(top.name!.text) && settings.every((setting) => /^\w+=[\w'.+-]+$/.test(setting));
  const hasStubs = find(new RegExp(`^${PARAMETER_NET}`)) !== undefined;
  const direct = isPlain && !hasStubs ? [`--top ${top.name!.text}`, ...settings].join(" -G ") : undefined;
  return { text: `${lines.join("\n")}\n`, places, checks, loads, unsupported, data, dataFolders, needsSlang, direct };
}

function arrayLoadedAt(tokens: readonly Token[], start: number): string | undefined {
  if (!/^\$readmem[bh]$/.test(tokens[start].text)) return undefined;
  let at = start + 2;
  while (at < tokens.length && !/^[,)]$/.test(tokens[at].text)) at = afterMatching(tokens, at);
  return tokens[at + 1] && nameOf(tokens[at + 1]);
}

function beyondReadVerilog(tokens: readonly Token[], bind: Token | undefined): Unsupported | undefined {
  const refusal = ({ file, line }: Token, cause: string): Unsupported => ({
    file,
    line,
    cause: `read_verilog ${cause}, or use a Yosys with read_slang`,
  });
  if (bind) return refusal(bind, "ignores bind; instantiate the module");
  let isInside = false;
  for (const token of tokens) {
    const { text } = token;
    if (text === "task" || text === "function") isInside = true;
    else if (text === "endtask" || text === "endfunction" || text === "endmodule") isInside = false;
    else if (isInside && text === "inout") {
      return refusal(token, "does not copy an inout argument back; use an input and an output");
    }
  }
  return undefined;
}

/** A file's name may reach `$readmem` through parameters, so each string that names a file is taken for one. */
function renameDataFiles(
  tokens: Token[],
  reader: Token,
  includeDirs: readonly string[],
): Pick<DesignText, "data" | "dataFolders"> {
  const data = new Map<string, string>();
  const names = new Map<string, string>();
  const folders = (token: Token): string[] => [".", dirname(token.file), dirname(reader.file), ...includeDirs];
  let [braces, isComposed] = [0, false];
  for (const [at, token] of tokens.entries()) {
    if (token.text === "{" || token.text === "}") braces += token.text === "{" ? 1 : -1;
    if (token.text[0] !== '"') continue;
    const isPart = braces > 0 || tokens[at - 2].text === "$sformatf";
    isComposed ||= isPart;
    const file = !isPart && findFile(stringValue(token.text), folders(token));
    if (!file) continue;
    if (!names.has(file)) data.set(names.set(file, `m${names.size}`).get(file)!, readText(file, token));
    tokens[at] = { ...token, text: `"${names.get(file)}"` };
  }
  return { data, dataFolders: isComposed ? folders(reader) : undefined };
}
