/** Whether two modules have the same logic once their delays are erased, and if so, whether the delays still match up. */
import { isDeepStrictEqual } from "node:util";
import { sameType } from "../../support/numbers/types.js";
import { append, dependencyOrder } from "../netlist/graph.js";
import { clockOf } from "../netlist/clocks.js";
import { holdsState, inputsOf, type Memory, type Netlist, type Node, pinsOf, stagesIn } from "../netlist/netlist.js";

type Vertex = Node | Memory;

/** A place where the two differ. */
export interface DelayChange {
  /** What the delayed signal feeds, in the second module. */
  readonly user: Vertex;
  /** The nearest delay on the way, or else the user. */
  readonly site: Vertex;
  readonly before: number;
  readonly after: number;
}

export interface Contract {
  readonly isSteady: (input: string) => boolean;
  /** The ports that must all keep their places in time. The others may move. */
  readonly isTied: (port: string, isInput: boolean) => boolean;
  /** The outputs are read only once they have settled, so the paths from the state to them need not be in step. */
  readonly settles: boolean;
}

interface Stripped {
  readonly source: Vertex;
  readonly clocks: number;
  readonly delay: Node | undefined;
  readonly startsAtZero: boolean;
}

/** Looks back through wires and plain delays. */
function strip(start: Vertex): Stripped {
  let [source, clocks, startsAtZero]: [Vertex, number, boolean] = [start, 0, true];
  let delay: Node | undefined;
  const passed = new Set<Vertex>();
  while ("kind" in source && (source.kind === "wire" || holdsState(source)) && inputsOf(source).length === 1) {
    if (passed.has(source) || (holdsState(source) && source.clock)) break;
    if (holdsState(source)) {
      passed.add(source);
      clocks += stagesIn(source);
      startsAtZero &&= source.init.every((lane) => lane === 0n);
      delay ??= source;
    }
    source = source.operands[0];
  }
  return { source, clocks, delay, startsAtZero };
}

function operandsOf(vertex: Vertex): readonly Vertex[] {
  if (!("kind" in vertex)) return pinsOf(vertex);
  return vertex.kind === "read" ? [vertex.operands[0], vertex.memory] : inputsOf(vertex);
}

function functionOf(vertex: Vertex): unknown {
  if (!("kind" in vertex)) return [vertex.element, vertex.size, vertex.init, vertex.writes.map(clockOf)];
  switch (vertex.kind) {
    case "wire":
      return vertex.name;
    case "constant":
      return vertex.value;
    case "operation":
      return [vertex.operator, vertex.low];
    case "gather":
      return vertex.picks;
    case "read":
    case "reset":
      return vertex.kind;
    case "register":
      return [vertex.init, vertex.reset, vertex.clock, vertex.asyncReset?.activeLow, vertex.asyncReset?.value];
    case "delay":
      return [vertex.init, vertex.reset, vertex.clock, vertex.cycles];
  }
}

function isAlike(a: Vertex, b: Vertex): boolean {
  const sameKind = "kind" in a ? "kind" in b && a.kind === b.kind && sameType(a.type, b.type) : !("kind" in b);
  return sameKind && operandsOf(a).length === operandsOf(b).length && isDeepStrictEqual(functionOf(a), functionOf(b));
}

/** By how many clocks a signal comes later in the second module, as far as that is known relative to other signals. */
class Lag {
  private parent: Lag = this;
  private offset = 0;

  /** Records that this is `clocks` more than `other`. False if it is known not to be. */
  exceeds(other: Lag, clocks: number): boolean {
    const [[mine, myOffset], [theirs, theirOffset]] = [Lag.rootOf(this), Lag.rootOf(other)];
    if (mine === theirs) return myOffset === theirOffset + clocks;
    [theirs.parent, theirs.offset] = [mine, myOffset - clocks - theirOffset];
    return true;
  }

  private static rootOf(start: Lag): [Lag, number] {
    let [root, offset] = [start, 0];
    for (; root.parent !== root; root = root.parent) offset += root.offset;
    [start.parent, start.offset] = [root, offset];
    return [root, offset];
  }
}

/** A vertex of the first module, its twin in the second, and the twin's lag. */
type Pair = readonly [Vertex, Vertex, Lag];

/** All that follows an input which is not steady. */
function timedVertices({ top, nodes, memories }: Netlist, { isSteady }: Contract): Set<Vertex> {
  const users = new Map<Vertex, Vertex[]>();
  for (const vertex of [...nodes, ...memories]) {
    for (const operand of operandsOf(vertex)) append(users, operand, vertex);
  }
  const inputs = top.inputs.filter(({ name }) => !isSteady(name));
  return new Set(dependencyOrder<Vertex>(inputs, (vertex) => users.get(vertex) ?? []));
}

/** The memories, the registers that hold or feed back a value, and all that leads to them. */
function stateAndItsLogic({ nodes, memories }: Netlist): Set<Vertex> {
  const feedsBack = (node: Node): boolean => dependencyOrder<Vertex>([...node.operands], operandsOf).includes(node);
  const state = nodes.filter((node) => holdsState(node) && (node.operands.length > 1 || feedsBack(node)));
  return new Set(dependencyOrder<Vertex>([...state, ...memories], operandsOf));
}

/**
 * Undefined if the logic differs. Otherwise `skew` is absent if the second module gives the first one's results, only
 * moved in time at the ports that are not tied.
 */
export function compareDelays(first: Netlist, second: Netlist, contract: Contract): { skew?: DelayChange } | undefined {
  const timed = timedVertices(first, contract);
  const inStep = contract.settles ? stateAndItsLogic(first) : undefined;
  const [tied, pairs] = [new Lag(), new Map<Vertex, Map<Vertex, Lag>>()];
  const waiting: Pair[] = [];
  let change: DelayChange | undefined;
  let agrees = true;

  const follow = (a: Vertex, b: Vertex, [stockUser, user, usersLag]: Pair): boolean => {
    const [before, after] = [strip(a), strip(b)];
    const partners = pairs.get(before.source) ?? new Map<Vertex, Lag>();
    if (!partners.has(after.source)) {
      if (!isAlike(before.source, after.source)) return false;
      const { source } = before;
      const lag = "kind" in source && source.kind === "wire" && contract.isTied(source.name, true) ? tied : new Lag();
      pairs.set(source, partners.set(after.source, lag));
      waiting.push([source, after.source, lag]);
    }
    if (timed.has(before.source) && (inStep?.has(stockUser) ?? true)) {
      const difference = after.clocks - before.clocks;
      if (difference !== 0) change ??= { user, site: after.delay ?? user, before: before.clocks, after: after.clocks };
      agrees = usersLag.exceeds(partners.get(after.source)!, difference) && agrees;
    }
    return before.startsAtZero === after.startsAtZero;
  };

  for (const output of first.top.outputs) {
    const twin = second.top.outputs.find(({ name }) => name === output.name);
    const lag = contract.isTied(output.name, false) ? tied : new Lag();
    if (!twin || !follow(output, twin, [output, twin, lag])) return undefined;
  }
  for (const pair of waiting) {
    const others = operandsOf(pair[1]);
    if (!operandsOf(pair[0]).every((operand, k) => follow(operand, others[k], pair))) return undefined;
  }
  return agrees ? {} : { skew: change };
}
