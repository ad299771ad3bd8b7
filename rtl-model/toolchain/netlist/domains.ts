/** Which clocks each signal follows. */
import { type ClockDomain, type Clocked, clockOf } from "./clocks.js";
import { dependencyOrder } from "./graph.js";
import { combinationalOperands, type Memory, type Netlist, type Node } from "./netlist.js";

/** Where a signal's changes start. */
export type Launcher = Node | Memory;

export class Domains {
  /** By node id: one launcher for each clock that the node follows within a cycle. */
  private readonly launchers: ReadonlyMap<ClockDomain, Launcher>[] = [];

  constructor({ nodes }: Netlist) {
    for (const node of dependencyOrder(nodes, combinationalOperands)) this.launchers[node.id] = this.follow(node);
  }

  /** None for a constant, or after a marked crossing. */
  launchersOf(node: Node): ReadonlyMap<ClockDomain, Launcher> {
    return this.launchers[node.id];
  }

  /** The clock that a signal follows, if there is just one. */
  clockOf(node: Node): ClockDomain | undefined {
    const clocks = [...this.launchersOf(node).keys()];
    return clocks.length === 1 ? clocks[0] : undefined;
  }

  private follow(node: Node): ReadonlyMap<ClockDomain, Launcher> {
    if (node.kind === "wire" && node.crossing) return new Map();
    const launches = ["register", "delay", "reset"].includes(node.kind) || (node.kind === "wire" && !node.operands[0]);
    if (launches) return new Map([[clockOf(node as Clocked), node]]);
    const sources = node.operands.map((operand) => this.launchersOf(operand));
    if (node.kind === "read" && !node.memory.dualClock && node.memory.writes.length > 0) {
      sources.push(new Map([[clockOf(node.memory.writes[0]), node.memory]]));
    }
    return sources.length === 1 ? sources[0] : new Map(sources.flatMap((source) => [...source]));
  }
}
