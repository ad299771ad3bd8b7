/** Verilog reads a memory at once. The registers round its reads tell the resource count whether a block RAM can do them. */
import { append } from "../../netlist/graph.js";
import { type Drivers, type Graph, holdsState, type Op, sinksOf, type Store } from "../graph/graph.js";

export function readLatencyOf(store: Store, graph: Graph, drivers: Drivers): number {
  const users = new Map<Op, Op[]>();
  for (const op of graph.ops) for (const operand of new Set(drivers.behind(op.inputs))) append(users, operand, op);
  const leaving = new Set(drivers.behind(sinksOf(graph)));
  const usersOf = (op: Op): Op[] => (leaving.has(op) ? [] : (users.get(op) ?? []));
  const isCaught = (op: Op): boolean => usersOf(op).length > 0 && usersOf(op).every(holdsState);
  const latencyOf = (read: Op): number => {
    if (isCaught(read)) return usersOf(read).every(isCaught) ? 2 : 1;
    const isChosen = usersOf(read).length > 0 && usersOf(read).every((op) => op.kind === "mux" && isCaught(op));
    const address = drivers.behind(read.inputs);
    return Number(isChosen || (address.length > 0 && address.every(holdsState)));
  };
  const reads = graph.ops.filter(({ memory }) => memory === store);
  return reads.length > 0 ? Math.min(...reads.map(latencyOf)) : 0;
}
