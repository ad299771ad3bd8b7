import { energyOf } from "../../../reports/energy/energy.js";
import { rangeAbout } from "../../../reports/latency/range.js";
import { resourceWarnings } from "../../../reports/resources/resources-text.js";
import { loadDevice } from "../../../rtl-model/toolchain/resources/devices/load.js";
import { checkedReplace, modulesOf, replacedField } from "../../inputs/modules/replace.js";
import { hasOpenClock, withClocksResolved } from "../../inputs/designs/resolve-design.js";
import { givenOf } from "../solver/given.js";
import { estimateLikeJobs } from "../solver/stream/estimate-stream.js";
import { likeJobWarnings, PACE_KEYS } from "../solver/stream/options.js";
import { estimatedJob, type EstimateOptions } from "./options.js";
import type { Estimate } from "./result.js";
import { estimateTiming } from "./timing.js";

/** The cycles and latency that `solve` would count for any problem of this size, and what the design costs. */
export async function estimate(options: EstimateOptions = {}): Promise<Estimate> {
  if (hasOpenClock(options)) options = await withClocksResolved(options);
  const job = estimatedJob(options);
  // A program that only solves has no need of the resource count.
  const { reportResources } = await import("../../../rtl-model/engines/resources/card-resources.js");
  const { spentClocks } = await import("../../../rtl-model/engines/resources/fastest-design.js");
  const replace = checkedReplace(options.replace);
  const modules = await modulesOf(replace);
  modules.refuseBlackBoxes(job.design, "an estimate");
  const resources = reportResources(job.design, modules, options.paths);
  const timing = await estimateTiming(job, replace, spentClocks(job.design, resources.clock));
  const { title, power } = loadDevice(job.design.device);
  const { jobs, toggleRate } = options;
  const inventory = { title, power, modules: resources.modules };
  const hardware = { timing: modules.timing(job.design), inventory, toggleRate };
  return {
    version: 1,
    ...job,
    ...replacedField(replace),
    given: givenOf(options, ["changes", ...PACE_KEYS, "paths", "toggleRate"]),
    ...timing,
    assumptions: rangeAbout(
      timing.latency.totalMs,
      { ...job, cycles: { compute: timing.cycles.total } },
      job.design,
      job.host,
    ).assumptions,
    ...resources,
    ...energyOf(inventory, { ...job, ...timing }, toggleRate),
    ...(jobs !== undefined && { throughput: await estimateLikeJobs(job, timing, { ...options, jobs }, hardware) }),
    warnings: [...resourceWarnings(resources), ...likeJobWarnings(options, job.design)],
  };
}
