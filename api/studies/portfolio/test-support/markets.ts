import { syntheticMarket } from "../../../inputs/market/synthetic.js";

/** Solves in a few milliseconds. */
export const QUICK = { design: { spins: 16, pr: 2, pc: 4, pb: 2 }, runs: 4, steps: 150, workers: 1 };

/** The synthetic market as rows that a test may change. It starts in 2001-01. */
export function editableMarket(stocks: number, years = 1, seed = 1) {
  const { tickers, dates, prices } = syntheticMarket({ stocks, years, seed });
  return { tickers: [...tickers], dates: [...dates], prices: prices.map((row): (number | null)[] => [...row]) };
}

export type EditableMarket = ReturnType<typeof editableMarket>;

/** Sets a stock's price on each day that `when` accepts. */
export function setPrices(
  market: EditableMarket,
  stock: number,
  when: (date: string) => boolean,
  price: number | null,
) {
  market.dates.forEach((date, day) => when(date) && (market.prices[day][stock] = price));
}

export function onlyDays({ tickers, dates, prices }: EditableMarket, keep: (date: string) => boolean) {
  return { tickers, dates: dates.filter(keep), prices: prices.filter((_, day) => keep(dates[day])) };
}

export function asCsv({ tickers, dates, prices }: EditableMarket) {
  const header = ["Date", ...tickers].map((name) => `"${name.replaceAll('"', '""')}"`);
  return [header, ...prices.map((row, day) => [dates[day], ...row])].map((cells) => `${cells.join(",")}\n`).join("");
}
