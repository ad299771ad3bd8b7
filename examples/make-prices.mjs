// Prints two years of daily prices of 64 made-up stocks: node examples/make-prices.mjs > prices.csv
import { syntheticMarket } from "sbm-sim";

const { tickers, dates, prices } = syntheticMarket({ stocks: 64, years: 2, seed: 1 });
console.log(["Date", ...tickers].join());
dates.forEach((date, day) => console.log([date, ...Array.from(prices[day], (price) => price.toFixed(2))].join()));
