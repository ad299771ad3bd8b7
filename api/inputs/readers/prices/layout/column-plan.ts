import type { Row } from "../../tables/delimited-text.js";
import type { FactorColumn } from "./factor-columns.js";

/** A column of prices. */
export interface Series {
  readonly column: number;
  /** Unused in a long table, whose rows name their stocks. */
  readonly ticker: string;
  /** The heading that was chosen, such as "Adj Close"; undefined in a wide table, which offers no choice. */
  readonly field?: string;
  /** Split factors, beside prices that are not marked as adjusted. */
  readonly factors?: FactorColumn;
  /** The first rows hold words here and no number, as a column of remarks does. Its words are no error. */
  readonly isWords?: boolean;
}

/** Where the prices are in a table with a date in each row. */
export interface ColumnPlan {
  readonly shape: "wide" | "long" | "one stock" | "fields by stock";
  readonly dateColumn: number;
  readonly series: readonly Series[];
  readonly tickerColumn?: number;
  /** The one or two rows that name the columns. */
  readonly headers: readonly Row[];
  /** Columns under no heading, in which a value means that the row has slipped. */
  readonly unnamed: readonly number[];
  /** The cells that a row must have. */
  readonly width: number;
}
