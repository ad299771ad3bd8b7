import { alignColumns } from "../text/layout.js";
import { type Latency, totalPart } from "./latency.js";

/** All parts of one total get the same decimal places. */
export function millisecondsText(ms: number, totalMs: number): string {
  return `${ms.toFixed(totalMs < 10 ? 4 : 3)} ms`;
}

/** A table of the parts and their total. */
export function latencyLines({ totalMs, parts, paperCeiling }: Latency): string[] {
  const rows = [...parts, totalPart(totalMs)].map(({ name, ms, basis, note }) => [
    name,
    millisecondsText(ms, totalMs),
    basis,
    note,
  ]);
  if (paperCeiling) rows.push(["paper's ceiling", `${paperCeiling.ms} ms`, "published", paperCeiling.note]);
  return alignColumns(rows, [1]);
}
