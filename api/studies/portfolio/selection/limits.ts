/** What is refused before the first solve. */
import { JobError } from "../../../../hal/job.js";
import { MAX_SPINS } from "../../../../rtl-model/spec/design/design.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { lastRowUpTo } from "../../../inputs/market/price-table.js";
import { windowReturns } from "../../../inputs/market/returns.js";
import { addMonths } from "../../../inputs/market/window.js";
import { count } from "../../../../rtl-model/support/basics/wording.js";
import type { Settings } from "../options.js";
import type { Market } from "./select.js";

/** A result lists every holding. This is four times the paper's study. */
const MOST_HOLDINGS = 40_000_000;

function checkRoom({ table, calendar, universe }: Market, spins: number): void {
  const { rule, members } = universe;
  // Universes mostly grow, so the last window is the likeliest to be too large.
  for (const window of calendar.windows.toReversed()) {
    const close = table.prices[lastRowUpTo(table, window.to)];
    const candidates = rule === "default" ? members.filter((stock) => !Number.isNaN(close[stock])) : members;
    if (candidates.length <= spins) continue;
    const eligible = windowReturns(table, window, universe).stocks.length;
    if (eligible <= spins) continue;
    const remedy =
      eligible > MAX_SPINS
        ? `no design holds more than spins=${MAX_SPINS}`
        : `set spins=${Math.min(members.length, MAX_SPINS)}`;
    const found = `${count(eligible, "stock")} of ${members.length} are eligible for ${addMonths(window.to, 1)}`;
    throw new JobError(`${found}, but the design holds ${count(spins, "spin")}: ${remedy}`);
  }
}

export function checkLimits(market: Market, { theta, weights, machine }: Settings): void {
  checkRoom(market, machine.design.spins);
  const sizes = [theta.length, weights.length, market.calendar.months.length, market.universe.members.length];
  if (sizes.reduce((product, size) => product * size) <= MOST_HOLDINGS) return;
  const found = `thresholds x weightings x months x stocks is ${sizes.join(" x ")}`;
  throw new InputError(
    `${found}, beyond the limit of ${count(MOST_HOLDINGS, "holding")}; take fewer thresholds at a time`,
  );
}
