import { once } from "../../rtl-model/support/basics/once.js";
import type { ClockDomain } from "../../rtl-model/toolchain/netlist/clocks.js";
import { Domains } from "../../rtl-model/toolchain/netlist/domains.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";

/** Gives the clocks that some signals follow, the first signal's first. With one clock it looks at nothing. */
export function clockFinder(simulator: Simulator): (paths: readonly string[]) => ClockDomain[] {
  const domains = once(() => new Domains(simulator.netlist));
  return (paths) => {
    if (simulator.clocks.length === 1) return [...simulator.clocks];
    return [...new Set(paths.flatMap((path) => [...domains().launchersOf(simulator.probe(path).node).keys()]))];
  };
}
