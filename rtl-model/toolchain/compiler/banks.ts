/**
 * Wide memories that are read together, at one address, are interleaved word by word. A cycle then reads one run of
 * bytes and the next cycle the run after it, which the processor's prefetcher follows far better than several runs.
 */
import { append } from "../netlist/graph.js";
import type { Memory } from "../netlist/netlist.js";
import { describeType } from "../../support/numbers/types.js";
import type { Cell, CellOf } from "./cells.js";
import type { Program } from "./program.js";

/** Memories that take turns, `blockLanes` elements at a time. No word of any port straddles two blocks. */
export interface Bank {
  readonly memories: readonly Memory[];
  readonly blockLanes: number;
}

const FEWEST_LANES_TO_INTERLEAVE = 32;

export function formBanks({ memories, writes }: Program, cells: readonly Cell[]): Bank[] {
  const reads = new Map<Memory, CellOf<"read">[]>();
  for (const cell of cells) if (cell.kind === "read") append(reads, cell.memory, cell);

  const alone: Bank[] = [];
  const together = new Map<string, Memory[]>();
  for (const memory of memories) {
    const [read, ...others] = reads.get(memory) ?? [];
    const lanes = read?.type.lanes ?? 0;
    const suits = lanes >= FEWEST_LANES_TO_INTERLEAVE && others.length === 0;
    if (suits && writes.every((write) => write.memory !== memory || lanes % write.data.type.lanes === 0)) {
      append(together, `${read.operands[0].id} ${describeType(read.type)} ${memory.size}`, memory);
    } else {
      alone.push({ memories: [memory], blockLanes: memory.size });
    }
  }
  const interleaved = [...together.values()].map((group) => ({
    memories: group,
    blockLanes: reads.get(group[0])![0].type.lanes,
  }));
  return [...alone, ...interleaved];
}
