/** The card's resources and clock for a design. */
import { SbmCard } from "../../circuit/card/sbm-card.js";
import type { Design } from "../../spec/design/design.js";
import { Library } from "../../toolchain/hdl/library.js";
import type { Outline } from "../../toolchain/netlist/outline.js";
import { assess, type Assessment, type Target } from "../../toolchain/resources/assess.js";
import { loadLogicCache, type LogicCache, logicCache } from "../../toolchain/resources/counting/logic/map-logic.js";
import { templateOfOutline } from "../../toolchain/resources/graph/template.js";
import { targetOf } from "../../toolchain/resources/netlist-resources.js";
import type { Inventory, ResourceReport, ResourceSummary } from "../../toolchain/resources/report.js";
import { CardModules } from "../modules/card-modules.js";
import { withRemedy } from "./remedies.js";
import { SavedByBuild } from "./saved.js";

/** Mapping a card's gates to LUTs takes longer than all the rest at first, and most modules are the same in any design. */
const STOCK_LOGIC = new SavedByBuild<LogicCache>("stock-logic.json");
const stockLogic = STOCK_LOGIC.read();
if (stockLogic) loadLogicCache(stockLogic);

export function saveLogicOf(designs: readonly Design[]): void {
  loadLogicCache({ 4: [], 6: [] });
  for (const design of designs) assessed(CardModules.of().outlineOf(SbmCard, design));
  STOCK_LOGIC.write(logicCache());
}

function assessed(card: Outline): Assessment {
  return assess(templateOfOutline(card), targetOf(card.netlist));
}

/** The last count, since a summary and an inventory are asked for together, and a machine's for every job. */
let latest: { card: Outline; device: Target["device"]; summary: ResourceSummary; inventory: Inventory } | undefined;

function counted(design: Design, cardModules: CardModules): NonNullable<typeof latest> {
  const card = cardModules.outlineOf(SbmCard, design);
  const { device } = targetOf(card.netlist);
  if (latest?.card === card && latest.device === device) return latest;
  const { summary, modules } = assessed(card);
  return (latest = { card, device, summary, inventory: { title: device.title, power: device.power, modules } });
}

export function takeInventory(design: Design, modules: CardModules = CardModules.of()): Inventory {
  return counted(design, modules).inventory;
}

/** Quick enough for every point of a sweep. */
export function summarizeResources(design: Design, modules: CardModules = CardModules.of()): ResourceSummary {
  return withRemedy(counted(design, modules).summary, design);
}

/** The same figures, with those of each module and the worst paths' source lines. */
export function reportResources(
  design: Design,
  modules: CardModules = CardModules.of(),
  paths?: number,
): ResourceReport {
  const card = modules.isStock ? new Library().outlineOf(SbmCard, design) : modules.outlineOf(SbmCard, design);
  return withRemedy(assessed(card).report(paths), design);
}
