import { pathMatcher } from "../../../rtl-model/toolchain/simulation/patterns.js";
import type { Simulator } from "../../../rtl-model/toolchain/simulation/simulator.js";
import { expectEqual } from "../../kit/expectations.js";

export const ALL_REGISTERS = "*_q";

/** Data that a valid bit guards has no reset. The list is ours, not the netlist's, so that a dropped reset shows. */
const isGuardedData = pathMatcher([
  "*.threefry.*",
  "*.accumulators.*",
  "*.fw.x_q",
  "*.fw.p_q",
  "*.ring_stop.word_q",
  "*_loader.unit_q",
  "*_loader.address_q",
  "*.signs_q",
  "*.data_q",
  "*.write_data_q",
  "*_offered_q",
]);

/** Of a simulator that probes `ALL_REGISTERS`. */
export function controlRegisters({ paths }: Simulator): string[] {
  return paths.filter(pathMatcher([ALL_REGISTERS])).filter((path) => !isGuardedData(path));
}

export function expectAllZero(simulator: Simulator, paths: readonly string[], when: string): void {
  for (const path of paths) expectEqual(`${path} ${when}`, simulator.probe(path).number(), 0, [path]);
}
