/** The flat circuit that elaboration yields and every back end reads. */
import type { External } from "./external.js";
import type { Operator, Pick } from "./operators.js";
import type { SignalType } from "../../support/numbers/types.js";
import type { Lanes } from "../../support/numbers/values.js";
import { type ClockDomain, type Clocked, mainClock } from "./clocks.js";

/** Prints as the author's `file:line`. */
export interface SourceLine {
  toString(): string;
  /** The same with the file's whole path, if it has come from a stack trace. */
  locate?(): { readonly file: string; readonly line: number } | undefined;
}

/** One instance of a module. */
export interface Scope {
  readonly name: string;
  readonly moduleName: string;
  readonly parent: Scope | undefined;
  readonly children: Scope[];
  readonly inputs: WireNode[];
  readonly outputs: WireNode[];
  replaces: Replaced | undefined;
  external?: External;
  /** Made from Verilog, whose nets only label the logic. */
  isImported?: true;
  /** What a proof of it takes as given, each with its file and line. */
  provisos?: readonly string[];
}

/** The module that an instance stands in for. */
interface Replaced {
  readonly name: string;
  readonly hasFixedLatency: boolean;
  /** Whether the two are known to differ in their delays alone. */
  readonly sameLogic: boolean;
}

export function newScope(name: string, moduleName: string, parent?: Scope): Scope {
  return { name, moduleName, parent, children: [], inputs: [], outputs: [], replaces: undefined };
}

interface Placed {
  readonly scope: Scope;
  readonly source: SourceLine;
  readonly name?: string;
}

interface NodeBase extends Placed {
  /** The node's index in `Netlist.nodes`. */
  readonly id: number;
  readonly type: SignalType;
  readonly operands: Node[];
}

/** A name for its one operand. An input of the top module has none: the simulator's user drives it. */
export interface WireNode extends NodeBase, Clocked {
  readonly kind: "wire";
  readonly name: string;
  /** Any clock may sample it: the author answers for the crossing. */
  readonly crossing?: true;
  /** What it stands for, if a proof may give it any value in place of its operand's. */
  readonly undefinedAs?: string;
}

/** High in a cycle of reset. */
interface ResetNode extends NodeBase, Clocked {
  readonly kind: "reset";
}

/** While the signal is at its active level, the register holds `value`, with no clock edge needed. */
export interface AsyncReset {
  readonly signal: Node;
  readonly activeLow: boolean;
  readonly value: Lanes;
}

/** Operands: the next value, then the enable if there is one. Reset wins over the enable. */
export interface RegisterNode extends NodeBase, Clocked {
  readonly kind: "register";
  readonly init: Lanes;
  readonly reset: boolean;
  /** Never beside `reset`. Its signal is no operand, since it is no part of the pipeline: see `inputsOf`. */
  readonly asyncReset?: AsyncReset;
  /** Masks of the bits that a proof may start at any value. Never beside `reset`. */
  readonly unset?: Lanes;
}

/** A chain of `cycles` registers that are always enabled. */
export interface DelayNode extends NodeBase, Clocked {
  readonly kind: "delay";
  readonly cycles: number;
  readonly init: Lanes;
  readonly reset: boolean;
}

/** What the memory holds now at the operand's address, which counts words of this node's lanes; 0 beyond the end. */
export interface ReadNode extends NodeBase {
  readonly kind: "read";
  readonly memory: Memory;
}

export type Node =
  | WireNode
  | ResetNode
  | RegisterNode
  | DelayNode
  | ReadNode
  | (NodeBase & { readonly kind: "constant"; readonly value: Lanes })
  | (NodeBase & { readonly kind: "operation"; readonly operator: Operator; readonly low: number })
  | (NodeBase & { readonly kind: "gather"; readonly picks: readonly Pick[] });

/** Takes effect at the clock edge, in reset too. A write beyond the end is dropped. */
interface WritePort extends Clocked {
  readonly source?: SourceLine;
  readonly address: Node;
  readonly data: Node;
  /** One bit, or one for each lane of the data. */
  readonly enable: Node;
}

/** A row of `size` elements. Each port moves words of its own lane count. Reset leaves the contents alone. */
export interface Memory extends Placed {
  readonly name: string;
  readonly element: SignalType;
  readonly size: number;
  /** The first elements at power-up; the rest are 0. */
  readonly init: Lanes;
  /** For each element, a mask of the bits that a proof may start at any value. */
  readonly unset?: Lanes;
  /** Already built into the delays around each read node; kept for reports. */
  readonly readLatency: number;
  /** Where two ports write one element in one cycle, the later port wins. All have one clock. */
  readonly writes: WritePort[];
  /** Whether it may be read on another clock. */
  readonly dualClock?: true;
}

/** Sampled at each clock edge outside reset at which `when` is high. */
export interface Check extends Placed, Clocked {
  readonly kind: "assert" | "cover";
  /** An assertion that the module's surroundings answer for. Only a proof treats it otherwise. */
  readonly assumed?: true;
  readonly name: string;
  readonly condition: Node;
  readonly when: Node;
  /** What sets the assertion going, if that is not `when`. */
  readonly trigger?: Node;
}

export function nounOf({ kind, assumed }: Check): "assertion" | "assumption" | "cover" {
  return kind === "cover" ? kind : assumed ? "assumption" : "assertion";
}

interface StateRegister {
  readonly register: Node;
  /** Names by code. */
  readonly states: readonly string[];
}

export interface PcieLink {
  readonly generation: number;
  readonly lanes: number;
}

/** What a count of resources and the timing constraints take for a circuit, unless they are told otherwise. */
export interface Constraints {
  /** A shipped device's name, or the path of a device file. */
  readonly device?: string;
  readonly clockMHz?: number;
  /** Names of modules whose outputs hold still while they are used. Paths out of them are not timed. */
  readonly multicycle?: readonly string[];
  /** Patterns of those modules' outputs, by path, that are timed all the same. */
  readonly singleCycle?: readonly string[];
  /** The circuit fits only a device that has this link, or a faster one. */
  readonly link?: PcieLink;
  /** Names of clocks with a source of their own. Each is judged by itself, and does not limit the main clock. */
  readonly independentClocks?: readonly string[];
}

export const CONSTRAINT_KEYS = ["device", "clockMHz", "multicycle", "singleCycle", "link", "independentClocks"];

export interface Netlist {
  readonly top: Scope;
  readonly nodes: Node[];
  /** The main clock first. */
  readonly clocks: ClockDomain[];
  readonly memories: Memory[];
  readonly checks: Check[];
  readonly stateRegisters: StateRegister[];
  /** As the top module states them. */
  constraints?: Constraints;
  /** What a bench forces signals through: inputs and registers that are no part of the design, and are in no list of paths. */
  readonly controls?: readonly Node[];
}

export function emptyNetlist(moduleName: string): Netlist {
  return {
    top: newScope(moduleName, moduleName),
    nodes: [],
    clocks: [mainClock],
    memories: [],
    checks: [],
    stateRegisters: [],
  };
}

/** The top module and every instance below it, each after its parent. */
export function scopesOf({ top }: Netlist): Scope[] {
  const scopes = [top];
  for (const scope of scopes) scopes.push(...scope.children);
  return scopes;
}

/** Whether an instance is `outer`, or lies somewhere below it. */
export function liesIn(outer: Scope, scope: Scope | undefined): boolean {
  return scope !== undefined && (scope === outer || liesIn(outer, scope.parent));
}

/** `taker` names the function that was given it. */
export function requireNetlist(taker: string, given: Netlist): void {
  if (!Array.isArray(given?.nodes)) throw new TypeError(`${taker} takes a netlist: call elaborate(Module) first`);
}

/** The dotted name from the top module down, leaving out the top module itself. */
export function pathOf({ scope, name }: { readonly scope: Scope; readonly name?: string }): string {
  const parts = name === undefined ? [] : [name];
  for (let inner = scope; inner.parent; inner = inner.parent) parts.unshift(inner.name);
  return parts.join(".");
}

/** The signals that a memory's write ports take. */
export function pinsOf({ writes }: Memory): Node[] {
  return writes.flatMap(({ address, data, enable }) => [address, data, enable]);
}

export function holdsState(node: Node): node is RegisterNode | DelayNode {
  return node.kind === "register" || node.kind === "delay";
}

/** The clocks from a node's operand to its value: 0 unless it holds state. */
export function stagesIn(node: Node): number {
  return node.kind === "delay" ? node.cycles : Number(node.kind === "register");
}

/** The names of its states by code, if the node is a state machine's register. */
export function statesOf({ stateRegisters }: Netlist, node: Node): readonly string[] | undefined {
  return stateRegisters.find(({ register }) => register === node)?.states;
}

/** The operands that a node follows within one cycle. */
export function combinationalOperands(node: Node): readonly Node[] {
  if (!holdsState(node)) return node.operands;
  return node.kind === "register" && node.asyncReset ? [node.asyncReset.signal] : [];
}

/** All that a node depends on, at once or after a clock edge. */
export function inputsOf(node: Node): readonly Node[] {
  return node.kind === "register" && node.asyncReset ? [...node.operands, node.asyncReset.signal] : node.operands;
}

/** All that a node depends on, through memories too. */
export function driversOf(node: Node): readonly Node[] {
  return node.kind === "read" ? [...node.operands, ...pinsOf(node.memory)] : inputsOf(node);
}
