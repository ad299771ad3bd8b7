/** Refuses what cannot be simulated only if it matters, and drops the logic that has neither a use nor a name. */
import { InputError } from "../../../support/errors.js";
import { append, dependencyOrder } from "../../netlist/graph.js";
import { Drivers, type Graph, type Op, sinksOf } from "./graph.js";

const isRefused = ({ kind }: Op): boolean => kind === "refusal" || kind === "clock";

export function prune(graph: Graph): void {
  const drivers = new Drivers(graph.ops);
  const behind = new Map(graph.ops.map((op) => [op, drivers.behind(op.inputs)]));
  const users = new Map<Op, Op[]>();
  for (const [op, operands] of behind) for (const operand of operands) append(users, operand, op);
  const spoilt = new Set(dependencyOrder(graph.ops.filter(isRefused), (op) => users.get(op) ?? []));

  const sinks = drivers.behind(sinksOf(graph));
  const live = dependencyOrder(
    sinks.filter((op) => spoilt.has(op)),
    (op) => behind.get(op)!,
  );
  const refused = live.find(({ kind }) => kind === "refusal") ?? live.find(isRefused);
  if (refused?.cause) throw new InputError(`${refused.source}: ${refused.cause}`);
  if (refused) {
    const user = live.find((op) => behind.get(op)!.includes(refused));
    const instance = graph.instances.find(({ inputs }) => drivers.behind(inputs).includes(refused));
    const output = graph.outputs.find(({ bits }) => bits.includes(refused.out[0]));
    const { source } = user ?? instance ?? output ?? refused;
    throw new InputError(
      `${source}: the clock ${refused.clock} is used as data, which cannot be simulated cycle by cycle`,
    );
  }

  const isReset = (op: Op): boolean => op.kind === "reset";
  graph.nets = graph.nets.filter(
    ({ bits }) => !drivers.behind([bits]).some((op) => spoilt.has(op) || (bits.length === 1 && isReset(op))),
  );
  const fixed = graph.ops.filter(({ kind }) => kind === "input" || kind === "pin");
  const named = drivers.behind(graph.nets.map(({ bits }) => bits));
  graph.ops = dependencyOrder([...fixed, ...sinks, ...named], (op) => behind.get(op)!);
}
