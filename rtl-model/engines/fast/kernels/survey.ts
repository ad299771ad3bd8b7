/** Kernels that look J over before a job, a row at a time. */
import { range } from "../../../support/basics/numbers.js";
import type { Shape } from "../../../spec/design/geometry.js";
import { tinyLanes } from "../../../toolchain/wasm/floats.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import { GROUP_LEAVES } from "./tables.js";
import { advance, countDown, get, KernelWriter } from "./writing.js";

export interface SurveyKernels {
  /** Copies a row out of its tiles. */
  gatherRow(sink: number, couplings: number, row: number, blocks: number): void;
  /** Adds to four vectors of counts: of zeros, of tiny or non-finite values, and of values with each of two bit patterns. */
  tally(sink: number, row: number, quads: number, counts: number, first: number, second: number): void;
  /**
   * For one block of a row, writes each group's lookup: its pattern of values other than `first`, times `entryBytes`.
   * Returns the block's Σ|J|, through log2 pc roundings.
   */
  lookUpBlock(sink: number, row: number, lookups: number, first: number, entryBytes: number): number;
}

const EXPONENT = i32x4.constant(0x7f800000);

function gatherRow({ pr, pc, pb }: Shape): string {
  const moves = range(pc).map(
    (k) => `(i32.store offset=${4 * k} ${get("row")} (i32.load offset=${4 * pr * k} ${get("couplings")}))`,
  );
  return new KernelWriter().finish("gatherRow", { parameters: ["couplings", "row", "blocks"] }, [
    countDown("blocks", [...moves, advance("couplings", 4 * pr * pc * pb), advance("row", 4 * pc)]),
  ]);
}

function tally(): string {
  const w = new KernelWriter();
  const quad = w.block(() => {
    const value = w.bind(`(v128.load ${get("row")})`);
    const tests = [
      i32x4.apply("eq", i32x4.shift("shl", value, 1), i32x4.constant(0)),
      i32x4.apply("or", tinyLanes(value), i32x4.apply("eq", i32x4.apply("and", value, EXPONENT), EXPONENT)),
      ...["first", "second"].map((pattern) => i32x4.apply("eq", value, i32x4.apply("splat", get(pattern)))),
    ];
    // A lane that passes is all ones, which is −1.
    tests.forEach((test, k) => w.lines.push(`(local.set $count${k} ${i32x4.apply("sub", get(`count${k}`), test)})`));
  });
  const save = w.block(() =>
    range(4).forEach((k) =>
      w.store("counts", 16 * k, i32x4.apply("add", get(`count${k}`), `(v128.load offset=${16 * k} ${get("counts")})`)),
    ),
  );
  const signature = {
    parameters: ["row", "quads", "counts", "first", "second"],
    locals: range(4).map((k) => `count${k}:v128`),
  };
  return w.finish("tally", signature, [countDown("quads", [quad, advance("row", 16)]), save]);
}

function lookUpBlock({ pc }: Shape): string {
  const w = new KernelWriter();
  const quads = range(pc / 4).map((k) => w.bind(`(v128.load offset=${16 * k} ${get("row")})`));
  const others = (k: number): string =>
    i32x4.apply("bitmask", i32x4.apply("ne", quads[k], i32x4.apply("splat", get("first"))));
  for (const group of range(pc / GROUP_LEAVES)) {
    const pattern = i32.apply("or", others(2 * group), i32.shift("shl", others(2 * group + 1), 4));
    w.lines.push(`(i32.store16 offset=${2 * group} ${get("lookups")} ${i32.apply("mul", pattern, get("entryBytes"))})`);
  }
  const sum = (add: string, terms: string[]): string =>
    terms.length === 1
      ? terms[0]
      : `(${add} ${sum(add, terms.slice(0, terms.length / 2))} ${sum(add, terms.slice(terms.length / 2))})`;
  const weights = w.bind(
    sum(
      "f32x4.add",
      quads.map((quad) => `(f32x4.abs ${quad})`),
    ),
  );
  const weight = sum(
    "f32.add",
    range(4).map((lane) => `(f32x4.extract_lane ${lane} ${weights})`),
  );
  return w.finish("lookUpBlock", { parameters: ["row", "lookups", "first", "entryBytes"], returns: "f32" }, [
    ...w.lines,
    weight,
  ]);
}

/** `lookUpBlock` exists only for pc ≥ 8. */
export function surveyKernels(shape: Shape): string {
  return [gatherRow(shape), tally(), shape.pc >= GROUP_LEAVES ? lookUpBlock(shape) : ""].join("\n");
}
