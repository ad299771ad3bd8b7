/** What the headings of price tables mean. */

export type Role = keyof typeof HEADINGS;

/**
 * As `plainHeading` spells them. Of several that fit, the earlier wins. Many are tickers too (LOW, OPEN, CODE), so a
 * heading alone settles a table's shape only if its role is adjusted, close, price or ticker.
 */
const HEADINGS = {
  adjusted: `adjclose adjustedclose closeadj closeadjusted adjustmentclose adjcloseprice adjustedcloseprice
    adjustedclosingprice adjprice adjustedprice adjusted adjc adjcl adjcls adjustedc 終値調整値 調整後終値 調整済み終値 調整済終値 修正終値 수정종가`,
  close: `close closelast closeprice closingprice lastclose lastprice pxlast 終値 收盘 收盘价 收盤價 종가 schluss
    schlusskurs clôture dernier cierre último chiusura fechamento zamkniecie`,
  price: "price prices kurs 株価 価格 基準価額",
  vaguePrice: "prc last value",
  ticker:
    "ticker tickers symbol symbols tickersymbol stockcode securitiescode securitycode localcode 銘柄コード 証券コード 股票代码 종목코드",
  vagueTicker: `code コード 代码 tscode sym tic ric permno isin stock security instrument asset name company companyname 銘柄
    銘柄名 名称 variable`,
  date: `date dates datetime timestamp tradedate tradingdate pricedate datadate datum fecha 日付 年月日 取引日 日期
    交易日期 날짜 일자`,
  clock: "time weekday 時刻 曜日",
  other: `open high low volume vol vwap change dividends dividend stocksplits capitalgains openint adjopen adjhigh adjlow
    adjvolume adjo adjh adjl adjvo dividendamount 始値 高値 安値 出来高 前日比 开盘 最高 最低 成交量 eröffnung hoch tief volumen`,
};

const MEANINGS = new Map(
  Object.entries(HEADINGS)
    .flatMap(([role, words]) => words.split(/\s+/).map((word) => [word, role as Role] as const))
    .map(([word, role], rank) => [word, { role, rank }]),
);

export const PRICE_ROLES: readonly Role[] = ["adjusted", "close", "price", "vaguePrice"];
export const TICKER_ROLES: readonly Role[] = ["ticker", "vagueTicker"];

/** Without case, spaces, punctuation or a unit in brackets: "Adj. Close (USD)" is "adjclose". */
export function plainHeading(cell: string): string {
  const text = cell.normalize("NFKC").toLowerCase();
  return text.replace(/(?<=\S) ?[([](?!adj)[^()[\]]*[)\]]\s*$/, "").replace(/[^\p{L}\p{N}]/gu, "");
}

export function roleOf(cell: string | undefined): Role | undefined {
  return cell === undefined ? undefined : MEANINGS.get(plainHeading(cell))?.role;
}

export function hasRole(cell: string | undefined, roles: readonly Role[]): boolean {
  return roles.includes(roleOf(cell) as Role);
}

/** The one of these columns whose heading fits the roles best. */
export function bestColumn(headings: readonly string[], columns: number[], roles: readonly Role[]): number | undefined {
  const rank = (column: number): number => MEANINGS.get(plainHeading(headings[column]))?.rank ?? Infinity;
  return columns.filter((column) => hasRole(headings[column], roles)).sort((a, b) => rank(a) - rank(b))[0];
}

/** The one of these columns that the user named: exactly, or else apart from case and punctuation. */
export function namedColumn(headings: readonly string[], columns: number[], name: string): number | undefined {
  return (
    columns.find((column) => headings[column].trim() === name) ??
    columns.find((column) => plainHeading(headings[column]) === plainHeading(name))
  );
}

/** A ticker is kept as text. ="0050" is how exports keep a spreadsheet from making it a number. */
export function tickerIn(cell: string): string {
  return cell
    .normalize("NFC")
    .replace(/\p{Cc}+/gu, " ")
    .trim()
    .replace(/^="([^"]+)"$/, "$1");
}
