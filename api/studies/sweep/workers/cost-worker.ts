/** The study worker that estimates a point. */
import type { PointCost, PointSetup } from "../../../../reports/sweep/result.js";
import { summarizeResources } from "../../../../rtl-model/engines/resources/card-resources.js";
import { estimatedJob } from "../../../solving/estimate/options.js";
import { estimateTiming } from "../../../solving/estimate/timing.js";
import type { StudyWorker } from "../../runner/study.js";
import { type Refusal, refusalOf } from "../grid/setup.js";

/** The two halves of `estimate`, less the account by module, which takes far longer than both. */
async function costOf({ design, host, size, parameters: { runs, steps } }: PointSetup): Promise<PointCost> {
  const { cycles, latency, bottleneck } = await estimateTiming(estimatedJob({ design, host, size, runs, steps }));
  const { resources, share, fits, reasons, clock } = summarizeResources(design);
  return {
    cycles,
    latency,
    bottleneck: bottleneck.name,
    resources,
    deviceShare: Math.max(...Object.values(share)),
    fits,
    plausibleMHz: clock.plausibleMHz,
    clockPlausible: clock.warning === null,
    flags: clock.warning === null ? reasons : [...reasons, clock.warning],
  };
}

const worker: StudyWorker<object, PointSetup, PointCost | Refusal> = () => (setup) => costOf(setup).catch(refusalOf);

export default worker;
