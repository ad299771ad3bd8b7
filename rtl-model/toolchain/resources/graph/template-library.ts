/**
 * Elaborates each module by itself, and reuses the result in every instance and design that agrees on the parameters
 * that the module reads. A module's body must depend on nothing but its parameters.
 */
import { Wire } from "../../hdl/drivable.js";
import {
  type Connections,
  ModuleBuilder,
  type ModuleDefinition,
  newScope,
  type Outputs,
  type Ports,
} from "../../hdl/module.js";
import { Signal, signalIn } from "../../hdl/signal.js";
import { streamPortNames } from "../../hdl/stream.js";
import type { Netlist, Node } from "../../netlist/netlist.js";
import type { SignalType } from "../../../support/numbers/types.js";
import { ParameterCache } from "./parameter-cache.js";
import { type Socket, type Template, templateOf } from "./template.js";

interface Entry {
  readonly template: Template;
  /** The names of the ports behind what the body returned. */
  readonly returned: readonly (readonly [key: string, ports: string | Record<"valid" | "data" | "ready", string>])[];
}

export class TemplateLibrary {
  private readonly caches = new Map<object, ParameterCache<Entry>>();

  entryFor<Parameters>(definition: ModuleDefinition<Parameters>, parameters: Parameters): Entry {
    if (!this.caches.has(definition)) this.caches.set(definition, new ParameterCache());
    return this.caches.get(definition)!.get(parameters, (watched) => {
      const top = newScope(definition.name, definition.name);
      const netlist: Netlist = { top, nodes: [], memories: [], checks: [], stateRegisters: [] };
      const builder = new SocketBuilder(netlist, this);
      const returned = Object.entries(definition.body(builder, watched) ?? {}).map(([key, port]) => {
        if (port instanceof Signal) return [key, port.node.name!] as const;
        return [
          key,
          { valid: port.valid.node.name!, data: port.data.node.name!, ready: port.ready.node.name! },
        ] as const;
      });
      return { template: templateOf(netlist, builder.sockets), returned };
    });
  }
}

/** Builds one module, with a socket in place of each instance. */
class SocketBuilder extends ModuleBuilder {
  readonly sockets: Socket[] = [];
  private last?: { definition: object; parameters: unknown; entry: Entry };

  constructor(
    netlist: Netlist,
    private readonly library: TemplateLibrary,
  ) {
    super(netlist, netlist.top, () => undefined);
  }

  override instance<Parameters, P extends Ports>(
    name: string,
    definition: ModuleDefinition<Parameters, P>,
    parameters: NoInfer<Parameters>,
    connections: Connections,
  ): Outputs<P> {
    if (this.last?.definition !== definition || this.last.parameters !== parameters) {
      this.last = { definition, parameters, entry: this.library.entryFor(definition, parameters) };
    }
    const { template, returned } = this.last.entry;
    const { workspace } = this;
    const ports = new Map<string, Wire>();
    const standIn = ({ name: port, type }: { name?: string; type: SignalType }): Node => {
      const node = workspace.addUnclaimed({ kind: "wire", name: `${name}/${port}`, type, operands: [] });
      ports.set(port!, new Wire(workspace, node));
      return node;
    };
    const outputs = template.outputs.map(standIn);
    const drivers = template.inputs.map((input) => {
      const given = connections[input.name!] as Signal | undefined;
      return given === undefined ? standIn(input) : signalIn(workspace, given, input.type).node;
    });
    this.sockets.push({ name, template, drivers, outputs });

    for (const key in connections) {
      const stream = connections[key];
      if (stream instanceof Signal || typeof stream !== "object" || !("ready" in stream)) continue;
      const { valid, data, ready } = streamPortNames(key, "in");
      ports.get(valid)!.drive(stream.valid);
      ports.get(data)!.drive(stream.data);
      stream.ready.drive(ports.get(ready)!);
    }
    const views: Record<string, unknown> = {};
    for (const [key, port] of returned) {
      views[key] =
        typeof port === "string"
          ? ports.get(port)
          : { valid: ports.get(port.valid), data: ports.get(port.data), ready: ports.get(port.ready) };
    }
    return views as Outputs<P>;
  }
}
