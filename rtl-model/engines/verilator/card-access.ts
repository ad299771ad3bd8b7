/** What the card's probe and upsets reach inside the emitted card. */
import { SbmCard } from "../../circuit/card/sbm-card.js";
import type { Design } from "../../spec/design/design.js";
import { range } from "../../support/basics/numbers.js";
import { mentionsAll } from "../../toolchain/external/scan.js";
import { elaborate } from "../../toolchain/hdl/index.js";
import { type Netlist, pathOf, scopesOf } from "../../toolchain/netlist/netlist.js";
import type { EmittedDesign } from "../../toolchain/systemverilog/emit.js";
import type { Access } from "../../toolchain/verilator/harness.js";
import { accessTo, emitForVerilator } from "../../toolchain/verilator/simulator.js";
import { neededPaths, unprobeable } from "../rtl/circuit-probe.js";
import { couplingsPath, UPSET_PROBES } from "../rtl/circuit-upsets.js";
import { pathIn } from "../rtl/stock-paths.js";

export function cardAccess(
  design: Design,
  netlist: Netlist,
  emitted: EmittedDesign,
  probes: readonly string[],
): Access {
  const needed = neededPaths(design);
  const wanted = [...needed, ...UPSET_PROBES, ...range(design.pb).map(couplingsPath)];
  const own = accessTo(netlist, emitted, [...wanted.map((path) => pathIn(netlist, path)), ...probes]);
  const [signals, memories] = [new Map(own.signals), new Map(own.memories)];
  const present = (): Set<string> => new Set([...signals.keys(), ...memories.keys()].map(pathOf));
  const lacking = (paths: readonly string[]): string[] => paths.filter((path) => !present().has(pathIn(netlist, path)));

  // Users' Verilog has such a signal or memory if it keeps the names that the stock module is emitted with.
  const externals = scopesOf(netlist).filter(({ external }) => external);
  const holderOf = (path: string): (typeof externals)[number] | undefined =>
    externals.find((scope) => path.startsWith(`${pathOf({ scope })}.`));
  const hidden = lacking(wanted).filter(holderOf);
  if (hidden.length > 0) {
    const stock = elaborate(SbmCard, design);
    const usual = accessTo(stock, emitForVerilator(stock), hidden);
    const isKept = (path: string, name: string): boolean => {
      const scope = hidden.includes(path) ? holderOf(path) : undefined;
      const inner = name.split(".").slice(scope && pathOf({ scope }).split(".").length);
      return (
        scope !== undefined &&
        mentionsAll(
          scope.external!.sources,
          inner.map((part) => part.replace(/\[\d+\]$/, "")),
        )
      );
    };
    for (const [node, name] of usual.signals) if (isKept(pathOf(node), name)) signals.set(node, name);
    for (const [memory, cells] of usual.memories) {
      if (isKept(pathOf(memory), cells.banks[0])) memories.set(memory, cells);
    }
  }
  // Refused now, rather than after a build.
  const [missing] = lacking(needed);
  if (missing) throw unprobeable(missing);

  const upsettable = new Set(UPSET_PROBES.map((path) => pathIn(netlist, path)));
  const registers = [...signals].filter(([node]) => node.kind === "register" && upsettable.has(pathOf(node)));
  return { signals, memories, registers: new Map(registers) };
}
