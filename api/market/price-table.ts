/** Prices by day and stock, whatever file or model they came from. */
export interface PriceTable {
  readonly tickers: readonly string[];
  /** YYYY-MM-DD, ascending and distinct; at least one. */
  readonly dates: readonly string[];
  /** One row a date and one entry a ticker: a positive finite price, or NaN where there is none. */
  readonly prices: readonly Float64Array[];
}
