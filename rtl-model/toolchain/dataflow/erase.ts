/** From a netlist to terms: by erasing the delays of a feed-forward circuit, or by clocking any other with terms for values. */
import { range } from "../../support/basics/numbers.js";
import { arrivalOf, scheduleInputs } from "../latency/arrival.js";
import { dependencyOrder } from "../netlist/graph.js";
import { combinationalOperands, holdsState, inputsOf, type Memory, type Netlist, type Node, pathOf, stagesIn, type WireNode } from "../netlist/netlist.js";
import type { InputType } from "../netlist/outline.js";
import { areEquivalent } from "./equivalence.js";
import { isConstant, type Term, Terms } from "./terms.js";

/** By port name, a term for each lane. */
export type PortTerms = ReadonlyMap<string, readonly Term[]>;

export type InputTerms = (port: WireNode, lane: number) => Term;

/** What keeps a circuit from being a function of one word of its inputs. */
export interface Obstacle {
  readonly at: Node | Memory;
  readonly reason: string;
}

function nameIn(item: Node | Memory): string {
  return item.name === undefined ? `a signal of ${item.scope.moduleName}` : pathOf(item);
}

/** Any node but a register or a delay. */
function combine(
  terms: Terms,
  node: Node,
  operands: readonly (readonly Term[])[],
  inputs: InputTerms,
): readonly Term[] {
  const { type } = node;
  const byLane = (term: (lane: number) => Term): Term[] => range(type.lanes).map(term);
  switch (node.kind) {
    case "constant":
      return node.value.map((value) => terms.constant(type, value));
    case "reset":
      return [terms.constant(type, 0n)];
    case "gather":
      return node.picks.map(({ operand, lane }) => operands[operand][lane]);
    case "operation":
      return byLane((lane) =>
        terms.operation(
          node.operator,
          type,
          node.low,
          operands.map((all) => all[lane] ?? all[0]),
        ),
      );
    case "read":
      return byLane((lane) =>
        terms.lookup(
          node.memory.init.filter((_, k) => k % type.lanes === lane),
          type,
          operands[0][0],
        ),
      );
    default:
      return operands[0] ?? byLane((lane) => inputs(node as WireNode, lane));
  }
}

/** The named outputs of a circuit whose pipeline is balanced. A register's enable must be known to be high. */
export function eraseDelays(
  terms: Terms,
  { top }: Netlist,
  inputs: InputTerms,
  outputs: readonly string[],
): PortTerms | Obstacle {
  const roots = top.outputs.filter(({ name }) => outputs.includes(name));
  let loop: Node[] | undefined;
  const order = dependencyOrder<Node>(roots, inputsOf, (found) => (loop ??= found));
  const state = loop?.find(holdsState);
  if (state) return { at: state, reason: `${nameIn(state)} feeds back on itself` };

  const values = new Map<Node, readonly Term[]>();
  for (const node of order) {
    const operands = node.operands.map((operand) => values.get(operand)!);
    if (node.kind === "read" && node.memory.writes.length > 0) {
      return { at: node.memory, reason: `the memory ${nameIn(node.memory)} is written to` };
    }
    if (node.kind === "register" && operands.length > 1 && !isConstant(operands[1][0], 1n)) {
      return { at: node, reason: `${nameIn(node)} may keep an earlier value` };
    }
    if (node.kind === "register" && node.asyncReset) {
      const { signal, activeLow } = node.asyncReset;
      const isIdle = isConstant(values.get(signal)![0], BigInt(activeLow));
      if (!isIdle) return { at: node, reason: `${nameIn(node)} may be reset during a run` };
    }
    if (holdsState(node) && node.clock) {
      return { at: node, reason: `${nameIn(node)} is on the clock "${node.clock.name}"` };
    }
    values.set(node, holdsState(node) ? operands[0] : combine(terms, node, operands, inputs));
  }
  return new Map(roots.map((port) => [port.name, values.get(port)!]));
}

/** Whether all paths from the inputs that are not steady line up, so that each output follows from one word of them. */
export function isBalanced(netlist: Netlist, inputTypes: ReadonlyMap<string, InputType>): boolean {
  const outline = { netlist, sockets: [], source: "", inputTypes, returned: {}, declarations: [], stages: [] };
  const arrivals = new Map([...inputTypes].map(([name, type]) => [name, arrivalOf(type)]));
  return typeof scheduleInputs(outline, arrivals, (name) => inputTypes.get(name)) !== "function";
}

/** Whether two feed-forward circuits with the same ports compute the same, operation for operation. */
export function sameDataflow(first: Netlist, second: Netlist, inputTypes: ReadonlyMap<string, InputType>): boolean {
  const terms = new Terms();
  const names = first.top.outputs.map(({ name }) => name);
  const inputs: InputTerms = ({ name, type }, lane) => terms.input(name, type, lane);
  const [a, b] = [first, second].map((netlist) => eraseDelays(terms, netlist, inputs, names));
  if ("reason" in a || "reason" in b || !isBalanced(second, inputTypes)) return false;
  return areEquivalent(
    names.flatMap((name) => a.get(name)!),
    names.flatMap((name) => b.get(name) ?? []),
  );
}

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
