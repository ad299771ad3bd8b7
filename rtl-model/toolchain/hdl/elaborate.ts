import { checkOptionKeys } from "../../support/checks.js";
import type { Netlist } from "../netlist/netlist.js";
import { type ModuleDefinition, type Replacements, requireModule } from "./definition.js";
import { ElaborationError } from "./errors.js";
import { Flattener } from "./flatten.js";
import { Library } from "./library.js";
import { refuseCrossings } from "./crossings.js";

export interface ElaborateOptions {
  readonly replace?: Replacements;
}

/** Builds a module and all below it into one checked netlist. */
export function elaborate(definition: ModuleDefinition<void>): Netlist;
export function elaborate<Parameters>(
  definition: ModuleDefinition<Parameters>,
  parameters: NoInfer<Parameters>,
  options?: ElaborateOptions,
): Netlist;
export function elaborate<Parameters>(
  definition: ModuleDefinition<Parameters>,
  parameters?: Parameters,
  options: ElaborateOptions = {},
): Netlist {
  checkOptionKeys("elaborate", options, ["replace"], ElaborationError);
  const { replace = {} } = options;
  requireModule("what elaborate was given", definition);
  const flattener = new Flattener(new Library(replace));
  const netlist = flattener.flatten(definition, parameters as Parameters);

  const unused = Object.keys(replace).find((name) => !flattener.asked.has(name));
  if (unused !== undefined) {
    throw new ElaborationError(`there is no module "${unused}" to replace`, {
      hint: `${definition.name} contains ${[...flattener.asked].sort().join(", ") || "no modules"}`,
    });
  }
  refuseCrossings(netlist);
  return netlist;
}
