/** J·x in float64, for fixed-point sums that float32 cannot hold. They are exact, so their order is free. */
import { range } from "../../../support/basics/numbers.js";
import type { Shape } from "../../../spec/design/geometry.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import { advance, countDown, get, KernelWriter } from "./writing.js";

export interface WideKernel {
  /** `couplings` points at the row's first value, a float32; `x` and `sum` hold float64. */
  row(sink: number, couplings: number, x: number, sum: number, blocks: number): void;
}

export function wideKernel({ pr, pc, pb }: Shape, vectors: number): string {
  const w = new KernelWriter();
  const pairs = range(2 * vectors);
  const column = w.block(() => {
    const coupling = w.bind(`(f64x2.splat (f64.promote_f32 (f32.load ${get("couplings")})))`);
    for (const k of pairs) {
      const product = `(f64x2.mul ${coupling} (v128.load offset=${16 * k} ${get("x")}))`;
      w.lines.push(`(local.set $total${k} (f64x2.add ${get(`total${k}`)} ${product}))`);
    }
  });
  const locals = ["columns", ...pairs.map((k) => `total${k}:v128`)];
  return w.finish("row", { parameters: ["couplings", "x", "sum", "blocks"], locals }, [
    ...pairs.map((k) => `(local.set $total${k} ${i32x4.constant(0)})`),
    countDown("blocks", [
      `(local.set $columns ${i32.constant(pc)})`,
      countDown("columns", [column, advance("couplings", 4 * pr), advance("x", 32 * vectors)]),
      advance("couplings", 4 * pr * pc * (pb - 1)),
    ]),
    w.block(() => pairs.forEach((k) => w.store("sum", 16 * k, get(`total${k}`)))),
  ]);
}
