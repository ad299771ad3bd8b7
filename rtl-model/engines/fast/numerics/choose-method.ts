import { couplingIndex } from "../../../spec/design/geometry.js";
import { numericsOf } from "../../../spec/design/numerics.js";
import { dspRound } from "../../../support/numbers/floats.js";
import { stripRows } from "../kernels/dense.js";
import type { KernelLibrary } from "../kernels/library.js";
import { GROUP_LEAVES, TABLE_ENTRIES } from "../kernels/tables.js";
import type { Arena } from "./arena.js";
import { RowReader, survey } from "./couplings.js";
import { digitCount } from "./digits.js";
import type { CoreJob, Method } from "./job.js";
import { pinningIsMonotonic } from "./pinning.js";
import { listAdditions } from "./sparse-list.js";
import { listLookups } from "./table-lookups.js";

/** `tables` leaves pinned rows in; `pinned` is `tables` with them skipped. */
export type MethodName = Method["kind"] | "pinned";

/** The time of one operation of each kernel, in dense multiply-adds. They only steer the choice. */
const COSTS = { plain: 1.5, wide: 3, sparse: 8, lookup: 2, tableEntry: 2 };

function listStrips(arena: Arena, { design, size }: CoreJob): Method {
  const count = Math.ceil(size / stripRows(design));
  const strips = arena.allocate(4 * count);
  arena
    .words(strips, count)
    .set(Array.from({ length: count }, (_, k) => 4 * couplingIndex(design, size, k * stripRows(design))));
  return { kind: "dense", strips, count };
}

/** The quick methods count on a zero field erasing the sign of a zero sum, which only +0 does. */
function hasMinusZeroField(arena: Arena, { design, fields, size }: CoreJob): boolean {
  const { fieldInSum, isFixed } = numericsOf(design);
  return fieldInSum && !isFixed && arena.floats(fields, size).some((field) => Object.is(dspRound(field), -0));
}

export interface Choice {
  readonly name: MethodName;
  /** Of one step of one run. */
  readonly cost: number;
  /** Lays out what the method needs, for tasks with this many vectors of runs. */
  prepare(vectors: number): Method;
}

/** The quickest method that suits J, or the one preferred if that suits it. */
export function chooseMethod(arena: Arena, kernels: KernelLibrary, job: CoreJob, preferred?: MethodName): Choice {
  const { size, design } = job;
  const rows = new RowReader(arena, kernels.survey(), job);
  const { irregular, nonZeros, twoValues } = survey(arena, rows, size);
  const costs: Partial<Record<MethodName, number>> = { careful: 4 * COSTS.plain * size * size };
  if (!irregular && !hasMinusZeroField(arena, job)) {
    costs.plain = COSTS.plain * size * size;
    costs.sparse = COSTS.sparse * (nonZeros + size);
    if (design.pr >= 4) costs.dense = size * size;
    if (twoValues && design.pc >= GROUP_LEAVES) {
      const tables = (size / GROUP_LEAVES) * (COSTS.lookup * size + COSTS.tableEntry * TABLE_ENTRIES);
      if (pinningIsMonotonic(job)) costs.pinned = tables;
      costs.tables = tables;
    }
  }
  const suitable = (Object.entries(costs) as [MethodName, number][])
    .map(([method, cost]): [MethodName, number] => [method, cost * digitCount(job)])
    .filter(([, cost]) => cost < Infinity);
  if (design.format === "fixed") suitable.push(["wide", COSTS.wide * size * size]);
  const [name, cost] =
    suitable.find(([other]) => other === preferred) ?? suitable.reduce((a, b) => (b[1] < a[1] ? b : a));
  const prepare = (vectors: number): Method => {
    if (name === "dense") return listStrips(arena, job);
    if (name === "sparse") return listAdditions(arena, job, rows, nonZeros);
    if (name !== "tables" && name !== "pinned") return { kind: name };
    return { skipsPinnedRows: name === "pinned", ...listLookups(arena, job, rows, twoValues!, vectors) };
  };
  return { name, cost, prepare };
}
