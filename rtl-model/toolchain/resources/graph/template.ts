/** Boils a netlist down to what costs hardware: no wires, and nothing that only assertions and cover points read. */
import { refuseBlackBoxes } from "../../netlist/black-boxes.js";
import type { ClockDomain, Clocked } from "../../netlist/clocks.js";
import { Domains } from "../../netlist/domains.js";
import {
  inputsOf,
  type Memory,
  type Netlist,
  type Node,
  type Scope,
  type SourceLine,
  stagesIn,
} from "../../netlist/netlist.js";
import type { Operator, Pick } from "../../netlist/operators.js";
import { isSigned, type SignalType } from "../../../support/numbers/types.js";
import { isUniform, type Lanes } from "../../../support/numbers/values.js";
import { oncePerOutline, type Socket } from "../../netlist/outline.js";
import { bitRange, type BitRange, NO_BITS, rangeOfValues } from "./bit-range.js";
import { Hash } from "./hash.js";

/**
 * A memory's operands are the address, data and enable of each write port; a read's are its address and its memory. A
 * register's asynchronous reset is its last operand. The circuit's reset is an input, and only a crossing stays a wire.
 */
export type PartKind = Operator | Exclude<Node["kind"], "operation" | "reset"> | "memory" | "input";

/** What a gather takes from one operand: `count` different lanes, all from `low` up to `high`. */
interface LaneUse {
  low: number;
  high: number;
  count: number;
}

/** Where an operand comes from: the index of one of the template's parts, or else the complement of one in its `taps`. */
export type Origin = number;

/** A value from outside a template: one of its own inputs, or that child's output. */
export interface Tap {
  readonly child: number | undefined;
  readonly port: number;
}

const NO_ORIGINS: readonly Origin[] = [];
const MOST_LANES_LISTED = 256;

interface MemoryShape {
  readonly size: number;
  readonly readLatency: number;
  readonly dualClock: boolean;
  /** Of each write port. */
  readonly writeLanes: readonly number[];
}

/** A node or a memory. All parts have the same fields, which keeps the passes fast, and none keeps the netlist alive. */
export class Part {
  name: string | undefined;
  readonly source: SourceLine;
  operands: readonly Origin[] = NO_ORIGINS;
  /** A slice's lowest bit. */
  low = 0;
  /** Of a register or a delay line. */
  cycles = 0;
  reset = false;
  hasEnable = false;
  hasAsyncReset = false;
  isCrossing = false;
  /** Undefined for the main one. */
  clock: ClockDomain | undefined = undefined;
  /** A constant's value, or the value that state starts with and is reset to, if every lane has the same. */
  value: bigint | undefined = undefined;
  /** Holds all lanes of that value, or all that a memory starts with. */
  bits: BitRange;
  laneUses: readonly LaneUse[] | undefined = undefined;
  /** A gather's, if it is listed. */
  picks: readonly Pick[] | undefined = undefined;
  /** A constant's lanes, if it is listed and they differ. */
  values: Lanes | undefined = undefined;
  memory: MemoryShape | undefined = undefined;
  private hash: Hash | undefined = undefined;

  constructor(
    readonly kind: PartKind,
    readonly type: SignalType,
    { name, source }: Node | Memory,
    /** The place of its instance in `Template.scopes`. */
    readonly scope: number,
  ) {
    this.name = name;
    this.source = source;
    this.bits = bitRange(type.width);
  }

  /** Whether it has so few lanes that they may be followed one by one. */
  get isListed(): boolean {
    return this.type.lanes <= MOST_LANES_LISTED;
  }

  /** Of all that decides the logic in it and before it. */
  get signature(): Hash {
    return (this.hash ??= signatureOf(this));
  }
}

function signatureOf({ kind, type, low, reset, hasEnable, hasAsyncReset, value, values, picks }: Part): Hash {
  const hash = new Hash();
  hash.addText(kind);
  hash.add(type.width);
  hash.add(type.lanes);
  hash.add(low);
  hash.add(Number(isSigned(type)) + 2 * Number(reset) + 4 * Number(hasEnable) + 8 * Number(hasAsyncReset));
  if (value !== undefined) hash.addValue(value);
  if (values) for (const lane of values) hash.addValue(lane);
  if (picks) for (const { operand, lane } of picks) hash.add(MOST_LANES_LISTED * lane + operand);
  return hash;
}

/** A module, ready to be stamped out any number of times. */
export interface Template {
  /** The module itself, then each instance that lies within it whole, after its parent. */
  readonly scopes: readonly {
    name: string;
    moduleName: string;
    replaces?: string;
    parent: number;
    /** Those that anything reads. */
    outputs: readonly { name: string; origin: Origin }[];
  }[];
  readonly parts: readonly Part[];
  readonly taps: readonly Tap[];
  /** Stand in for the inputs when nothing drives them. */
  readonly inputs: readonly Part[];
  readonly outputs: readonly { name: string; type: SignalType; origin: Origin }[];
  readonly children: readonly { name: string; replaces?: string; template: Template; inputs: readonly Origin[] }[];
}

export const templateOfOutline = oncePerOutline(({ netlist, sockets }): Template => templateOf(netlist, sockets));

export function templateOf(netlist: Netlist, sockets: readonly Socket[] = []): Template {
  refuseBlackBoxes(netlist, "a count of resources or an estimate of the clock");
  const { top, nodes } = netlist;
  const places = new Map([[top, 0]]);
  for (const scope of places.keys()) for (const child of scope.children) places.set(child, places.size);
  const placeOf = (scope: Scope | undefined): number => (scope === top || !scope ? 0 : places.get(scope)!);
  const parts: Part[] = [];
  const operandsOf: (readonly (Node | Memory)[])[] = [];
  const origins = new Array<Origin | undefined>(nodes.length);
  const memories = new Map<Memory, Origin>();
  const taps: Tap[] = [];
  const tap = (ports: readonly Node[], child?: number): void =>
    ports.forEach(({ id }, port) => (origins[id] = ~(taps.push({ child, port }) - 1)));
  tap(top.inputs);
  sockets.forEach(({ outputs }, child) => tap(outputs, child));

  const add = (part: Part, operands: readonly (Node | Memory)[]): Origin => {
    operandsOf.push(operands);
    return parts.push(part) - 1;
  };
  const originOfMemory = (memory: Memory): Origin => {
    const ports = memory.writes.flatMap(({ address, data, enable }) => [address, data, enable]);
    if (!memories.has(memory)) memories.set(memory, add(memoryPart(memory, placeOf(memory.scope)), ports));
    return memories.get(memory)!;
  };
  const originOf = (item: Node | Memory): Origin => {
    if ("writes" in item) return originOfMemory(item);
    let node = item;
    let alias = item;
    for (; origins[node.id] === undefined && node.kind === "wire" && !node.crossing; node = node.operands[0]) {
      alias = node;
    }
    const origin = (origins[node.id] ??= add(
      nodePart(node, placeOf(node.scope)),
      node.kind === "read" ? [node.operands[0], node.memory] : inputsOf(node),
    ));
    if (origin >= 0 && alias !== node && alias.scope === node.scope) parts[origin].name ??= alias.name;
    return origin;
  };

  const outputs = top.outputs.map((node) => ({ name: node.name, type: node.type, origin: originOf(node) }));
  const children = sockets.map(({ name, replaces, outline, inputs: pins }) => ({
    name,
    replaces,
    template: templateOfOutline(outline),
    inputs: pins.map((pin) => originOf(pin.operands[0])),
  }));
  // The list grows as operands are met.
  for (let index = 0; index < parts.length; index++) parts[index].operands = operandsOf[index].map(originOf);
  // A read port is on the clock of the delay after it, or else on that of its address.
  const domains = netlist.clocks.length > 1 && memories.size > 0 ? new Domains(netlist) : undefined;
  if (domains) {
    for (const { kind, id, operands } of nodes) {
      if (kind === "read" && origins[id] !== undefined) parts[origins[id]].clock = domains.clockOf(operands[0]);
    }
  }
  for (const { kind, operands, clock } of parts) {
    if (kind === "delay" && operands[0] >= 0 && parts[operands[0]].kind === "read") parts[operands[0]].clock = clock;
  }
  const originBehind = (node: Node): Origin | undefined =>
    origins[node.id] ?? (node.kind === "wire" && node.operands[0] ? originBehind(node.operands[0]) : undefined);
  const scopes = [...places.keys()].map(({ name, moduleName, replaces, parent, outputs: ports }) => ({
    name,
    moduleName,
    replaces: replaces?.name,
    parent: placeOf(parent),
    outputs: ports.flatMap((port) => {
      const origin = originBehind(port);
      return origin === undefined ? [] : { name: port.name, origin };
    }),
  }));
  const inputs = top.inputs.map((node) => inputPart(node, 0));
  return { scopes, parts, taps, inputs, outputs, children };
}

function memoryPart(memory: Memory, scope: number): Part {
  const { element, size, readLatency, writes, init } = memory;
  const part = new Part("memory", element, memory, scope);
  part.memory = {
    size,
    readLatency,
    dualClock: Boolean(memory.dualClock),
    writeLanes: writes.map(({ data }) => data.type.lanes),
  };
  part.clock = writes[0]?.clock;
  part.bits = init.length > 0 ? rangeOfValues(element, init) : NO_BITS;
  return part;
}

function inputPart(node: Node & Clocked, scope: number): Part {
  const part = new Part("input", node.type, node, scope);
  part.clock = node.clock;
  return part;
}

function nodePart(node: Node, scope: number): Part {
  if (node.kind === "reset") return inputPart(node, scope);
  const part = new Part(node.kind === "operation" ? node.operator : node.kind, node.type, node, scope);
  if (node.kind === "operation") part.low = node.low;
  else if (node.kind === "gather") {
    part.laneUses = laneUsesOf(node.picks, node.operands);
    if (part.isListed) part.picks = node.picks;
  } else if (node.kind === "constant") {
    setValue(part, node.value);
    if (part.isListed && part.value === undefined) part.values = node.value;
  } else if (node.kind === "wire") part.isCrossing = true;
  else if (node.kind === "register" || node.kind === "delay") {
    part.cycles = stagesIn(node);
    part.reset = node.reset;
    part.clock = node.clock;
    part.hasEnable = node.operands.length > 1;
    const asyncReset = node.kind === "register" && node.asyncReset;
    part.hasAsyncReset = Boolean(asyncReset);
    setValue(part, asyncReset ? node.init.concat(asyncReset.value) : node.init);
  }
  return part;
}

function setValue(part: Part, lanes: Lanes): void {
  if (isUniform(lanes)) part.value = lanes[0];
  part.bits = rangeOfValues(part.type, part.value === undefined ? lanes : [part.value]);
}

function laneUsesOf(picks: readonly Pick[], operands: readonly Node[]): LaneUse[] {
  const uses = operands.map(({ type }) => ({ low: type.lanes, high: 0, count: 0 }));
  const seen = operands.map(({ type }) => new Uint8Array(type.lanes));
  for (const { operand, lane } of picks) {
    if (seen[operand][lane]) continue;
    seen[operand][lane] = 1;
    const use = uses[operand];
    use.low = Math.min(use.low, lane);
    use.high = Math.max(use.high, lane + 1);
    use.count++;
  }
  return uses;
}
