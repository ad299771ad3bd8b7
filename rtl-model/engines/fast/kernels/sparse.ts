/** J·x for sparse J: runs a list of the additions that are left once every empty part of the adder tree is dropped. */
import { range } from "../../../support/basics/numbers.js";
import { type Bounds, NOT_TINY } from "../../../toolchain/wasm/floats.js";
import { advance, countDown, get, KernelWriter, point } from "./writing.js";

export interface SparseKernel {
  additions(sink: number, list: number, count: number, entries: number): void;
}

/** entry[to] = a x entry[first] + b x entry[second], as the words `to`, `first`, `a`, `second`, `b`. */
export const ADDITION_WORDS = 5;

/** A factor is a coupling on a position or 1 on a partial sum, so every product is a multiple of 2^-126 as it stands. */
const NEVER_FLUSHED: Bounds = NOT_TINY;

export function sparseKernel(vectors: number): string {
  const w = new KernelWriter();
  const entry = (name: string, word: number): string =>
    point(name, "entries", `(i32.load offset=${4 * word} ${get("list")})`, 16 * vectors);
  const addition = w.block(() => {
    const [a, b] = [w.splat("list", 8, NEVER_FLUSHED), w.splat("list", 16, NEVER_FLUSHED)];
    for (const v of range(vectors)) {
      const first = w.arithmetic("mul", a, w.vector("first", 16 * v, NEVER_FLUSHED));
      const second = w.arithmetic("mul", b, w.vector("second", 16 * v, NEVER_FLUSHED));
      w.store("to", 16 * v, w.arithmetic("add", first, second).code);
    }
  });
  return w.finish("additions", { parameters: ["list", "count", "entries"], locals: ["to", "first", "second"] }, [
    countDown("count", [
      entry("to", 0),
      entry("first", 1),
      entry("second", 3),
      addition,
      advance("list", 4 * ADDITION_WORDS),
    ]),
  ]);
}
