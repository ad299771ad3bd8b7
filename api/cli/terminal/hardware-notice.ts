import type { Design } from "../../../rtl-model/spec/design/design.js";
import { modulesOf } from "../../inputs/modules/replace.js";
import type { DesignArguments } from "../options/design.js";
import { warn } from "./output.js";

/** Warns if no FPGA would do what is simulated. The default design is known to be sound, and starts sooner unchecked. */
export async function warnOfHardware(
  { design, set, device, replace, engine }: DesignArguments & { readonly engine?: string },
  chosen: Design,
): Promise<void> {
  if ((design ?? set ?? device ?? replace) === undefined) return;
  const modules = await modulesOf(replace);
  const leftOut = modules.leftOut(chosen);
  // Any other engine will refuse it.
  if (leftOut) return engine === "verilator" ? warn(leftOut) : undefined;
  const { summarizeResources } = await import("../../../rtl-model/engines/resources/card-resources.js");
  const { resourceWarnings } = await import("../../../reports/resources/resources-text.js");
  for (const warning of resourceWarnings(summarizeResources(chosen, modules))) warn(warning);
}
