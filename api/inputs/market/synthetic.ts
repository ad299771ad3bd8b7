import { isWhole } from "../../../rtl-model/support/basics/numbers.js";
import { checkCount, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { checkVariableCount } from "../problems/validate.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { checkTableSize, type PriceTable, sharedRows } from "./price-table.js";
import { SeededRandom } from "./random.js";
import { standardize } from "./statistics.js";

export const DEFAULT_STOCKS = 2048;
export const DEFAULT_MARKET_SEED = 1;

const FIRST_YEAR = 2001;
const DEFAULT_YEARS = 3;
const MOST_YEARS = 100;
const SECTORS = 32;
const FIRST_PRICE = 100;
const DAILY_DRIFT = 0.0002;
const DAILY_VOLATILITY = [0.01, 0.03] as const;
/** A stock's correlation with each factor. The market's range is set so that half of all pairs reach 0.25. */
const MARKET_LOADING = [0.26, 0.76] as const;
const SECTOR_LOADING = [0.15, 0.45] as const;

export interface SyntheticMarketOptions {
  /** 2,048 unless given. */
  readonly stocks?: number;
  /** 1 unless given. */
  readonly seed?: number;
  /** Calendar years from January 2001; 3 unless given. */
  readonly years?: number;
}

/** Made-up prices. Each log return mixes a market factor, a sector factor and the stock's own noise. */
export function syntheticMarket(options: SyntheticMarketOptions = {}): PriceTable {
  checkOptionKeys("syntheticMarket()", options, ["stocks", "seed", "years"]);
  const { stocks = DEFAULT_STOCKS, seed = DEFAULT_MARKET_SEED, years = DEFAULT_YEARS } = options;
  checkVariableCount(stocks, "stock");
  if (!isWhole(seed)) throw new InputError(`seed must be a whole number from 0, not ${show(seed)}`);
  checkCount("years", years, 1, MOST_YEARS);
  const dates = weekdays(FIRST_YEAR, years);
  checkTableSize(dates.length, stocks);

  const random = new SeededRandom(seed);
  const market = drawFactor(random, dates.length - 1);
  const sectors = Array.from({ length: SECTORS }, () => drawFactor(random, dates.length - 1));
  const prices = sharedRows(dates.length, stocks);
  prices[0].fill(FIRST_PRICE);
  for (let stock = 0; stock < stocks; stock++) {
    const sector = sectors[stock % SECTORS];
    const volatility = random.between(...DAILY_VOLATILITY);
    const onMarket = random.between(...MARKET_LOADING);
    const onSector = random.between(...SECTOR_LOADING);
    const onNoise = Math.sqrt(1 - onMarket ** 2 - onSector ** 2);
    for (let day = 0; day < market.length; day++) {
      const shock = onMarket * market[day] + onSector * sector[day] + onNoise * random.normal();
      prices[day + 1][stock] = prices[day][stock] * Math.exp(DAILY_DRIFT + volatility * shock);
    }
  }
  const tickers = Array.from({ length: stocks }, (_, stock) => `SYN${String(stock + 1).padStart(4, "0")}`);
  return { tickers, dates, prices };
}

/** Scaled to a sample variance of exactly 1; otherwise the graph's density would swing with the seed. */
function drawFactor(random: SeededRandom, days: number): Float64Array {
  return standardize(Float64Array.from({ length: days }, () => random.normal())).map((x) => x * Math.sqrt(days));
}

function weekdays(firstYear: number, years: number): string[] {
  const dates: string[] = [];
  const day = new Date(Date.UTC(firstYear, 0, 1));
  for (; day.getUTCFullYear() < firstYear + years; day.setUTCDate(day.getUTCDate() + 1)) {
    if (day.getUTCDay() !== 0 && day.getUTCDay() !== 6) dates.push(day.toISOString().slice(0, 10));
  }
  return dates;
}
