import type { Omission } from "../../../../reports/portfolio/result.js";
import type { LeftOut } from "../../../inputs/market/left-out.js";

interface Report {
  readonly notes?: readonly string[];
  readonly warnings: readonly string[];
  readonly leftOut: readonly LeftOut[];
}

/** All that a backtest has to say about its inputs. */
export class Findings {
  readonly leftOut: Omission[] = [];
  readonly notes: string[] = [];
  readonly warnings: string[] = [];

  add(from: Omission["from"], { notes = [], warnings, leftOut }: Report): void {
    const about = (text: string): string => (from === "index" || from === "caps" ? `${from}: ${text}` : text);
    this.leftOut.push(...leftOut.map((group) => ({ from, ...group })));
    this.notes.push(...notes.map(about));
    this.warnings.push(...warnings.map(about));
  }
}
