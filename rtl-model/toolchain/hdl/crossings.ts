/** Refuses a signal that leaves its clock domain by accident. Assertions and asynchronous resets may come from anywhere. */
import { type ClockDomain, clockOf } from "../netlist/clocks.js";
import { Domains, type Launcher } from "../netlist/domains.js";
import { holdsState, type Netlist, type Node, pathOf, type SourceLine } from "../netlist/netlist.js";
import { ElaborationError, nameOf } from "./errors.js";

function describe(launcher: Launcher, clock: ClockDomain): string {
  const name = "kind" in launcher ? nameOf(launcher) : `the memory ${pathOf(launcher)} (${String(launcher.source)})`;
  return `${name}, on the clock "${clock.name}",`;
}

function hintFor(launcher: Launcher): string {
  if (!("kind" in launcher)) return "if its words hold still while they are read, give the memory dualClock: true";
  const remedies = "put a Synchronizer or an AsyncFifo between them, or mark a crossing that is safe with m.crossing()";
  return launcher.kind === "wire" ? `declare the input within m.inDomain(), ${remedies}` : remedies;
}

export function refuseCrossings(netlist: Netlist, hint?: string): void {
  if (netlist.clocks.length === 1) return;
  const domains = new Domains(netlist);
  const requireOn = (clock: ClockDomain, inputs: readonly Node[], sink: () => string, source: SourceLine): void => {
    const foreign = inputs.flatMap((input) => [...domains.launchersOf(input)]).find(([other]) => other !== clock);
    if (!foreign) return;
    const [other, launcher] = foreign;
    throw new ElaborationError(
      `${describe(launcher, other)} reaches ${sink()}, on the clock "${clock.name}", without a synchroniser`,
      { source, hint: hint ?? hintFor(launcher) },
    );
  };
  for (const node of netlist.nodes.filter(holdsState)) {
    requireOn(clockOf(node), node.operands, () => nameOf(node), node.source);
  }
  for (const memory of netlist.memories) {
    for (const port of memory.writes) {
      const inputs = [port.address, port.data, port.enable];
      requireOn(clockOf(port), inputs, () => `the memory ${pathOf(memory)}`, port.source ?? memory.source);
    }
  }
  for (const output of netlist.top.outputs) {
    const [clock] = domains.launchersOf(output).keys();
    if (clock) requireOn(clock, [output], () => `the output ${output.name}`, output.source);
  }
}
