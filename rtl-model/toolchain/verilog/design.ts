/** A netlist of Yosys's, ready to be built any number of times. */
import type { SignalType } from "../../support/numbers/types.js";
import type { ModuleDefinition, Ports } from "../hdl/definition.js";
import { Flattener } from "../hdl/flatten.js";
import { Library } from "../hdl/library.js";
import type { ModuleBuilder } from "../hdl/module.js";
import type { ClockDomain } from "../netlist/clocks.js";
import type { Netlist } from "../netlist/netlist.js";
import type { InputType } from "../netlist/outline.js";
import { pathMatcher } from "../simulation/patterns.js";
import { Builder, type Setting, typeOf } from "./build/builder.js";
import { clocksOfInputs, crossingsIn } from "./build/crossings.js";
import type { Graph } from "./graph/graph.js";
import { Hierarchy } from "./graph/hierarchy.js";
import { findLanes } from "./graph/lanes.js";
import { type RoleOptions, rolesOf } from "./roles.js";
import { type JsonNetlist, placeOf } from "./yosys/json.js";

export interface DesignOptions extends RoleOptions {
  /** Paths of the registers and outputs that may take signals from any clock. `*` stands for any text. */
  readonly crossings?: readonly string[];
}

export class ImportedDesign implements Setting {
  readonly graph: Graph;
  readonly clocks: ReadonlyMap<string, ClockDomain>;
  crossings: ReadonlySet<string> = new Set();
  private inputClocks: ReadonlyMap<string, ClockDomain> = new Map();
  private readonly definitions = new Map<Graph, ModuleDefinition>();

  /** `fit` may give the ports types. */
  constructor(netlist: JsonNetlist, top: string, file: string, options: DesignOptions, fit?: (graph: Graph) => void) {
    const hierarchy = new Hierarchy(netlist, file);
    const place = placeOf(netlist, netlist.modules[top].attributes);
    const source = place ? `${place.file}:${place.line}` : file;
    const { roles, clocks } = rolesOf(hierarchy, top, source, options);
    this.clocks = clocks;
    this.graph = hierarchy.graphOf(top, roles, source);
    fit?.(this.graph);
    findLanes(this.graph);
    if (clocks.size === 0) return;
    this.inputClocks = new Map([...clocksOfInputs(this.trial())].filter(([, { name }]) => name !== "main"));
    this.crossings = crossingsIn(this.trial(), pathMatcher(options.crossings ?? []));
  }

  /** The top module's body. */
  build(m: ModuleBuilder): Ports {
    const inputTypeOf = (port: Graph["inputs"][number]): InputType => {
      const [type, clock]: [SignalType, ClockDomain | undefined] = [typeOf(port), this.inputClocks.get(port.name)];
      return clock ? { ...type, clock } : type;
    };
    const outputs = new Builder(m, this.graph, this).build(inputTypeOf);
    return Object.fromEntries(this.graph.outputs.map(({ name }, k) => [name, outputs[k]]));
  }

  /** An inner module returns its outputs by their indices. */
  definitionOf(graph: Graph): ModuleDefinition {
    const { name, source } = graph;
    const body = (m: ModuleBuilder): Ports => Object.fromEntries(new Builder(m, graph, this).build().entries());
    return this.definitions.get(graph) ?? this.definitions.set(graph, { name, source, body }).get(graph)!;
  }

  private trial(): Netlist {
    return new Flattener(new Library()).flatten({ name: this.graph.name, body: (m) => this.build(m) }, undefined);
  }
}
