/** Numbered and short headings, which only the whole header can tell from tickers. */
import type { Row } from "../../tables/delimited-text.js";
import { type DecimalMark, isNumber, parseNumber } from "../../tables/numbers.js";
import { factorKind, isSurelyFactor } from "./factor-columns.js";
import { plainHeading, roleOf } from "./headings.js";

/** As in "4. close", "4a. close", "(4) close", "04_close" and R's "X4..close". */
const NUMBER = /^\s*[x([#]?(\d{1,2}[a-d]?)[\s.):\]_-]+(?=\p{L})/iu;

const SHORT = new Map(
  Object.entries({ open: "o op opn 始", high: "h hi 高", low: "l lo 安", close: "c cl clo cls 終" }).flatMap(
    ([name, words]) => words.split(" ").map((word) => [word, name] as const),
  ),
);
const QUOTES = [...new Set(SHORT.values())];
/** Vendors' highs and lows are not always right. */
const LEAST_SHARE_IN_RANGE = 0.9;

/** For a cell that is known to head a field. */
export function fieldName(cell: string): string {
  const name = withoutNumber(cell);
  return SHORT.get(plainHeading(name)) ?? name;
}

export function withoutNumber(cell: string): string {
  const name = cell.replace(NUMBER, "");
  return name !== cell && (roleOf(name) ?? factorKind(name) ?? SHORT.get(plainHeading(name))) ? name : cell;
}

/** In "1_Close,2_Close" and "1_Open,1_Close" the numbers are tickers. */
export function isNumbered(cells: readonly string[]): boolean {
  const numbered = cells.filter((cell) => withoutNumber(cell) !== cell);
  const differ = (part: (cell: string) => unknown): boolean => new Set(numbered.map(part)).size === numbered.length;
  return numbered.length > 0 && differ(withoutNumber) && differ((cell) => NUMBER.exec(cell)?.[1]);
}

export function hasAllQuotes(cells: readonly string[]): boolean {
  const names = cells.map((cell) => plainHeading(fieldName(cell)));
  return QUOTES.every((name) => names.includes(name));
}

/** The headings as `roleOf` knows them. O, H, L and C are stocks in New York, so the rows must show that they are not. */
export function spellOut(cells: readonly string[], body: readonly Row[]): readonly string[] {
  const names = isNumbered(cells) ? cells.map(withoutNumber) : cells;
  if (!names.some((name) => SHORT.get(plainHeading(name)) === "close")) return names;
  const full = names.map((name) => SHORT.get(plainHeading(name)) ?? name);
  const isField = (name: string, column: number): boolean =>
    isSurelyFactor(name) || plainHeading(name) === "volume" || namesStocks(name, column, body);
  return names.some(isField) || behaveAsQuotes(full, body) ? full : names;
}

function namesStocks(name: string, column: number, body: readonly Row[]): boolean {
  const role = roleOf(name);
  if (role !== "vagueTicker") return role === "ticker";
  const values = body.map(({ cells }) => cells[column] ?? "").filter((cell) => !Number.isNaN(parseNumber(cell, ".")));
  const isCode = (cell: string): boolean => !isNumber(cell) || /^\s*\d{4,6}\s*$/.test(cell);
  return values.length > 0 && values.every(isCode);
}

function behaveAsQuotes(names: readonly string[], body: readonly Row[]): boolean {
  const [open, high, low, close] = QUOTES.map((quote) => names.findIndex((name) => plainHeading(name) === quote));
  if (high < 0 || low < 0) return false;
  const columns = [high, low, close, open].filter((column) => column >= 0);
  return [".", ","].some((mark) => {
    const rows = body
      .map(({ cells }) => columns.map((column) => parseNumber(cells[column] ?? "", mark as DecimalMark) ?? NaN))
      .filter((row) => row.every((price) => price > 0));
    const inRange = rows.filter(
      ([most, least, ...others]) => most < 1.5 * least && others.every((price) => price >= least && price <= most),
    );
    return rows.length > 0 && inRange.length >= LEAST_SHARE_IN_RANGE * rows.length;
  });
}
