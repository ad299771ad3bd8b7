/** Checks of latency that elaboration cannot make, since only Verilator runs the user's text. They wait for it. */
import type { Netlist, Scope } from "../netlist/netlist.js";
import type { Declaration, Outline } from "../netlist/outline.js";

export interface Deferred {
  /** The module by itself. */
  readonly flat: Netlist;
  readonly declarations: readonly Declaration[];
  /** If it was imported from text that Verilator may read otherwise: its outline. */
  readonly imported?: Outline;
  /** If it is a replacement: its outline, and what it stands in for. */
  readonly standing?: {
    readonly outline: Outline;
    readonly stock: { readonly outline: Outline; readonly flat: Netlist };
    readonly latency: string;
    readonly handshakes?: RegExp;
  };
}

/** Like instances share one. */
export const deferredChecks = new WeakMap<Scope, Deferred>();
