import type { Design } from "../../rtl-model/spec/design/design.js";
import { grouped } from "../../rtl-model/support/basics/numbers.js";
import { alignColumns } from "../text/layout.js";
import { type Latency, totalPart } from "./latency.js";
import type { Assumption, RangeMs } from "./range.js";

/** All parts of one total get the same decimal places. */
export function millisecondsText(ms: number, totalMs: number): string {
  return `${ms.toFixed(totalMs < 10 ? 4 : 3)} ms`;
}

function rangeText([low, high]: RangeMs, totalMs: number): string {
  return `${millisecondsText(low, totalMs).replace(" ms", "")} to ${millisecondsText(high, totalMs)}`;
}

/** "0.25 to 9". */
export function endsText({ key, low, high }: Assumption): string {
  return [low, high].map(key === "edges" ? grouped : String).join(" to ");
}

export function assumptionLines(assumptions: readonly Assumption[], totalMs: number): string[] {
  return alignColumns(
    assumptions.map((one) => [one.key, endsText(one), rangeText(one.rangeMs, totalMs)]),
    [2],
  );
}

export function latencyHeading({ fpgas }: Design): string {
  return `Projected latency of ${fpgas > 1 ? `${fpgas} real cards` : "a real card"}`;
}

/** A table of the parts and their total, then its range. */
export function latencyLines({ totalMs, rangeMs, mainAssumption: main, parts, paperCeiling }: Latency): string[] {
  const rows = [...parts, totalPart(totalMs)].map(({ name, ms, basis, note }) => [
    name,
    millisecondsText(ms, totalMs),
    basis,
    note,
  ]);
  if (paperCeiling) rows.push(["paper's ceiling", `${paperCeiling.ms} ms`, "published", paperCeiling.note]);
  const range = main ? [`range: ${rangeText(rangeMs, totalMs)} (assumed); chiefly ${main.key}, ${endsText(main)}`] : [];
  return [...alignColumns(rows, [1]), ...range];
}
