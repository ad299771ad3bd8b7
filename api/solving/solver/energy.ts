import { energyOf } from "../../../reports/energy/energy.js";
import { inventoryOf } from "../../../rtl-model/engines/resources/inventory.js";
import type { CountedToggles } from "../../../rtl-model/toolchain/activity/module-toggles.js";
import { modulesOf } from "../../inputs/modules/replace.js";
import { givenOf } from "./given.js";
import type { MachineSetup } from "./options.js";
import type { SolveResult } from "./result.js";

/** Call once the result's latency is complete. */
export async function withEnergy(
  solved: SolveResult,
  setup: MachineSetup,
  counted?: CountedToggles,
): Promise<SolveResult> {
  const { replace, toggleRate, activity } = setup;
  const sampling = activity && { activity: { windows: activity.windows, cycles: activity.cycles } };
  const result = { ...solved, given: { ...solved.given, ...givenOf(setup, ["toggleRate"]), ...sampling } };
  const { design, problem, parameters, blackBoxes } = result;
  if (blackBoxes) {
    const energyLeftOut = `the resources of a black box cannot be counted: ${blackBoxes.join("; ")}`;
    return { ...result, energy: null, energyLeftOut };
  }
  const inventory = await inventoryOf(design, await modulesOf(replace));
  const job = { ...result, size: problem.size, runs: parameters.runs, steps: parameters.steps };
  return { ...result, ...energyOf(inventory, job, counted ?? toggleRate) };
}
