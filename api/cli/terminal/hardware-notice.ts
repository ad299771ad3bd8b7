import type { Design } from "../../../rtl-model/spec/design/design.js";
import { modulesOf } from "../../inputs/modules/replace.js";
import type { DesignArguments } from "../options/design.js";
import { warn } from "./output.js";

/** Warns if no FPGA would do what is simulated. The default design is known to be sound, and starts sooner unchecked. */
export async function warnOfHardware({ design, set, device, replace }: DesignArguments, chosen: Design): Promise<void> {
  if ((design ?? set ?? device ?? replace) === undefined) return;
  const modules = await modulesOf(replace);
  const leftOut = modules.leftOut(chosen);
  if (leftOut) return warn(leftOut);
  const { summarizeResources } = await import("../../../rtl-model/engines/resources/card-resources.js");
  const { resourceWarnings } = await import("../../../reports/resources/resources-text.js");
  for (const warning of resourceWarnings(summarizeResources(chosen, modules))) warn(warning);
}
