import { InputError } from "../../../../rtl-model/support/errors.js";
import type { PriceTable } from "../../../inputs/market/price-table.js";
import { type Capitalization, sharesOf } from "../../../inputs/market/shares.js";
import { checkKeys, copyLabels } from "../../../inputs/problems/validate.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import type { BacktestOptions, StockSize } from "../options.js";
import type { Findings } from "./findings.js";

function copySizes(sizes: readonly StockSize[]): Capitalization[] {
  if (!Array.isArray(sizes)) throw new InputError(`caps must be a path or an array, not ${show(sizes)}`);
  const copies = sizes.map((size: StockSize, place) => {
    checkKeys(size, `caps[${place}]`, ["ticker", "cap", "shares"]);
    const { ticker, cap = NaN, shares = NaN } = size;
    for (const [name, value] of Object.entries({ cap, shares })) {
      if (typeof value === "number" && !(value <= 0 || value === Infinity)) continue;
      throw new InputError(`caps[${place}].${name} is ${show(value)}, not a positive number`);
    }
    return { ticker, cap, shares, price: NaN };
  });
  const tickers = copies.map(({ ticker }) => ticker);
  copyLabels(tickers, "the tickers of caps", copies.length);
  return copies;
}

/** For each stock of the table; NaN where they are not known. */
export async function sharesFrom(
  table: PriceTable,
  { caps, capsDate, decimal, encoding }: BacktestOptions,
  findings: Findings,
): Promise<Float64Array | undefined> {
  if (caps === undefined) return undefined;
  let capitalizations: Capitalization[];
  if (typeof caps === "string") {
    const { loadCapitalizations } = await import("../../../inputs/readers/prices/capitalizations.js");
    const loaded = await loadCapitalizations(caps, { decimal, encoding, tickers: table.tickers });
    findings.add("caps", loaded);
    ({ capitalizations } = loaded);
  } else capitalizations = copySizes(caps);
  const found = sharesOf(table, capitalizations, capsDate);
  findings.add("caps", found);
  return found.shares;
}
