/** What can be asked of a module without building it into a circuit. */
import { checkOptionKeys } from "../../support/checks.js";
import { suggest } from "../../support/basics/suggest.js";
import type { SignalType } from "../../support/numbers/types.js";
import type { WireNode } from "../netlist/netlist.js";
import type { InputType } from "../netlist/outline.js";
import type { ModuleDefinition } from "./definition.js";
import { elaborate, type ElaborateOptions } from "./elaborate.js";
import { ElaborationError } from "./errors.js";
import { Library } from "./library.js";
import { refusalOf } from "./stages.js";

export interface LatencyOptions extends ElaborateOptions {
  /** One input. By default, all that are not steady. */
  readonly from?: string;
  /** One output. By default, the last to come. */
  readonly to?: string;
}

/** The clocks from a module's inputs to its outputs, derived from its netlist or else as declared and checked. */
export function latencyOf<Parameters = void>(
  definition: ModuleDefinition<Parameters>,
  parameters: NoInfer<Parameters>,
  options: LatencyOptions = {},
): number {
  checkOptionKeys("latencyOf", options, ["from", "to", "replace"], ElaborationError);
  const { from, to, replace } = options;
  const { inputs, outputs } = elaborate(definition, parameters, { replace }).top;
  requirePort(definition.name, "input", from, inputs);
  requirePort(definition.name, "output", to, outputs);
  const timing = new Library(replace).timingOf(definition, parameters);
  const latency = (from === undefined ? timing : timing.from(from)).latency(to === undefined ? undefined : [to]);
  if (typeof latency === "function") throw refusalOf(latency);
  if (from === undefined || outputs.some(({ name }) => name === (to ?? name) && timing.between(from, name))) {
    return latency;
  }
  throw new ElaborationError(
    `in ${definition.name}, ${to ?? "no output"} ${to ? "does not follow" : "follows"} ${from}`,
  );
}

function requirePort(module: string, side: string, name: string | undefined, ports: readonly WireNode[]): void {
  const names = ports.map((port) => port.name);
  if (name === undefined || names.includes(name)) return;
  throw new ElaborationError(`${module} has no ${side} "${name}"; ${suggest(String(name), names)}`);
}

export interface PortTypes {
  readonly inputs: Readonly<Record<string, InputType>>;
  readonly outputs: Readonly<Record<string, SignalType>>;
}

/** A module's ports with these parameters, by name. */
export function portsOf<Parameters = void>(
  definition: ModuleDefinition<Parameters>,
  parameters: NoInfer<Parameters>,
): PortTypes {
  const { inputTypes, netlist } = new Library().outlineOf(definition, parameters);
  return {
    inputs: Object.fromEntries(inputTypes),
    outputs: Object.fromEntries(netlist.top.outputs.map(({ name, type }) => [name, type])),
  };
}
