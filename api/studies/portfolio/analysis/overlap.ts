/** A backtest's jobs as one stream: month by month and threshold by threshold, each with a J of its own. */
import type { CardWork } from "../../../../reports/portfolio/result.js";
import { throughputSummary } from "../../../../reports/stream/throughput.js";
import { couldHaveBanks, PARTS } from "../../../../rtl-model/spec/design/banks.js";
import { createDesign } from "../../../../rtl-model/spec/design/design.js";
import { pairsAmong } from "../../../../rtl-model/support/basics/numbers.js";
import { estimateListedJobs, type ListedJob } from "../../../solving/solver/stream/estimate-stream.js";
import { circuitFactsOf } from "../../../solving/solver/stream/circuit-facts.js";
import type { Settings } from "../options.js";
import type { MonthSelections } from "../selection/month-worker.js";

export async function overlapOf(
  choices: readonly MonthSelections[],
  { machine, parameters: { runs, steps } }: Settings,
  separateMs: number,
): Promise<Pick<CardWork, "throughput" | "withTwoBanks">> {
  const jobs = choices.flatMap(({ stocks: { length: size }, selections }) =>
    selections.map(({ density }): ListedJob => {
      return { size, edges: Math.round(density * pairsAmong(size)), runs, steps, changes: PARTS, loads: PARTS };
    }),
  );
  const stream = await estimateListedJobs(machine, jobs, separateMs, await circuitFactsOf(machine));
  if (!stream) return {};
  const throughput = throughputSummary(stream);
  // A user's modules were written for this design's ports.
  if (machine.replace || !couldHaveBanks(machine.design)) return { throughput };

  const banked = { ...machine, design: createDesign(machine.design, { jBanks: 2 }) };
  const { summarizeResources } = await import("../../../../rtl-model/engines/resources/card-resources.js");
  const overlapped = (await estimateListedJobs(banked, jobs, separateMs, await circuitFactsOf(banked)))!;
  return {
    throughput,
    withTwoBanks: { ...throughputSummary(overlapped), fits: summarizeResources(banked.design).fits },
  };
}
