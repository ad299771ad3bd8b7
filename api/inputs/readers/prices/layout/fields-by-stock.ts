/** Tables with several columns for each stock, as yfinance, quantmod and Bloomberg write them. */
import { InputError } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import { filledWidth, isBlank, type Row } from "../../tables/delimited-text.js";
import { looksLikeDate } from "../cells/dates.js";
import type { PriceFileOptions } from "../options.js";
import { factorColumn } from "./factor-columns.js";
import type { ColumnPlan } from "./column-plan.js";
import { bestColumn, hasRole, namedColumn, PRICE_ROLES, type Role, roleOf, tickerIn } from "./headings.js";
import { fieldName, hasAllQuotes, isNumbered, withoutNumber } from "./spell-out.js";
import type { TableLayout } from "./table-layout.js";

/** A field and a ticker for each column, and the rows that they came from. */
interface Labels {
  readonly fields: readonly string[];
  readonly tickers: readonly string[];
  readonly headers: Row[];
}

const SURE_PRICES: readonly Role[] = ["adjusted", "close", "price"];
const SPLITS = String.raw`stock[_ ]splits|split[._ ]?(?:factor|ratio|coefficient)|adj(?:ustment)?[._ ]?factor`;
const FIELD = String.raw`(?:\d\. )?(?:(?:adj(?:usted)?[._ ]*)?(?:close|open|high|low|volume)|${SPLITS}|adjusted|price|dividends|dividend amount)`;
const JOINED = [
  new RegExp(String.raw`^\(?'?(?<field>${FIELD})(?:', ?'|[._ :]+)(?<ticker>.+?)(?:'\))?$`, "i"),
  new RegExp(String.raw`^(?:\(')?(?<ticker>.+?)(?:', ?'|[._ :]+)(?<field>${FIELD})'?\)?$`, "i"),
];

/** Undefined for a table of another shape. */
export function fieldsByStock(
  layout: TableLayout,
  dateColumn: number,
  options: PriceFileOptions,
): ColumnPlan | undefined {
  const { head, file } = layout.grid;
  const header = head[layout.headerAt];
  const beside = [head[layout.headerAt + 1], head[layout.headerAt - 1]].filter(
    (row) => row !== undefined && !row.cells.some(looksLikeDate) && row.line < (layout.sample?.line ?? 0),
  );
  const labels =
    beside.map((row) => stacked(header, row, dateColumn) ?? stacked(row, header, dateColumn)).find(Boolean) ??
    joined(header, dateColumn);
  if (labels === undefined) return undefined;

  const { fields, tickers, headers } = labels;
  const columnsOf = new Map<string, number[]>();
  for (const [column, ticker] of tickers.entries()) {
    if (column > dateColumn && ticker !== "") columnsOf.set(ticker, [...(columnsOf.get(ticker) ?? []), column]);
  }
  const { priceColumn } = options;
  const names = fields.map(fieldName);
  const series = Array.from(columnsOf, ([ticker, columns]) => {
    const column =
      priceColumn === undefined
        ? bestColumn(names, columns, PRICE_ROLES)
        : (namedColumn(fields, columns, priceColumn) ?? namedColumn(names, columns, priceColumn));
    const rivals = columns.filter((other) => column !== undefined && fields[other] === fields[column]);
    if (column !== undefined && rivals.length === 1) {
      const others = roleOf(names[column]) === "adjusted" ? [] : columns.filter((other) => other !== column);
      return { ticker, column, field: fields[column], factors: factorColumn(fields, names, others) };
    }
    const wanted = priceColumn === undefined ? "of closing prices" : `headed ${show(priceColumn)}`;
    const cause = `${show(ticker)} has ${rivals.length === 0 ? "no" : "more than one"} column ${wanted}`;
    throw new InputError(cause, { file, line: header.line });
  });
  return { shape: "fields by stock", dateColumn, series, headers, unnamed: [], width: fields.length };
}

/** Fields in one row and tickers in the next or the last. The upper row may name each group once, as merged cells do. */
function stacked(fieldRow: Row, tickerRow: Row, dateColumn: number): Labels | undefined {
  const after = ({ cells }: Row): string[] => cells.slice(dateColumn + 1).filter((cell) => !isBlank(cell));
  const [givenFields, givenTickers] = [after(fieldRow), after(tickerRow)];
  // C is a ticker too, unless O, H and L come with it.
  const nameOf = hasAllQuotes(givenFields) ? fieldName : withoutNumber;
  const isPrice = (cell: string): boolean => hasRole(nameOf(cell), SURE_PRICES);
  const hasPriceAsTicker = givenTickers.some((cell) => hasRole(withoutNumber(cell), SURE_PRICES));
  if (givenTickers.length === 0 || !givenFields.some(isPrice) || hasPriceAsTicker) return undefined;

  const headers = [fieldRow, tickerRow].sort((a, b) => a.line - b.line);
  const width = filledWidth(headers[1].cells);
  const spread = (row: Row): string[] => {
    let last = "";
    return Array.from({ length: width }, (_, column) => {
      const cell = column > dateColumn ? tickerIn(row.cells[column] ?? "") : "";
      return row === headers[0] ? (last = cell || last) : cell;
    });
  };
  const [fields, tickers] = [spread(fieldRow), spread(tickerRow)];
  // A title or a row of units beside the header of one stock has as many words, but each price field only once.
  const prices = fields.filter(isPrice);
  const isLabelled = hasRole(tickerRow.cells[dateColumn], ["ticker"]) && givenTickers.length === givenFields.length;
  const pairs = new Set(fields.flatMap((field, column) => (isPrice(field) ? [`${field}\n${tickers[column]}`] : [])));
  const repeats = new Set(prices).size < prices.length && pairs.size > new Set(prices).size;
  return isLabelled || repeats ? { fields, tickers, headers } : undefined;
}

/** Headings such as AAPL.Close, Close_AAPL or ('Close', 'AAPL'). */
function joined(header: Row, dateColumn: number): Labels | undefined {
  const cells = header.cells.slice(0, filledWidth(header.cells)).map(tickerIn);
  const after = cells.slice(dateColumn + 1);
  if (isNumbered(after)) return undefined;
  const pattern = JOINED.find((one) => after.every((cell) => one.test(cell) && roleOf(cell) === undefined));
  if (pattern === undefined) return undefined;
  const part = (name: string): string[] => cells.map((cell) => pattern.exec(cell)?.groups?.[name] ?? "");
  const fields = part("field");
  const hasPrices = fields.some((field) => hasRole(withoutNumber(field), SURE_PRICES));
  return hasPrices ? { fields, tickers: part("ticker"), headers: [header] } : undefined;
}
