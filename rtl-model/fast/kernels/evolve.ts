/** TE for a list of rows: the same operations, in the same order, as the circuit's. */
import { ANY_FLOAT, FLUSHED, tinyLanes } from "../../wasm/floats.js";
import type { Held } from "../../wasm/simd-writer.js";
import { i32x4 } from "../../wasm/units.js";
import { advance, countDown, get, KernelWriter, LISTED_BYTES, point, range } from "./writing.js";

export interface EvolveKernel {
  /**
   * `coefficients` points at Δt, η, Δt·η and α − α0, flushed. Returns 1 if a new state is irregular: a position
   * tiny or NaN, or a momentum −0.
   */
  evolve(
    sink: number,
    list: number,
    count: number,
    x: number,
    p: number,
    sums: number,
    fields: number,
    coefficients: number,
  ): number;
}

const SIGN = i32x4.constant(0x80000000);
const ONE = "(v128.const f32x4 1 1 1 1)";

export function evolveKernel(vectors: number): string {
  const w = new KernelWriter();
  const apply = (instruction: "add" | "sub" | "mul", a: Held, b: Held): Held => ({
    ...w.arithmetic(instruction, a, b),
    loads: 0,
  });
  const row = w.block(() => {
    const index = `(i32.load ${get("list")})`;
    w.lines.push(point("h", "fields", index, 4));
    for (const array of ["x", "p", "sums"]) w.lines.push(point(`${array}Entry`, array, index, 16 * vectors));
    const [dt, eta, gain, detuning] = range(4).map((k) => w.splat("coefficients", 4 * k, FLUSHED));
    const bias = apply("mul", eta, w.splat("h", 0, ANY_FLOAT));
    for (const v of range(vectors)) {
      const [x, p, sum] = ["xEntry", "pEntry", "sumsEntry"].map((entry) => w.vector(entry, 16 * v, FLUSHED));
      const fx = apply("mul", dt, apply("sub", apply("mul", detuning, x), bias));
      const moved = w.exact(apply("add", apply("add", p, apply("mul", gain, sum)), fx));
      const reached = w.exact(apply("add", x, apply("mul", dt, moved))).code;
      const outside = w.bind(`(f32x4.gt (f32x4.abs ${reached}) ${ONE})`);
      const wall = i32x4.apply("or", i32x4.apply("and", reached, SIGN), ONE);
      const newP = w.bind(i32x4.apply("andnot", moved.code, outside));
      w.store("xEntry", 16 * v, i32x4.apply("bitselect", wall, reached, outside));
      w.store("pEntry", 16 * v, newP);
      const tests = [
        get("irregular"),
        tinyLanes(reached),
        `(f32x4.ne ${reached} ${reached})`,
        i32x4.apply("eq", newP, SIGN),
      ];
      w.lines.push(`(local.set $irregular ${tests.reduce((a, b) => i32x4.apply("or", a, b))})`);
    }
  });
  const parameters = ["list", "count", "x", "p", "sums", "fields", "coefficients"];
  const locals = ["h", "xEntry", "pEntry", "sumsEntry", "irregular:v128"];
  return w.finish("evolve", { parameters, locals, returns: "i32" }, [
    countDown("count", [row, advance("list", LISTED_BYTES)]),
    `(v128.any_true ${get("irregular")})`,
  ]);
}
