/** Restates raw closes by the split factors beside them. */
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { count, firstFew, show } from "../../../../rtl-model/support/basics/wording.js";
import { lastRowUpTo, type PriceTable } from "../../market/price-table.js";
import type { DateCell } from "./cells/date-order.js";
import type { DateOrder } from "./options.js";
import type { FactorColumn, FactorKind } from "./layout/factor-columns.js";

/** Moves are natural logarithms. A day's move within this is no sign of a split. */
const ORDINARY_MOVE = Math.log(1.15);
/** A factor that leaves more than this is doubted. */
const LARGE_MOVE = Math.log(1.3);

/** One stock's factors under one heading, in the file's order. */
interface Given {
  readonly dates: DateCell[];
  readonly factors: number[];
}

type History = readonly (readonly [date: string, factor: number])[];

interface Split {
  readonly stock: number;
  readonly date: string;
  readonly factor: number;
  /** The rows of the stock's first two prices from that date on, and its moves into them; NaN where there is none. */
  readonly rows: readonly number[];
  readonly moves: readonly number[];
}

/** The price moves by the factor to this power, on the factor's day or, with a `lag` of 1, on the next. */
interface Convention {
  readonly power: number;
  readonly lag: number;
}

const CONVENTIONS: readonly Convention[] = [
  { power: 0, lag: 0 },
  ...[0, 1].flatMap((lag) => [1, -1].map((power) => ({ power, lag }))),
];

export class SplitFactors {
  readonly #columns = new Map<string, { kind: FactorKind; stocks: Map<number, Given> }>();

  add({ heading, kind }: FactorColumn, stock: number, date: DateCell, factor: number): void {
    let column = this.#columns.get(heading);
    if (column === undefined) this.#columns.set(heading, (column = { kind, stocks: new Map() }));
    let given = column.stocks.get(stock);
    if (given === undefined) column.stocks.set(stock, (given = { dates: [], factors: [] }));
    given.dates.push(date);
    given.factors.push(factor);
  }

  /** Changes the table. A stock's last price stays as it is. `placeOf` gives a stock's column in the table, or −1. */
  apply(
    table: PriceTable,
    order: DateOrder,
    placeOf: (stock: number) => number,
  ): { notes: string[]; warnings: string[] } {
    const [notes, warnings]: string[][] = [[], []];
    const list = (splits: readonly Split[]): string =>
      firstFew(splits.map(({ stock, date }) => `${show(table.tickers[stock])} on ${date}`));
    for (const [heading, { kind, stocks }] of this.#columns) {
      const histories = [...stocks]
        .filter(([stock, { factors }]) => placeOf(stock) >= 0 && factors.some((factor) => factor !== 1))
        .map(([stock, given]) => [placeOf(stock), inOrder(given, order)] as const);
      const isCumulative = kind.isCumulative || histories.some(([, history]) => isCarried(table, history));
      const splits = histories.flatMap(([stock, history]) =>
        (isCumulative ? steps(history) : history).flatMap(([date, factor]) => splitAt(table, stock, date, factor)),
      );
      const usual = { power: isCumulative ? kind.cumulativePower : kind.power, lag: 0 };
      const common = bestFit(splits, usual, ORDINARY_MOVE);
      if (kind.isVague && common.power === 0) continue;

      const [applied, needless, doubted]: Split[][] = [[], [], []];
      const multipliers = new Map<number, Map<number, number>>();
      for (const split of splits) {
        // Files from several sources may differ, and a vendor may miss a split.
        const convention = bestFit([split], common, LARGE_MOVE);
        const { power, lag } = convention;
        if (Number.isNaN(split.moves[lag])) continue;
        const isLarge = Math.abs(Math.log(split.factor)) > ORDINARY_MOVE;
        if (isLarge && movesLeft(split, convention)[lag] > LARGE_MOVE) doubted.push(split);
        (power === 0 ? needless : applied).push(split);
        if (power === 0) continue;
        const byRow = multipliers.get(split.stock) ?? new Map<number, number>();
        byRow.set(split.rows[lag], (byRow.get(split.rows[lag]) ?? 1) * split.factor ** power);
        multipliers.set(split.stock, byRow);
      }
      for (const [stock, byRow] of multipliers) restate(table, stock, byRow);
      const some = (found: readonly Split[]): string => `${count(found.length, "split factor")} in ${show(heading)}`;
      if (applied.length > 0) notes.push(`${some(applied)} applied to the earlier prices: ${list(applied)}`);
      if (needless.length > 0 && usual.power !== 0) {
        warnings.push(`passed over ${some(needless)}, as the prices look adjusted already: ${list(needless)}`);
      }
      if (doubted.length > 0) warnings.push(`the prices do not fit ${some(doubted)}; check ${list(doubted)}`);
    }
    return { notes, warnings };
  }
}

/** A row that is given twice counts once. */
function inOrder({ dates, factors }: Given, order: DateOrder): History {
  const byDate = new Map(dates.map(({ readings }, at) => [readings[order] ?? "", factors[at]]));
  return [...byDate].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** No stock splits alike in two rows running, so such a factor is a running product. */
function isCarried(table: PriceTable, history: History): boolean {
  return history.slice(1).some(([date, factor], before) => {
    if (factor === 1 || factor !== history[before][1]) return false;
    return lastRowUpTo(table, date) - lastRowUpTo(table, history[before][0]) <= 1;
  });
}

function steps(history: History): History {
  return history.slice(1).map(([date, factor], before) => [date, factor / history[before][1]]);
}

/** None for a factor of 1, or after the stock's last price. */
function splitAt(table: PriceTable, stock: number, date: string, factor: number): Split[] {
  if (factor === 1) return [];
  const { dates, prices } = table;
  const priced = (from: number, step: number): number => {
    let row = from;
    while (row >= 0 && row < prices.length && Number.isNaN(prices[row][stock])) row += step;
    return row;
  };
  const last = lastRowUpTo(table, date);
  const first = priced(dates[last] === date ? last : last + 1, 1);
  if (first >= prices.length) return [];
  const rows = [first, priced(first + 1, 1)];
  const moves = rows.map((row) => Math.log(prices[row]?.[stock] / prices[priced(row - 1, -1)]?.[stock]));
  return [{ stock, date, factor, rows, moves }];
}

function movesLeft({ factor, moves }: Split, { power, lag }: Convention): number[] {
  return moves.map((move, day) => Math.abs(move - (day === lag ? power * Math.log(factor) : 0)) || 0);
}

/** The expected convention, unless another leaves the prices smoother by more than the margin. */
function bestFit(splits: readonly Split[], expected: Convention, margin: number): Convention {
  const misfit = (convention: Convention): number => sum(splits.flatMap((split) => movesLeft(split, convention)));
  const misfits = CONVENTIONS.map(misfit);
  const least = Math.min(...misfits);
  return least + margin < misfit(expected) ? CONVENTIONS[misfits.indexOf(least)] : expected;
}

/** Each multiplier applies to all the rows before its own. */
function restate({ prices }: PriceTable, stock: number, multipliers: ReadonlyMap<number, number>): void {
  let product = 1;
  for (let row = prices.length - 1; row >= 0; row--) {
    prices[row][stock] *= product;
    product *= multipliers.get(row) ?? 1;
  }
}
