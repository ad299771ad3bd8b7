/** One module by itself, with a socket in place of each instance. Many instances and designs can share it. */
import type { SignalType } from "../../support/numbers/types.js";
import type { Netlist, Node, SourceLine } from "./netlist.js";
import type { Clocked } from "./clocks.js";

/** An input's type, and when its value counts. Without a mark it is data at stage 0. */
export interface InputType extends SignalType, Clocked {
  /** It holds still while the pipeline works, so it needs no balancing delays. */
  readonly steady?: true;
  /** It is a valid bit, so reset must reach its balancing delays. */
  readonly valid?: true;
  /** The clocks by which it follows the inputs of stage 0. */
  readonly stage?: number;
}

/** The names of the ports behind what a module's body returned. */
export type Returned = Readonly<Record<string, string | Readonly<Record<"valid" | "data" | "ready", string>>>>;

/** A latency that the module's author states, by the names of two ports. */
export interface Declaration {
  readonly from: string;
  readonly to: string;
  readonly cycles: number;
  readonly source: SourceLine;
}

export interface Stage {
  readonly name: string;
  readonly cycles: number;
}

export interface Socket {
  readonly name: string;
  readonly outline: Outline;
  /** The module that it stands in for, if any. */
  readonly replaces: string | undefined;
  /** Wires in the parent, in the order of the module's ports. */
  readonly inputs: readonly Node[];
  readonly outputs: readonly Node[];
}

export interface Outline {
  /** The module's own nodes. */
  readonly netlist: Netlist;
  readonly sockets: readonly Socket[];
  /** Where the module is defined. */
  readonly source: SourceLine;
  readonly inputTypes: ReadonlyMap<string, InputType>;
  readonly returned: Returned;
  readonly declarations: readonly Declaration[];
  /** Its pipeline, in order, if the author has named the parts. */
  readonly stages: readonly Stage[];
}

/** Keeps the result on the outline. In a WeakMap it would outlive the minor collections, which slows a sweep. */
export function oncePerOutline<Result>(make: (outline: Outline) => Result): (outline: Outline) => Result {
  const key = Symbol();
  return (outline: Outline & { [key]?: Result }) => {
    // Not enumerable, so a changed copy of the outline does not inherit it.
    if (!(key in outline)) Object.defineProperty(outline, key, { value: make(outline) });
    return outline[key]!;
  };
}
