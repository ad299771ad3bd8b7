import { alignColumns } from "../text/layout.js";
import type { Latency } from "./latency.js";

/** A table of the parts and their total, all to the same decimal place. */
export function latencyLines({ totalMs, parts, paperCeiling }: Latency): string[] {
  const decimals = totalMs < 10 ? 4 : 3;
  const rows = parts.map(({ name, ms, basis, note }) => [name, `${ms.toFixed(decimals)} ms`, basis, note]);
  rows.push(["total", `${totalMs.toFixed(decimals)} ms`, "derived", "the sum of the parts"]);
  if (paperCeiling) rows.push(["paper's ceiling", `${paperCeiling.ms} ms`, "published", paperCeiling.note]);
  return alignColumns(rows, [1]);
}
