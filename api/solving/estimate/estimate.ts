import { resourceWarnings } from "../../../reports/resources/resources-text.js";
import { estimatedJob, type EstimateOptions } from "./options.js";
import type { Estimate } from "./result.js";
import { estimateTiming } from "./timing.js";

/** The cycles and latency that `solve` would count for any problem of this size, and what the design costs. */
export async function estimate(options: EstimateOptions = {}): Promise<Estimate> {
  const job = estimatedJob(options);
  // Counting resources loads the whole circuit, which a program that only solves on the fast engine does not need.
  const { reportResources } = await import("../../../rtl-model/engines/resources/card-resources.js");
  const resources = reportResources(job.design);
  return { version: 1, ...job, ...(await estimateTiming(job)), ...resources, warnings: resourceWarnings(resources) };
}
