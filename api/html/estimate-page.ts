import { basisLabel, paragraph, percent, type Provenance, section } from "../../reports/html/kit/index.js";
import { throughputFigures, throughputHeadline } from "../../reports/html/stream/throughput.js";
import { bottleneckFigure } from "../../reports/html/timing/timeline.js";
import { transferText } from "../../reports/latency/bottleneck-text.js";
import { describeMachine } from "../../reports/text/machine.js";
import type { CardModules } from "../../rtl-model/engines/modules/card-modules.js";
import type { Estimate } from "../solving/estimate/result.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import { jobPage } from "./job-page.js";
import { estimateMade } from "./made.js";

export function estimatePage(result: Estimate, source: Provenance, modules: CardModules): Promise<string> {
  const { design, size, runs, steps, bottleneck, transfers, throughput, warnings } = result;
  const job = { ...result, parameters: { runs, steps }, basis: "derived", hardware: result, modules } as const;
  return jobPage(job, {
    title: `Estimate for ${count(size, "spin")}`,
    subtitle: [
      source.origin,
      `${count(runs, "run")} of ${count(steps, "step")} on ${describeMachine(design, result.replaced)}`,
    ],
    headline: throughput
      ? throughputHeadline(throughput)
      : {
          name: "Bottleneck",
          value: bottleneck.name,
          basis: "derived",
          note: `${percent(bottleneck.share)} of the latency`,
        },
    warnings: [...source.warnings, ...warnings],
    sections: [throughput && section("Stream", throughputFigures(throughput))],
    made: estimateMade(result, source),
    afterTimeline: [
      Object.entries(transfers).map(([name, transfer]) =>
        paragraph(
          `${result.ring ? "Each card's" : "The"} ${name} moves ${transferText(transfer, result.design)}.`,
          basisLabel("derived"),
        ),
      ),
      bottleneckFigure(bottleneck),
    ],
  });
}
