import { grouped } from "../../rtl-model/support/basics/numbers.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import { alignColumns } from "../text/layout.js";
import { fixedPercent, percent } from "../text/numbers.js";
import type { Bottleneck, Transfer } from "./bottleneck.js";
import { millisecondsText } from "./latency-text.js";
import { limitText, rateText } from "./limits.js";
import type { StepOccupancy } from "./occupancy.js";

export function shareLines({ shares }: Bottleneck, totalMs: number): string[] {
  const rows = shares.map(({ name, ms, share, basis, note }) => {
    return [name, millisecondsText(ms, totalMs), fixedPercent(share), basis, note];
  });
  return alignColumns(rows, [1, 2]);
}

/** "TE 0, write-back 32, pipeline 58". */
export function stallsText({ parts }: StepOccupancy): string {
  const stalls = parts.filter(({ name }) => name !== "MACs");
  return stalls.map(({ name, cycles }) => `${name} ${grouped(cycles)}`).join(", ");
}

export function transferText(transfer: Transfer, design: Design): string {
  return `${grouped(transfer.bytes)} bytes at ${rateText(transfer.gigabytesPerSecond)}; ${limitText(transfer, design)}`;
}

export function verdictText({ name, share, remedy }: Bottleneck): string {
  return `${name} (${percent(share)} of the latency): ${remedy}`;
}

/** The MACs' two shares of the core's cycles, and how they differ. */
export function macsText({
  total,
  macActive,
  macUtilization,
}: Record<"total" | "macActive" | "macUtilization", number>): string {
  return `MACs busy ${percent(macActive / total)} of the time, and utilised ${percent(macUtilization)} without padding`;
}
