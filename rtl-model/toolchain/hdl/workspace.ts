import type { Netlist, Node, Scope, SourceLine } from "../netlist/netlist.js";
import type { SignalType } from "../../support/numbers/types.js";
import { encode, type Value } from "../../support/numbers/values.js";
import type { Declaration, InputType, Stage } from "../netlist/outline.js";
import { ElaborationError, withAuthorsLine } from "./errors.js";
import { callerLine } from "./source-line.js";
import { Stages } from "./stages.js";
import type { ClockDomain } from "../netlist/clocks.js";

type Unplaced<N> = N extends Node ? Omit<N, "id" | "scope" | "source"> : never;

/** The part of the netlist that one module instance is adding to. */
export class Workspace {
  readonly stages = new Stages();
  readonly inputTypes = new Map<string, InputType>();
  readonly declarations: Declaration[] = [];
  readonly namedStages: Stage[] = [];
  /** Imported Verilog has names such as `lane[0].sum`, from its generate blocks. */
  allowsDots = false;
  private readonly names = new Set<string>();

  constructor(
    readonly netlist: Netlist,
    readonly scope: Scope,
    /** Drives the state that is added now. */
    public clock?: ClockDomain,
  ) {}

  add<N extends Unplaced<Node>>(parts: N): Extract<Node, { kind: N["kind"] }> {
    if (parts.name !== undefined) this.claim(parts.name);
    return this.addUnclaimed(parts);
  }

  /** For a node whose name, if it has one, cannot clash. */
  addUnclaimed<N extends Unplaced<Node>>(parts: N): Extract<Node, { kind: N["kind"] }> {
    // Completing the caller's object is several times faster than spreading it into a new one.
    const node = parts as N & { id: number; scope: Scope; source: SourceLine };
    node.id = this.netlist.nodes.length;
    node.scope = this.scope;
    node.source = callerLine();
    this.netlist.nodes.push(node);
    return node as Node as Extract<Node, { kind: N["kind"] }>;
  }

  constant(type: SignalType, value: Value): Node {
    return this.add({ kind: "constant", type, operands: [], value: withAuthorsLine(() => encode(type, value)) });
  }

  /** Signals, memories, checks and instances share one name space. */
  claim(name: string): void {
    if (typeof name !== "string" || name === "" || (name.includes(".") && !this.allowsDots)) {
      throw new ElaborationError(`${JSON.stringify(name)} cannot be a name`, { hint: "use text without dots" });
    }
    if (this.names.has(name)) throw new ElaborationError(`${this.scope.moduleName} already has a "${name}"`);
    this.names.add(name);
  }
}
