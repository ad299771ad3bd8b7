import type { LeftOut } from "../../market/left-out.js";
import type { PriceTable } from "../../market/price-table.js";

export interface LoadedPrices {
  readonly table: PriceTable;
  /** How the input was read. The first says which column gave the prices. */
  readonly notes: string[];
  /** These word all that was left out, too. */
  readonly warnings: string[];
  readonly leftOut: LeftOut[];
}
