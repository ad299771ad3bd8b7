/** Turns a two-valued J into the table entries that each row looks up. */
import { geometryOf } from "../../design/geometry.js";
import { GROUP_LEAVES, TABLE_ENTRIES } from "../kernels/tables.js";
import type { Arena } from "./arena.js";
import type { RowReader } from "./couplings.js";
import type { CoreJob, TableMethod } from "./job.js";

/** Entries in one block's tables, before those for its diagonal. */
export function tableEntries(pc: number): number {
  return (pc / GROUP_LEAVES) * TABLE_ENTRIES;
}

export function listLookups(
  arena: Arena,
  job: CoreJob,
  rows: RowReader,
  twoValues: readonly [number, number],
): Omit<TableMethod, "skipsPinnedRows"> {
  const { size } = job;
  const { pc } = job.shape;
  const { columnBlocks } = geometryOf(job.shape, size);
  const groups = pc / GROUP_LEAVES;
  const method = {
    kind: "tables" as const,
    values: arena.allocate(8),
    lookups: arena.allocate(2 * columnBlocks * size * groups),
    diagonal: arena.allocate(4 * GROUP_LEAVES * columnBlocks * pc),
    remaining: arena.allocate(4 * (columnBlocks + 1) * size),
  };
  arena.words(method.values, 2).set(twoValues);
  const lookups = new Uint16Array(arena.memory.buffer, method.lookups, columnBlocks * size * groups);
  const diagonal = arena.floats(method.diagonal, GROUP_LEAVES * columnBlocks * pc).fill(0);
  const remaining = arena.floats(method.remaining, (columnBlocks + 1) * size).fill(0);
  const { words, values } = rows;
  const [first, second] = twoValues;

  let diagonalDiffers = false;
  for (let row = 0; row < size; row++) {
    rows.read(row);
    let rest = 0;
    for (let block = columnBlocks - 1; block >= 0; block--) {
      for (let group = 0, column = block * pc; group < groups; group++) {
        let pattern = 0;
        let weight = 0;
        for (let leaf = 0; leaf < GROUP_LEAVES; leaf++, column++) {
          pattern |= Number(words[column] !== first) << leaf;
          weight += Math.abs(values[column]);
        }
        rest += weight;
        lookups[(block * size + row) * groups + group] = group * TABLE_ENTRIES + pattern;
      }
      remaining[block * size + row] = rest;
    }
    if (words[row] === first || words[row] === second) continue;
    diagonalDiffers = true;
    const groupStart = row - (row % GROUP_LEAVES);
    diagonal.set(values.subarray(groupStart, groupStart + GROUP_LEAVES), GROUP_LEAVES * row);
    lookups[(Math.floor(row / pc) * size + row) * groups + (groupStart % pc) / GROUP_LEAVES] =
      tableEntries(pc) + (row % pc);
  }
  return { ...method, diagonal: diagonalDiffers ? method.diagonal : undefined };
}
