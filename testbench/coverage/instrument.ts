/**
 * Adds logic that records coverage, so that a covered circuit is still clocked at the back end's own speed. The records
 * are memories, which reset leaves alone and which appear in no waveform.
 */
import { clockIn } from "../../rtl-model/toolchain/hdl/clock-domain.js";
import { mainClock } from "../../rtl-model/toolchain/netlist/clocks.js";
import { Domains } from "../../rtl-model/toolchain/netlist/domains.js";
import { Memory } from "../../rtl-model/toolchain/hdl/memory.js";
import { Signal, signalIn } from "../../rtl-model/toolchain/hdl/signal.js";
import { Workspace } from "../../rtl-model/toolchain/hdl/workspace.js";
import { type Netlist, newScope, type Node } from "../../rtl-model/toolchain/netlist/netlist.js";
import { bit, bits, vector } from "../../rtl-model/support/numbers/types.js";

/** No module can have an instance of this name, since it holds a dot. */
const SCOPE = "coverage.records";

export type RecordKind = "rose" | "fell" | "visited";

export function recordPath(kind: RecordKind, { id }: Node): string {
  return `${SCOPE}.${kind}${id}`;
}

/** A copy of the netlist that records which bits of `toggled` rise and fall, and which states are visited. */
export function instrument(original: Netlist, toggled: readonly Node[]): Netlist {
  const netlist = { ...original, nodes: [...original.nodes], memories: [...original.memories] };
  const workspace = new Workspace(netlist, newScope(SCOPE, SCOPE, netlist.top));
  const [zero, one] = [0, 1].map((value) => signalIn(workspace, value, bit));
  const domains = new Domains(original);
  /** A signal is sampled by its own clock, which sees all its changes. */
  const useClockOf = (node: Node): void => {
    workspace.clock = clockIn(netlist, domains.clockOf(node) ?? mainClock);
  };

  for (const node of toggled) {
    useClockOf(node);
    const hasPast = one.delay(1);
    const now = new Signal(workspace, node).reinterpret(bits(node.type.width));
    const before = now.delay(1);
    const changed = now.xor(before);
    for (const [kind, high] of Object.entries({ rose: now, fell: before })) {
      const word = vector(node.type.lanes, now.type);
      const record = new Memory(workspace, `${kind}${node.id}`, { word, depth: 1, readLatency: 0 });
      record.write(zero, record.read(zero).or(changed.and(high)), hasPast);
    }
  }
  for (const { register, states } of netlist.stateRegisters) {
    useClockOf(register);
    const record = new Memory(workspace, `visited${register.id}`, { word: bit, depth: states.length, readLatency: 0 });
    record.write(new Signal(workspace, register), one, one);
  }
  return netlist;
}
