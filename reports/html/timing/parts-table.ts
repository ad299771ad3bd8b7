import { type LatencyPart, totalPart } from "../../latency/latency.js";
import { duration, percent } from "../../text/numbers.js";
import { basisLabel } from "../kit/blocks.js";
import type { Content } from "../kit/markup.js";
import { table } from "../kit/table.js";

/** The parts of a time, and then their total. */
export function partsTable(heading: string, parts: readonly LatencyPart[], totalMs: number): Content {
  return table(
    [...parts, totalPart(totalMs)],
    [
      { heading, text: ({ name }) => name },
      { heading: "Time", number: ({ ms }) => ms, format: duration },
      { heading: "Share", number: ({ ms }) => ms / totalMs, format: percent },
      { heading: "Basis", text: ({ basis }) => basisLabel(basis) },
      { heading: "What", text: ({ note }) => note },
    ],
  );
}
