/** Each replica has its own instances of the leaves. Between them, a signal carries all replicas' lanes, the first's lowest. */
import { type Replicated, replicaName } from "../../spec/design/replicas.js";
import { range } from "../../support/basics/numbers.js";
import { joinLanes, type ModuleBuilder, type Signal, type SignalType, vector } from "../../toolchain/hdl/index.js";

export function replicated({ replicas }: Replicated, type: SignalType): SignalType {
  return vector(replicas * type.lanes, type);
}

export function lanesOf({ replicas }: Replicated, signal: Signal, replica: number): Signal {
  const lanes = signal.type.lanes / replicas;
  return replicas === 1 ? signal : signal.lanes(replica * lanes, lanes);
}

export function joined([first, ...others]: readonly Signal[]): Signal {
  return others.length === 0 ? first : joinLanes(first, ...others);
}

/** Builds something for each replica, under that replica's name for it. */
export function eachReplica<T>(
  { replicas }: Replicated,
  name: string,
  build: (name: string, replica: number) => T,
): T[] {
  return range(replicas).map((replica) => build(replicaName(name, replica), replica));
}

/** Control follows the first replica alone, which a stand-in whose latency depends on its data would break unseen. */
export function assertInStep(m: ModuleBuilder, name: string, [first, ...others]: readonly Signal[]): void {
  if (others.length > 0) m.assert(name, joined(others).eq(first.broadcast(others.length)).allLanes());
}
