/** The card's block diagram: the core's data path, then a sheet for each module that holds others. */
import { type Netlist, type Node, pathOf, type Scope } from "../../../rtl-model/toolchain/netlist/netlist.js";
import { type Content, figure, folded } from "../kit/index.js";
import { blockGraph, likeUnits } from "./blocks.js";
import { drawBlocks, FILLS } from "./draw.js";

const OPEN_IN_DATA_PATH = /^core\.mmte\d+(\.mm)?$/;

const CAPTION =
  "Drawn from the netlist. A wire's number is its width in bits, for one copy of a unit; on its way it may pass " +
  "through registers and multiplexers of the module round it. The DMA engine feeds the loaders and reads result_buffer.";

/** `replacements` are the names of the user's own modules. */
export async function blockDiagram(netlist: Netlist, replacements: readonly string[] = []): Promise<Content> {
  const isUsers = ({ moduleName }: Scope): boolean => replacements.includes(moduleName);
  const holdsUsers = (scope: Scope): boolean => isUsers(scope) || scope.children.some(holdsUsers);
  const legend: [string, string][] = [
    ["module", FILLS.module],
    ["memory: words × bits", FILLS.memory],
  ];
  if (replacements.length > 0) legend.push([`is or holds your ${replacements.join(" or ")}`, FILLS.replaced]);

  const dataPath = blockGraph(netlist, {
    root: netlist.top.children.find(({ name }) => name === "core") ?? netlist.top,
    opens: (scope) => OPEN_IN_DATA_PATH.test(pathOf({ scope })) && !isUsers(scope),
    follows: carriesData,
  });
  // The loop reads best from X'mem round to X'mem.
  const loop = await drawBlocks(dataPath, holdsUsers, ({ id }) => id === "core.x_mem");
  const shown = [figure({ title: "The core's data path", basis: "derived", legend, caption: CAPTION }, loop)];
  const hidden: Content[] = [];
  for (const root of parents(netlist.top)) {
    const name = pathOf({ scope: root }) || root.name;
    const drawn = await drawBlocks(blockGraph(netlist, { root }), holdsUsers);
    const sheet = figure({ title: `Inside ${name}`, basis: "derived" }, drawn);
    (!root.parent || root.children.some(isUsers) ? shown : hidden).push(sheet);
  }
  return [shown, folded("Inside the other modules, with their control signals", hidden)];
}

/** Numbers and vectors, as against flags and addresses. */
function carriesData({ type }: Node): boolean {
  return type.kind !== "bits" || type.lanes > 1;
}

function parents(scope: Scope): Scope[] {
  return scope.children.length === 0 ? [] : [scope, ...likeUnits(scope).flatMap(([first]) => parents(first))];
}
