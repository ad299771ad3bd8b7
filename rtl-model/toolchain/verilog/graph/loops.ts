/**
 * A vector that feeds other bits of itself is a loop of words, though not of bits. Our netlist is one of words, so the
 * operations on such a loop are cut up until it is gone.
 */
import { InputError } from "../../../support/errors.js";
import { append, dependencyOrder, itemsOnLoops } from "../../netlist/graph.js";
import type { Gates } from "./gates.js";
import {
  type Bit,
  type Bits,
  BITWISE,
  Drivers,
  followed,
  type Graph,
  holdsState,
  type Instance,
  type Op,
} from "./graph.js";

const HOPS_SHOWN = 20;
/** No bit of their result depends on a higher bit of their first operand, nor of their second unless that is an amount. */
const CARRYING = ["add", "sub", "mul", "shl"];

export function sliceOf(op: Op, first: number, end: number): Op {
  const inputs = op.inputs.map((bits, k) => (k < BITWISE[op.kind]! ? bits.slice(first, end) : bits));
  return { ...op, inputs, out: op.out.slice(first, end), lanes: 1 };
}

/** The operands of the bits up to `end`, for an operation that carries. */
function lowOperands(op: Op, end: number): Bits[] {
  return op.inputs.map((bits, k) => (op.kind === "shl" && k === 1 ? bits : bits.slice(0, end)));
}

function opsOnLoops(ops: readonly Op[], operandsOf: (op: Op) => Bits[]): Set<Op> {
  const drivers = new Drivers(ops);
  const behind = new Map(ops.map((op) => [op, drivers.behind(operandsOf(op))]));
  let hasLoops = false;
  dependencyOrder(
    ops,
    (op) => behind.get(op)!,
    () => (hasLoops = true),
  );
  return hasLoops ? itemsOnLoops(ops, (op) => behind.get(op)!) : new Set();
}

/** Each bit's distance from where the loops are entered, or else a true loop. */
function depthsOf(ops: ReadonlySet<Op>, operandsOf: (op: Op) => Bits[]): Map<Bit, number> | Bit[] {
  const drivers = new Drivers([...ops]);
  const behind = (bit: Bit): Bit[] => {
    const [op, k] = [drivers.op[bit]!, drivers.offset[bit]];
    const operands = BITWISE[op.kind]
      ? operandsOf(sliceOf(op, k, k + 1))
      : CARRYING.includes(op.kind)
        ? lowOperands(op, k + 1)
        : operandsOf(op);
    return operands.flat().filter((other) => drivers.op[other]);
  };
  const depths = new Map<Bit, number>();
  const path: Bit[] = [];
  // A walk of its own, which ends at the first true loop: most designs have thousands through their registers.
  for (const waiting = [[...ops].flatMap(({ out }) => out)]; waiting.length > 0;) {
    const bit = waiting.at(-1)!.pop();
    if (bit === undefined) {
      waiting.pop();
      const done = path.pop();
      if (done !== undefined) {
        depths.set(
          done,
          behind(done).reduce((most, other) => Math.max(most, depths.get(other)! + 1), 0),
        );
      }
    } else if (depths.get(bit) === -1) return path.slice(path.indexOf(bit));
    else if (!depths.has(bit)) {
      depths.set(bit, -1);
      path.push(bit);
      waiting.push(behind(bit));
    }
  }
  return depths;
}

function cutByDepth(graph: Graph, g: Gates, ops: ReadonlySet<Op>, depths: ReadonlyMap<Bit, number>): void {
  graph.ops = graph.ops.flatMap((op) => {
    if (!ops.has(op) || !(BITWISE[op.kind] || CARRYING.includes(op.kind))) return op;
    const pieces: Op[] = [];
    for (let first = 0, end = 1; end <= op.out.length; end++) {
      if (depths.get(op.out[end]) === depths.get(op.out[first])) continue;
      if (BITWISE[op.kind]) pieces.push(sliceOf(op, first, end));
      else pieces.push({ ...op, inputs: lowOperands(op, end), out: g.fresh(first).concat(op.out.slice(first, end)) });
      first = end;
    }
    return pieces;
  });
}

/** Gives the instances that a loop runs through, if any. They must be dissolved first. */
export function untangleLogic(graph: Graph, g: Gates): Instance[] {
  const ops = opsOnLoops(graph.ops, followed);
  const instances = graph.instances.filter(({ outputs }) => outputs.some((pin) => ops.has(pin)));
  if (ops.size === 0 || instances.length > 0) return instances;
  const depths = depthsOf(ops, followed);
  if (Array.isArray(depths)) throw loopError(graph, depths);
  cutByDepth(graph, g, ops, depths);
  return [];
}

/** A shift register is a pipeline, whose latency can be derived only once each stage is a register of its own. */
export function untanglePipelines(graph: Graph, g: Gates): void {
  if (!graph.ops.some(holdsState)) return;
  const ops = opsOnLoops(graph.ops, ({ inputs }) => inputs);
  const depths = depthsOf(ops, ({ inputs }) => inputs);
  if (!Array.isArray(depths)) cutByDepth(graph, g, ops, depths);
}

function loopError(graph: Graph, loop: readonly Bit[]): InputError {
  const drivers = new Drivers(graph.ops);
  const names = new Map<Bit, string[]>();
  for (const { name, bits, offset } of [...graph.outputs, ...graph.nets]) {
    bits.forEach((bit, k) => append(names, bit, bits.length > 1 ? `${name}[${k + offset}]` : name));
  }
  const hop = (bit: Bit): string =>
    `${names.get(bit)?.[0] ?? `an unnamed ${drivers.op[bit]!.kind}`} (${drivers.op[bit]!.source})`;
  const hops = loop.slice(0, HOPS_SHOWN).map((bit) => `\n  ${hop(bit)} follows`);
  const rest = loop.length > HOPS_SHOWN ? `\n  ${loop.length - HOPS_SHOWN} more signals, and then` : "";
  const { source } = drivers.op[loop[0]]!;
  return new InputError(
    `${source}: combinational loop in ${graph.name}:${hops.join("")}${rest}\n  ${hop(loop[0])} again`,
  );
}

/** For each operation, the indices of the inputs that it follows within a cycle, as a set of bits. */
export function inputsFollowed({ ops, inputs }: Graph, drivers: Drivers): Map<Op, bigint> {
  const masks = new Map(inputs.map(({ bits }, k) => [drivers.op[bits[0]]!, 1n << BigInt(k)]));
  const behind = (op: Op): Op[] => drivers.behind(followed(op));
  for (const op of dependencyOrder(ops, behind)) {
    if (!masks.has(op)) {
      masks.set(
        op,
        behind(op).reduce((mask, other) => mask | masks.get(other)!, 0n),
      );
    }
  }
  return masks;
}
