/** The one text that Yosys reads. The user's paths and strings are nowhere else, so none meets Yosys's script parser. */
import { markBlocks, type Marking } from "./block-markers.js";
import { arrayLoadedAt, renameDataFiles } from "./data-files.js";
import { PARAMETER_NET } from "./library.js";
import { withOldNames } from "./old-names.js";
import { type CheckNote, reword, type Unsupported } from "./reword.js";
import type { Sources } from "./sources.js";
import { nameOf, type Place, spell, type Token } from "./tokens.js";
import type { Unit } from "./units.js";
import { literal, type VerilogParameters, wrapperOf } from "./wrapper.js";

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
