import type { Market } from "./market.js";
import type { VerilogDesign } from "./verilog/race.js";

/** What the options give the sections. A section may count on what it has declared as a need. */
export interface Inputs {
  readonly market: Market;
  /** The folder of public data. */
  readonly data?: string;
  /** A built checkout of an earlier version. */
  readonly release?: string;
  readonly verilog: VerilogDesign;
}
