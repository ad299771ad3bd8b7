/** Clocks a circuit with terms for values. */
import { dependencyOrder } from "../netlist/graph.js";
import {
  combinationalOperands,
  holdsState,
  inputsOf,
  type Netlist,
  type Node,
  stagesIn,
  type WireNode,
} from "../netlist/netlist.js";
import { combine, type InputTerms, type PortTerms } from "./port-terms.js";
import type { Term, Terms } from "./terms.js";

/** A circuit without memories, clocked from power-up. Only what the named outputs follow is kept. */
export class SymbolicRun {
  private readonly roots: readonly WireNode[];
  private readonly order: readonly Node[];
  private readonly stages = new Map<Node, (readonly Term[])[]>();
  private readonly values = new Map<Node, readonly Term[]>();

  constructor(
    private readonly terms: Terms,
    { top }: Netlist,
    outputs: readonly string[],
  ) {
    this.roots = top.outputs.filter(({ name }) => outputs.includes(name));
    const nodes = dependencyOrder<Node>(this.roots, inputsOf);
    this.order = dependencyOrder(nodes, combinationalOperands);
    for (const node of nodes.filter(holdsState)) {
      const init = node.init.map((value) => terms.constant(node.type, value));
      this.stages.set(node, new Array<readonly Term[]>(stagesIn(node)).fill(init));
    }
  }

  /** As they were before the last clock edge. */
  get outputs(): PortTerms {
    return new Map(this.roots.map((port) => [port.name, this.values.get(port)!]));
  }

  /** Returns whether any state has changed. */
  tick(inputs: InputTerms): boolean {
    const { terms, values } = this;
    const operandsOf = (node: Node): (readonly Term[])[] => node.operands.map((operand) => values.get(operand)!);
    for (const node of this.order) {
      values.set(node, this.stages.get(node)?.[0] ?? combine(terms, node, operandsOf(node), inputs));
    }
    let changed = false;
    for (const [node, stages] of this.stages) {
      const [next, enable] = operandsOf(node);
      const taken = next.map((term, lane) =>
        enable ? terms.operation("mux", node.type, 0, [enable[0], term, stages[0][lane]]) : term,
      );
      changed ||= stages.some((stage) => stage.some((term, lane) => term !== taken[lane]));
      stages.shift();
      stages.push(taken);
    }
    return changed;
  }

  /** Clocks until nothing changes any more. The circuit must come to rest. */
  settle(inputs: InputTerms): void {
    while (this.tick(inputs));
  }
}
