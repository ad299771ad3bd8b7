/**
 * Code that runs only in some cycles. Jumping over it costs as much as a dozen instructions, and most of it is jumped over
 * in most cycles. Neighbours that follow the same valid bit are idle together, so one jump passes them all.
 */
import { i32 } from "../wasm/units.js";
import type { Cell } from "./cells.js";

/** No statement of a branch may change what the tests of those after it read. */
export interface Branch {
  readonly test: string;
  /** The `sourceOf` a bit in the test. */
  readonly source: Cell | undefined;
  readonly statements: string;
}

const SHARING_A_JUMP = { fewest: 3, most: 32 };

/** The bit that this one is a delay or a gating of. A poor guess costs only time. */
export function sourceOf(bit: Cell): Cell {
  let source = bit;
  while (source.kind === "operation" && source.operands[0].type.width === 1) source = source.operands[0];
  return source.kind === "delay" ? source.operands[0] : source;
}

export function anyOf(tests: readonly string[]): string {
  return tests.length === 0 ? i32.constant(0) : tests.reduce((a, b) => i32.apply("or", a, b));
}

export function when(test: string, statements: string): string {
  return `(if ${test} (then ${statements}))`;
}

function groupNeighbours<T>(items: readonly T[], joins: (run: readonly T[], item: T) => boolean): T[][] {
  const runs: T[][] = [];
  for (const item of items) {
    if (runs.length > 0 && joins(runs[runs.length - 1], item)) runs[runs.length - 1].push(item);
    else runs.push([item]);
  }
  return runs;
}

/** In the order given. */
export function branchStatements(branches: readonly Branch[]): string[] {
  const related = groupNeighbours(
    branches,
    (run, { source }) => run[0].source === source && run.length < SHARING_A_JUMP.most,
  );
  return related.flatMap((run) => {
    const alike = groupNeighbours(run, ([first], { test }) => first.test === test);
    const each = alike.map((same) => when(same[0].test, same.map(({ statements }) => statements).join("\n")));
    return alike.length < SHARING_A_JUMP.fewest ? each : when(anyOf(alike.map(([{ test }]) => test)), each.join("\n"));
  });
}
