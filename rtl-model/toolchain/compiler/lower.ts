/** Netlist to cells. A register without an enable becomes a delay, unless it seldom changes or must cut a feedback loop. */
import { dependencyOrder, itemsOnLoops } from "../netlist/graph.js";
import {
  type AsyncReset,
  combinationalOperands,
  type DelayNode,
  holdsState,
  type Netlist,
  type Node,
  type RegisterNode,
  stagesIn,
} from "../netlist/netlist.js";
import { bit } from "../../support/numbers/types.js";
import type { Lanes } from "../../support/numbers/values.js";
import { type Cell, CellGraph, type CellOf, type Timing } from "./cells.js";
import type { Program } from "./program.js";
import { type Clocked, clockOf, Timeline } from "../netlist/clocks.js";
import { range } from "../../support/basics/numbers.js";

function hasEnable(node: Node): boolean {
  return node.kind === "register" && node.operands.length > 1;
}

function hasAsyncReset(node: Node): node is RegisterNode & { asyncReset: AsyncReset } {
  return node.kind === "register" && node.asyncReset !== undefined;
}

/**
 * The state that stays in registers. Cutting each loop only where its author closed it, at a register declared before
 * its input, leaves the pipelines on that loop free to become delays. Loops closed through a wire are cut everywhere.
 */
function findLoopCuts(nodes: readonly Node[], quasiStatic: ReadonlySet<Node>): Set<Node> {
  const cuts = new Set(nodes.filter((node) => hasEnable(node) || hasAsyncReset(node) || quasiStatic.has(node)));
  for (const suits of [(node: Node): boolean => node.operands[0].id >= node.id, (): boolean => true]) {
    const onLoops = itemsOnLoops(nodes, (node) => (cuts.has(node) ? [] : node.operands));
    if (onLoops.size === 0) break;
    for (const node of onLoops) if (holdsState(node) && suits(node)) cuts.add(node);
  }
  return cuts;
}

/** A bit without which no lane is enabled. While it is low, the lanes need not be worked out. */
function commonEnableOf(enables: Node): Node | undefined {
  const source = (node: Node): Node =>
    node.type.lanes > 1 && node.kind === "gather" && node.operands.length === 1 ? source(node.operands[0]) : node;
  const gate = source(enables);
  const factors = gate.kind === "operation" && gate.operator === "and" && gate.type.lanes > 1 ? gate.operands : [gate];
  return factors.map(source).find(({ type }) => type.lanes === 1);
}

export function lower(netlist: Netlist, observed: readonly Node[], seldomChanging: readonly Node[]): Program {
  const graph = new CellGraph();
  const quasiStatic = new Set(
    seldomChanging.filter((node) => node.kind === "register" && node.type.lanes === 1 && !hasAsyncReset(node)),
  );
  const cuts = findLoopCuts(netlist.nodes, quasiStatic);
  const cutsLoop = (node: Node): boolean => cuts.has(node);
  const cells: Cell[] = [];
  const cellOf = (node: Node): Cell => cells[node.id];

  const clockIndex = (item: Clocked): number => netlist.clocks.indexOf(clockOf(item));
  const timingOf = (node: RegisterNode | DelayNode): Timing => ({ clock: clockIndex(node), reset: node.reset });
  const resetNode = netlist.nodes.find(({ kind }) => kind === "reset");
  const reset = resetNode && graph.input(bit);
  const not = (cell: Cell): Cell => graph.operation(bit, "not", 0, [cell]);
  const isActive = ({ signal, activeLow }: AsyncReset): Cell => (activeLow ? not(cellOf(signal)) : cellOf(signal));

  const enableOf = (node: Node): Cell => {
    const enable = hasEnable(node) ? cellOf(node.operands[1]) : graph.constant(bit, [1n]);
    return hasAsyncReset(node) ? graph.operation(bit, "and", 0, [enable, not(isActive(node.asyncReset))]) : enable;
  };

  const anyLane = (cell: Cell): Cell =>
    range(cell.type.lanes)
      .map((lane) => graph.gather(bit, [cell], [{ operand: 0, lane }]))
      .reduce((a, b) => graph.operation(bit, "or", 0, [a, b]));

  /** The node's input after all its stages but the last `omitted`. */
  const delayed = (node: RegisterNode | DelayNode, omitted: number): Cell => {
    const stages = stagesIn(node) - omitted;
    const history = new Array<Lanes>(stages).fill(graph.intern(node.init));
    return graph.delay(cellOf(node.operands[0]), history, timingOf(node));
  };

  const translate = (node: Node): Cell => {
    const operands = node.operands.map(cellOf);
    switch (node.kind) {
      case "constant":
        return graph.constant(node.type, node.value);
      case "reset":
        return reset!;
      case "wire":
        return operands[0] ?? graph.input(node.type);
      case "operation":
        return graph.operation(node.type, node.operator, node.low, operands);
      case "gather":
        return graph.gather(node.type, operands, node.picks);
      case "read":
        return graph.read(node.type, node.memory, operands[0]);
      case "register":
      case "delay":
        return cutsLoop(node)
          ? graph.register(node.type, node.init, timingOf(node), quasiStatic.has(node))
          : delayed(node, 0);
    }
  };

  for (const node of dependencyOrder(netlist.nodes, (user) => (cutsLoop(user) ? [] : user.operands))) {
    cells[node.id] = translate(node);
  }
  return {
    graph,
    timeline: new Timeline(netlist.clocks),
    memories: netlist.memories,
    registers: netlist.nodes
      .filter(holdsState)
      .filter(cutsLoop)
      .map((node) => ({
        cell: cellOf(node) as CellOf<"register">,
        next: delayed(node, 1),
        enable: enableOf(node),
      })),
    writes: netlist.memories.flatMap((memory) =>
      memory.writes.map((w) => ({
        memory,
        address: cellOf(w.address),
        data: cellOf(w.data),
        enable: anyLane(cellOf(commonEnableOf(w.enable) ?? w.enable)),
        mask: w.enable.type.lanes > 1 ? cellOf(w.enable) : undefined,
        clock: clockIndex(w),
      })),
    ),
    clears: dependencyOrder<Node>(netlist.nodes.filter(hasAsyncReset), combinationalOperands)
      .filter(hasAsyncReset)
      .map((node) => ({
        cell: cellOf(node) as CellOf<"register">,
        active: isActive(node.asyncReset),
        value: graph.constant(node.type, node.asyncReset.value),
      })),
    checks: netlist.checks.map((check) => ({
      check,
      condition: cellOf(check.condition),
      when: cellOf(check.when),
      clock: clockIndex(check),
    })),
    observed: new Map([...observed, ...(resetNode ? [resetNode] : [])].map((node) => [node, cellOf(node)])),
  };
}
