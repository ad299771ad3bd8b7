/** A module within another, and how the two are joined. */
import { once } from "../../support/basics/once.js";
import { scheduleInputs } from "../latency/arrival.js";
import type { Scope, WireNode } from "../netlist/netlist.js";
import type { Outline, Returned } from "../netlist/outline.js";
import type { Connections, InputTypes, ModuleDefinition, Ports } from "./definition.js";
import { Wire } from "./drivable.js";
import { ElaborationError, nameOf } from "./errors.js";
import type { Library } from "./library.js";
import { Signal, signalIn } from "./signal.js";
import { refusalOf } from "./stages.js";
import { type Stream, streamPortNames } from "./stream.js";
import type { Workspace } from "./workspace.js";

/** An instance as its parent sees it, before it is connected. */
export interface Child {
  readonly path: string;
  /** By port name. */
  readonly inputs: ReadonlyMap<string, WireNode>;
  readonly outputs: ReadonlyMap<string, WireNode>;
  readonly returned: Returned;
  readonly outline: () => Outline;
}

/** What becomes of instances: they are built into one flat netlist, or left as sockets in an outline. */
export interface Hierarchy {
  readonly library: Library;
  place<Parameters>(
    parent: Workspace,
    name: string,
    definition: ModuleDefinition<Parameters>,
    parameters: Parameters,
  ): Child;
}

export function returnedPorts(scope: Scope, ports: Ports | undefined): Returned {
  const output = ({ node }: Signal): string => {
    if (scope.outputs.includes(node as WireNode)) return node.name!;
    throw new ElaborationError(`${scope.moduleName} returns ${nameOf(node)}, which is not one of its outputs`, {
      hint: "return m.output(name, signal)",
    });
  };
  const returned: Record<string, Returned[string]> = {};
  for (const [key, port] of Object.entries(ports ?? {})) {
    if (port instanceof Signal) returned[key] = output(port);
    else if (port?.valid instanceof Signal && port.data instanceof Signal && port.ready instanceof Signal) {
      returned[key] = { valid: output(port.valid), data: output(port.data), ready: port.ready.node.name! };
    } else {
      throw new ElaborationError(`${scope.moduleName} must return an object of its outputs and output streams`, {
        hint: 'return { y: m.output("y_o", signal) }',
      });
    }
  }
  return returned;
}

export interface Placed {
  readonly outputs: Record<string, Signal | Stream>;
  join(connections: Connections, balances: boolean): void;
}

/** `inputTypes` gives those of the module that was asked for, if it states them. */
export function placedIn(parent: Workspace, child: Child, inputTypes: () => InputTypes): Placed {
  const types = once(inputTypes);
  parent.stages.addInstance(child);
  return {
    outputs: outputsOf(parent, child),
    join(connections, balances) {
      if (typeof connections !== "object" || connections === null) {
        throw new ElaborationError(`the instance "${child.path}" has no connections`, {
          hint: "call m.instance(name, module, parameters, connections), with undefined for no parameters",
        });
      }
      const present = withoutAbsent(connections, child, types);
      connect(parent, child, balances ? balanced(parent, child, present, types) : present);
    },
  };
}

/** The connections without those to inputs that the module lacks with these parameters. */
function withoutAbsent(connections: Connections, child: Child, types: () => InputTypes): Connections {
  const kept: Connections = {};
  for (const port in connections) {
    const isAbsent = !child.inputs.has(port) && port in types() && !types()[port];
    if (!isAbsent) kept[port] = connections[port];
  }
  return kept;
}

/** Delays the connections, so that all that meet within the child are aligned. */
function balanced(parent: Workspace, child: Child, connections: Connections, types: () => InputTypes): Connections {
  const { stages } = parent;
  const signals = Object.entries(connections).filter((entry): entry is [string, Signal] => entry[1] instanceof Signal);
  for (const [, signal] of signals) stages.stageOf(signalIn(parent, signal, signal.type));
  const arrivals = new Map(signals.map(([port, { node }]) => [port, stages.of(node)]));
  const schedule = scheduleInputs(child.outline(), arrivals, (port) => types()[port]);
  if (typeof schedule === "function") throw refusalOf(schedule);
  const delayed = { ...connections };
  for (const [port, signal] of signals) {
    if (schedule.has(port)) delayed[port] = stages.delayTo(schedule.get(port)!, signal);
  }
  return delayed;
}

function connect(parent: Workspace, child: Child, connections: Connections): void {
  const port = (list: Child["inputs"], name: string): Wire => {
    const node = list.get(name);
    if (node) return new Wire(parent, node);
    throw new ElaborationError(`${child.path} has no port "${name}"`, {
      hint: `its inputs are ${[...child.inputs.keys()].join(", ") || "none"}`,
    });
  };
  for (const name in connections) {
    const value = connections[name];
    if (typeof value === "object" && value !== null && "ready" in value) {
      const names = streamPortNames(name, "in");
      port(child.inputs, names.valid).drive(value.valid);
      port(child.inputs, names.data).drive(value.data);
      value.ready.drive(port(child.outputs, names.ready));
    } else {
      port(child.inputs, name).drive(value);
    }
  }
}

function outputsOf(parent: Workspace, { inputs, outputs, returned }: Child): Record<string, Signal | Stream> {
  const output = (name: string): Signal => new Signal(parent, outputs.get(name)!);
  const views: Record<string, Signal | Stream> = {};
  for (const key in returned) {
    const port = returned[key];
    views[key] =
      typeof port === "string"
        ? output(port)
        : { valid: output(port.valid), data: output(port.data), ready: new Wire(parent, inputs.get(port.ready)!) };
  }
  return views;
}
