import { endsText } from "../../latency/latency-text.js";
import type { Assumption, LatencyRange } from "../../latency/range.js";
import { basisLabel, type Content, duration, paragraph, table } from "../kit/index.js";

/** A result that an earlier release saved has no range, and only an estimate lists every assumption. */
export function latencyRange({ rangeMs, mainAssumption }: Partial<LatencyRange>, all?: readonly Assumption[]): Content {
  if (!rangeMs || !mainAssumption) return [];
  return [
    paragraph(
      `With every assumed input at one end of its range, the latency is ${rangeMs.map(duration).join(" to ")}. ${mainAssumption.key} matters most.`,
      basisLabel("assumed"),
    ),
    table(all ?? [mainAssumption], [
      { heading: "Assumed input", text: ({ key }) => key },
      { heading: "Its range", text: endsText, sortBy: ({ low }) => low },
      { heading: "Low latency", basis: "assumed", number: (one) => one.rangeMs[0], format: duration },
      { heading: "High latency", basis: "assumed", number: (one) => one.rangeMs[1], format: duration },
      { heading: "Why", text: ({ reason }) => reason },
    ]),
  ];
}
