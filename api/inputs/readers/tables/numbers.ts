/** By the names that `--decimal` takes. */
export const DECIMAL_MARKS = { point: ".", comma: "," } as const;

export type DecimalName = keyof typeof DECIMAL_MARKS;
export type DecimalMark = (typeof DECIMAL_MARKS)[DecimalName];

const MISSING = /^(?:|null|none|nil|nan|na|n\/a|n\.a\.|#n\/a(?: [a-z/ ]+)?|#nv|<na>|\\n|\.|-+|[–—])$/i;
const INFINITE = /^[+-]?(?:inf|infinity|∞)$/i;
const CURRENCY = /^(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3} ) ?| ?(?:[\p{Sc}円元원]| [A-Z]{3})$/gu;
const LONGEST_NUMBER = 400;

/** Thousands must come in threes (or in India's twos before the last three), which is what tells the marks apart. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** A whole number of up to this many digits is an exact double. */
export const EXACT_DIGITS = 15;
/** Exact too, so a quotient by one is correctly rounded. */
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** Digits with at most one decimal mark, as nearly all of a file's millions of cells are; −1 for anything else. */
function plainDecimal(cell: string, markCode: number): number {
  let digits = 0;
  let markAt = -1;
  for (let i = 0; i < cell.length; i++) {
    const code = cell.charCodeAt(i);
    if (code >= 48 && code <= 57) digits = 10 * digits + (code - 48);
    else if (code === markCode && markAt < 0) markAt = i;
    else return -1;
  }
  if (digits === 0) return -1;
  if (cell.length > EXACT_DIGITS) return Number(cell.replace(",", "."));
  return markAt < 0 ? digits : digits / POWERS_OF_TEN[cell.length - 1 - markAt];
}

/** The number in a cell; NaN if the cell says that there is none; undefined if it is not a number with this mark. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  const plain = plainDecimal(cell, mark.charCodeAt(0));
  if (plain >= 0) return plain;
  if (cell === "") return NaN;
  if (cell.length > LONGEST_NUMBER) return undefined;

  const text = cell.normalize("NFKC").trim().replace("−", "-");
  if (MISSING.test(text)) return NaN;
  if (INFINITE.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  const spelling = text.replace(CURRENCY, "");
  if (!SPELLINGS[mark].test(spelling)) return undefined;
  return Number(mark === "." ? spelling.replace(/[, '’]/g, "") : spelling.replace(/[. '’]/g, "").replace(",", "."));
}

/** With either mark. */
export function isNumber(cell: string): boolean {
  return Number.isFinite(parseNumber(cell, ".") ?? parseNumber(cell, ","));
}

/** What a cell says of its file's decimal mark: "either" for 1,234, and undefined where the mark makes no difference. */
export function decimalMarkOf(cell: string): DecimalMark | "either" | undefined {
  if (!cell.includes(".") && !cell.includes(",")) return undefined;
  const withPoint = parseNumber(cell, ".");
  const withComma = parseNumber(cell, ",");
  if (Object.is(withPoint, withComma)) return undefined;
  if (withComma === undefined) return ".";
  return withPoint === undefined ? "," : "either";
}
