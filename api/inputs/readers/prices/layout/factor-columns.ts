/** The headings and cells of split factors. */
import { parseNumber } from "../../tables/numbers.js";
import { plainHeading } from "./headings.js";

/** What a heading usually means. Vendors differ, so the prices have the last word. */
export interface FactorKind {
  /** At a split, the price moves by the factor to this power: 1 for 0.5, −1 for 2, and 0 if it is adjusted already. */
  readonly power: number;
  /** The same for the step in a factor that is carried from day to day. */
  readonly cumulativePower: number;
  readonly isCumulative?: boolean;
  /** The column may hold something else, such as "train" and "test". */
  readonly isVague?: boolean;
}

export interface FactorColumn {
  readonly column: number;
  readonly heading: string;
  readonly kind: FactorKind;
}

const KINDS: [RegExp, FactorKind][] = [
  [/^(?:cfacpr|ajexdi|cumulativefactortoadjustprices)$/, { power: 1, cumulativePower: 1, isCumulative: true }],
  [
    /^(?:cum(?:ulative)?(?:split|adj|adjust|adjustment)(?:factor|ratio)|复权因子)$/,
    { power: -1, cumulativePower: -1, isCumulative: true },
  ],
  [
    /^(?:(?:price|split)?adj(?:ust(?:ment|ing|ed)?)?(?:factor|fac|ratio|coef(?:f|ficient)?)s?|調整係数|調整率|修正係数)$/,
    { power: 1, cumulativePower: -1 },
  ],
  [
    /^(?:(?:stock|share)?splits?(?:factor|ratio|rate|coef(?:f|ficient)?|multiplier|adj(?:ustment)?|faktor)s?|(?:株式)?分割(?:比率|係数))$/,
    { power: -1, cumulativePower: -1 },
  ],
  // yfinance lists the splits beside closes that it has adjusted.
  [/^stocksplits?$/, { power: 0, cumulativePower: 0 }],
  [/^(?:splits?|factor|adjustment|(?:株式)?分割)$/, { power: 0, cumulativePower: 0, isVague: true }],
];

export function factorKind(heading: string): FactorKind | undefined {
  const plain = plainHeading(heading);
  return KINDS.find(([pattern]) => pattern.test(plain))?.[1];
}

export function isSurelyFactor(heading: string): boolean {
  const kind = factorKind(heading);
  return kind !== undefined && !kind.isVague;
}

/** The one of these columns that holds split factors. `names` are the headings spelt out. */
export function factorColumn(
  headings: readonly string[],
  names: readonly string[],
  columns: readonly number[],
): FactorColumn | undefined {
  const column = columns.find((at) => isSurelyFactor(names[at])) ?? columns.find((at) => factorKind(names[at]));
  if (column === undefined) return undefined;
  return { column, heading: headings[column].trim(), kind: factorKind(names[column]) as FactorKind };
}

/** 0.5, 2, 2:1 or 3-for-2. NaN for a cell that gives none, as 0 does; undefined for one that is unreadable. */
export function parseFactor(cell: string): number | undefined {
  // No factor has thousands, so a comma is its decimal mark.
  const number = (text: string): number | undefined => parseNumber(text.replace(",", "."), ".");
  let factor = number(cell);
  if (factor === undefined) {
    const parts = cell.normalize("NFKC").split(/[:/→]|-?for-?|-?to-?/i);
    const [after, before] = parts.map(number);
    if (parts.length !== 2 || !after || !before) return undefined;
    factor = after / before;
  }
  return factor < 0 || factor === Infinity ? undefined : factor || NaN;
}
