/** Yosys's JSON netlist (`help write_json`), and what we add to one. */
import { InputError } from "../../../support/errors.js";
import type { CheckNote } from "../source/reword.js";
import { type Place, readText } from "../source/tokens.js";

/** A net's number, or "0", "1", "x" or "z". The lowest bit comes first. */
export type JsonBits = readonly (number | string)[];
export type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface JsonNet {
  readonly bits: JsonBits;
  readonly hide_name?: number;
  readonly signed?: number;
  readonly offset?: number;
  readonly attributes?: Attributes;
}

export interface JsonCell {
  readonly type: string;
  readonly parameters?: Attributes;
  readonly attributes?: Attributes;
  readonly port_directions?: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, JsonBits | undefined>>;
}

export interface JsonMemory {
  readonly width: number;
  readonly size: number;
  readonly start_offset: number;
  readonly attributes?: Attributes;
}

export interface JsonModule {
  readonly attributes?: Attributes;
  readonly ports: Readonly<Record<string, JsonNet & { readonly direction: string }>>;
  readonly cells: Readonly<Record<string, JsonCell>>;
  readonly netnames: Readonly<Record<string, JsonNet>>;
  readonly memories?: Readonly<Record<string, JsonMemory>>;
}

export const NOTES_VERSION = 1;

/** Of a netlist that was made from our own text. */
interface Notes {
  readonly version: number;
  readonly top: string;
  readonly files: readonly string[];
  /** For each line of that text, the index of a file and a line of it. */
  readonly lines: readonly (readonly [file: number, line: number])[];
  readonly checks: Readonly<Record<number, CheckNote>>;
  /** The array that each `$readmem` fills, by line. */
  readonly loads?: Readonly<Record<number, string>>;
}

export interface JsonNetlist {
  readonly modules: Readonly<Record<string, JsonModule>>;
  readonly sbm?: Notes;
}

/** A parameter or attribute, which is written in binary unless `-compat-int` was given. */
export function numberIn(value: string | number | undefined): number {
  if (typeof value !== "string") return value ?? 0;
  const digits = value.replace(/[xz]/g, "0");
  return digits.length === 32 ? parseInt(digits, 2) | 0 : parseInt(digits, 2) || 0;
}

export function bitsIn(value: string | number | undefined): JsonBits {
  return [...(typeof value === "number" ? (value >>> 0).toString(2) : (value ?? ""))].reverse();
}

export function isSet(value: string | number | undefined): boolean {
  return value !== undefined && !/^(0*|false|no|off)\s*$/i.test(String(value));
}

/** The name that its author gave it, without the parameters or the path that Yosys adds. */
export function moduleNameOf(key: string): string {
  return key.startsWith("$paramod") ? key.split("\\")[1] : key.replace(/(?<=.)\$(interfaces\$|.*\.).*/, "");
}

/** Where a cell or net comes from, in the text that Yosys read. */
function rawPlaceOf(attributes: Attributes | undefined): Place | undefined {
  for (const part of String(attributes?.src ?? "").split("|")) {
    const [, file, line] = /^(.*):(\d+)(?:\.\d+)?(?:-[\d.]+)?$/.exec(part) ?? [];
    if (Number(line) > 0) return { file, line: Number(line) };
  }
  return undefined;
}

/** Whether an array is given a value by a statement that a `$readmem` of it follows. `read_verilog` puts every such load first. */
export function isBeforeLoad(
  { sbm }: JsonNetlist,
  module: JsonModule,
  array: string,
  attributes: Attributes | undefined,
): boolean {
  const line = rawPlaceOf(attributes)?.line ?? Infinity;
  const end = Number(/-(\d+)\.\d+$/.exec(String(module.attributes?.src))?.[1]);
  return Object.entries(sbm?.loads ?? {}).some(
    ([at, name]) => line < Number(at) && Number(at) <= end && `.${array}`.endsWith(`.${name}`),
  );
}

/** The line of our own text at which an assertion starts. Yosys may place its start at the end of the token before. */
export function lineOfCheck({ sbm }: JsonNetlist, attributes: Attributes | undefined): number | undefined {
  const [, first, last = first] = /:(\d+)(?:\.\d+)?(?:-(\d+)\.\d+)?$/.exec(String(attributes?.src)) ?? [];
  for (let line = Number(last); line >= Number(first); line--) if (sbm?.checks[line]) return line;
  return undefined;
}

export function placeOf({ sbm }: JsonNetlist, attributes: Attributes | undefined): Place | undefined {
  const raw = rawPlaceOf(attributes);
  const origin = raw && sbm?.lines[raw.line - 1];
  return origin ? { file: sbm.files[origin[0]], line: origin[1] } : raw;
}

export function loadNetlist(file: string): JsonNetlist {
  const text = readText(file);
  let netlist: JsonNetlist;
  try {
    netlist = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this is not JSON: ${(error as Error).message}`, { file });
  }
  const isTable = (table: unknown, isEntry: (entry: never) => boolean): boolean =>
    typeof table === "object" &&
    table !== null &&
    Object.values(table).every((entry) => entry && isEntry(entry as never));
  const isBits = (bits: unknown): boolean =>
    Array.isArray(bits) &&
    bits.every((bit) => (Number.isInteger(bit) && bit >= 0 && bit < 2 ** 30) || /^[01xz]$/.test(bit));
  const isNet = ({ bits }: JsonNet): boolean => isBits(bits);
  const isCell = ({ type, connections }: JsonCell): boolean => typeof type === "string" && isTable(connections, isBits);
  const isModule = ({ ports, cells, netnames }: JsonModule): boolean =>
    isTable(ports, isNet) && isTable(cells, isCell) && isTable(netnames, isNet);
  if (!isTable(netlist?.modules, isModule)) {
    throw new InputError("this is not a netlist from Yosys's write_json", { file });
  }
  if (netlist.sbm && netlist.sbm.version !== NOTES_VERSION) {
    throw new InputError(`this netlist has version ${netlist.sbm.version}, and only ${NOTES_VERSION} can be read`, {
      file,
    });
  }
  return netlist;
}

/** For a cell that leaves its module for the parent, which answers for what the module assumed. */
export function assumptionAsAssertion(cell: JsonCell): JsonCell {
  if (cell.type === "$assume") return { ...cell, type: "$assert" };
  const assumes = cell.type === "$check" && String(cell.parameters?.FLAVOR).trim() === "assume";
  return assumes ? { ...cell, parameters: { ...cell.parameters, FLAVOR: "assert" } } : cell;
}
