/** A quad says which four lanes of a cell share one SIMD register. */
import type { Cell, CellOf } from "./cells.js";

export type Quad = readonly number[];

/** A place in a quad whose content does not matter. */
export const UNUSED = -1;

/** All of a cell's lanes in order. */
export function quadsOf({ type: { lanes } }: Cell): Quad[] {
  return Array.from({ length: Math.ceil(lanes / 4) }, (_, quad) =>
    [0, 1, 2, 3].map((place) => (4 * quad + place < lanes ? 4 * quad + place : UNUSED)),
  );
}

/** The quads of its operands that one quad of a gather is made of. */
export function gatheredQuads(cell: CellOf<"gather">, quad: Quad): [operand: Cell, quad: Quad][] {
  const picks = quad.map((lane) => (lane === UNUSED ? undefined : cell.picks[lane]));
  const operands = new Set(picks.flatMap((pick) => pick?.operand ?? []));
  return [...operands].map((k) => [cell.operands[k], picks.map((pick) => (pick?.operand === k ? pick.lane : UNUSED))]);
}

/** The same for any cell that a kernel computes. A one-lane select serves every place. */
export function operandQuads(cell: Cell, quad: Quad): [operand: Cell, quad: Quad][] {
  if (cell.kind === "gather") return gatheredQuads(cell, quad);
  return cell.operands.map((operand) => [operand, operand.type.lanes === 1 ? [0, 0, 0, 0] : quad]);
}
