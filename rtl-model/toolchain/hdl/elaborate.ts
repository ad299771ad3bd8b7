import { checkOptionKeys } from "../../support/checks.js";
import { dependencyOrder } from "../netlist/graph.js";
import { combinationalOperands, type Netlist, type Node, pathOf } from "../netlist/netlist.js";
import { ElaborationError, nameOf } from "./errors.js";
import { ModuleBuilder, type ModuleDefinition, newScope, type Replacements, requireModule } from "./module.js";

const HOPS_SHOWN = 20;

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
  for (const [name, module] of Object.entries(replace)) requireModule(`the replacement for "${name}"`, module);
  const top = newScope(definition.name, definition.name);
  const netlist: Netlist = { top, nodes: [], memories: [], checks: [], stateRegisters: [] };
  const moduleNames = new Set<string>();
  const builder = new ModuleBuilder(netlist, top, (name) => {
    moduleNames.add(name);
    return Object.hasOwn(replace, name) ? replace[name] : undefined;
  });
  definition.body(builder, parameters as Parameters);

  const unused = Object.keys(replace).find((name) => !moduleNames.has(name));
  if (unused !== undefined) {
    throw new ElaborationError(`there is no module "${unused}" to replace`, {
      hint: `${top.name} contains ${[...moduleNames].sort().join(", ") || "no modules"}`,
    });
  }
  refuseUndriven(netlist);
  dependencyOrder(netlist.nodes, combinationalOperands, refuseLoop);
  return netlist;
}

function refuseUndriven({ nodes, top }: Netlist): void {
  const driven = new Set<Node>(top.inputs);
  const undriven = nodes.filter(
    (node) => (node.kind === "wire" || node.kind === "register") && node.operands.length === 0 && !driven.has(node),
  );
  if (undriven.length === 0) return;
  const others = undriven.slice(1, HOPS_SHOWN).map((node) => `\n  nor is ${nameOf(node)}`);
  throw new ElaborationError(`${pathOf(undriven[0])} is never driven${others.join("")}`, {
    source: undriven[0].source,
    hint: "call drive() on a wire or next() on a register; connect an input in m.instance()",
  });
}

function refuseLoop(loop: Node[]): never {
  const hops = loop.slice(0, HOPS_SHOWN).map((node) => `\n  ${nameOf(node)} follows`);
  const rest = loop.length > HOPS_SHOWN ? `\n  ${loop.length - HOPS_SHOWN} more signals, and then` : "";
  throw new ElaborationError(`combinational loop:${hops.join("")}${rest}\n  ${nameOf(loop[0])} again`, {
    source: loop[0].source,
    hint: "break the loop with a register",
  });
}
