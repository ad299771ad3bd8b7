import type { CardTiming } from "../../../../rtl-model/spec/design/timing.js";
import { inventoryOf } from "../../../../rtl-model/engines/resources/inventory.js";
import type { Inventory } from "../../../../rtl-model/toolchain/resources/report.js";
import { modulesOf } from "../../../inputs/modules/replace.js";
import { isFormulaSure } from "../own-control.js";
import type { MachineSetup } from "../options.js";

/** What is known of the card's circuit. */
export interface CircuitFacts {
  /** Absent if a user's modules may not follow the cycle formula. */
  readonly timing?: CardTiming;
  /** Absent with a black box. */
  readonly inventory?: Inventory;
  readonly toggleRate?: number;
}

export async function circuitFactsOf({ design, replace, toggleRate }: MachineSetup): Promise<CircuitFacts> {
  const modules = await modulesOf(replace);
  if (modules.blackBoxes(design).length > 0) return {};
  const timing = isFormulaSure(design, modules) ? modules.timing(design) : undefined;
  return { timing, inventory: await inventoryOf(design, modules), toggleRate };
}
