import { duration, keyFigures, note, page, type Provenance, section, table } from "../../reports/html/kit/index.js";
import { throughputFigures, throughputHeadline } from "../../reports/html/stream/throughput.js";
import { describeMachine } from "../../reports/text/machine.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import { jobWarnings, type StreamedResult, type StreamResult } from "../solving/solver/stream/result.js";
import { faultsNote, faultsSection } from "./faults.js";
import { streamMade } from "./made.js";

const MOST_ROWS = 1000;

export function streamPage(result: StreamResult, source: Provenance): string {
  const { design, replaced, engine, results, throughput, warnings } = result;
  const { totalMs, queueing } = throughput;
  const jobs = table(
    results.slice(0, MOST_ROWS).map((job, index) => ({ ...job, index })),
    [
      { heading: "Job", number: ({ index }) => index },
      { heading: "Spins", number: ({ problem }) => problem.size },
      { heading: "Seed", number: ({ parameters }) => parameters.seed },
      { heading: "Δt", number: ({ parameters }) => parameters.dt },
      { heading: "η", number: ({ parameters }) => parameters.eta },
      ...(results.some(({ problem }) => problem.penalty !== undefined)
        ? [{ heading: "Penalty", number: ({ problem }: StreamedResult) => problem.penalty }]
        : []),
      { heading: "Best", basis: "simulated", number: ({ best }) => best?.value, format: String },
      { heading: "Upload", text: ({ uploaded }) => uploaded.join(", ") || "none" },
      { heading: "Retries", number: ({ faults }) => faults?.retries ?? 0 },
      { heading: "Arrives", number: ({ times }) => times.arrivalMs, format: duration },
      { heading: "Waits", basis: "derived", number: ({ times }) => times.waitMs, format: duration },
      { heading: "Ends", basis: "derived", number: ({ times }) => times.endMs, format: duration },
    ],
  );
  return page({
    title: `Stream of ${count(results.length, "job")}`,
    subtitle: [source.origin, `On ${describeMachine(design, replaced)}, with the ${engine} engine`],
    summary: [
      keyFigures([
        throughputHeadline(throughput),
        { name: "Projected time", value: duration(totalMs), basis: "derived" },
        {
          name: "Mean wait",
          value: duration(queueing.meanWaitMs),
          basis: "derived",
          note: `${duration(queueing.maxWaitMs)} at most`,
        },
      ]),
      [...source.warnings, ...warnings, ...jobWarnings(results)].map((warning) => note(warning, "warning")),
      faultsNote(results),
    ],
    sections: [
      section("Stream", throughputFigures(throughput)),
      section("Jobs", jobs, results.length > MOST_ROWS && note(`These are the first ${count(MOST_ROWS, "job")}.`)),
      faultsSection(results),
      streamMade(result, source),
    ],
  });
}
