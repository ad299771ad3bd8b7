/** A hard float block holds a multiplier and an adder, and passes results straight to its neighbours' adders. */
import type { FloatUnit } from "../devices/schema.js";
import type { Cell } from "../graph/cell.js";
import type { Mapping } from "./mapping.js";

/** Operators that feed one another through nothing but wires and delay lines. */
interface Chain {
  multipliers: number;
  adders: number;
  joined: Chain | undefined;
}

function wholeChain(chain: Chain): Chain {
  while (chain.joined) chain = chain.joined;
  return chain;
}

/** Pays for the adders that find no room beside a multiplier of their own chain. */
export function packHardFloats(mapping: Mapping, units: ReadonlyMap<Cell, FloatUnit>): void {
  const chains = new Map<Cell, Chain>();
  for (const cell of units.keys()) {
    const multipliers = cell.kind === "fmul" ? cell.lanes : 0;
    chains.set(cell, { multipliers, adders: cell.lanes - multipliers, joined: undefined });
  }
  for (const [cell, chain] of chains) {
    for (const operand of cell.operands) {
      // A broadcast leaves the blocks' own wires.
      const feeder = chains.get(operand.behind(({ distinctLanes, part }) => distinctLanes === part.type.lanes));
      const [mine, theirs] = [wholeChain(chain), wholeChain(feeder ?? chain)];
      if (mine === theirs) continue;
      theirs.multipliers += mine.multipliers;
      theirs.adders += mine.adders;
      mine.joined = theirs;
    }
  }
  for (const [cell, unit] of units) {
    if (cell.kind === "fmul") continue;
    const { multipliers, adders } = wholeChain(chains.get(cell)!);
    mapping.billOf(cell).dsp += (cell.lanes * unit.dsp * Math.max(0, adders - multipliers)) / adders;
    absorbAccumulator(mapping, cell);
  }
}

/** In accumulate mode the block holds the sum and the choice to restart it, and its loop runs at full speed. */
function absorbAccumulator(mapping: Mapping, adder: Cell): void {
  const restart = adder.onlyReader?.kind === "mux" ? adder.onlyReader : undefined;
  const sum = (restart ?? adder).onlyReader;
  if (sum?.kind !== "register" || !adder.operands.includes(sum)) return;
  mapping.absorbedStages[sum.index] = 1;
  mapping.delayNs[adder.index] = 0;
  restart?.becomeWire(adder);
}
