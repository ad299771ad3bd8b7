/** Resources and clock for any netlist. */
import { suggest } from "../../support/basics/suggest.js";
import { createDesign } from "../../spec/design/design.js";
import { checkOptionKeys } from "../../support/checks.js";
import { dependencyOrder } from "../netlist/graph.js";
import { type Netlist, requireNetlist } from "../netlist/netlist.js";
import { assess } from "./assess.js";
import { loadDevice } from "./devices/load.js";
import { templateOf } from "./graph/template.js";
import type { ResourceReport } from "./report.js";

export interface ResourceOptions {
  /** A shipped device's name, or the path of a device file. Default: that of the `paper` design. */
  readonly device?: string;
  /** Default: that of the `paper` design. */
  readonly clockMHz?: number;
  /** Names of modules whose outputs hold still while they are used. Paths out of them are not timed. */
  readonly multicycle?: readonly string[];
}

/** Counts what the netlist's outputs depend on, and finds its longest path. */
export function countResources(netlist: Netlist, options: ResourceOptions = {}): ResourceReport {
  requireNetlist("countResources", netlist);
  checkOptionKeys("countResources", options, ["device", "clockMHz", "multicycle"], RangeError);
  const { multicycle = [], ...settings } = options;
  const { device, clockMHz } = createDesign(settings);
  if (!Array.isArray(multicycle)) throw new RangeError("multicycle must be a list of module names");
  const modules = [...new Set(dependencyOrder([netlist.top], ({ children }) => children).map((s) => s.moduleName))];
  for (const name of multicycle.map(String)) {
    if (!modules.includes(name)) throw new RangeError(`there is no module "${name}"; ${suggest(name, modules)}`);
  }
  return assess(templateOf(netlist), { device: loadDevice(device), clockMHz, multicycle }).report();
}
