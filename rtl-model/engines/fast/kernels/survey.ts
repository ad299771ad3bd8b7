/** Kernels that look J over before a job, a row at a time. */
import { range } from "../../../support/basics/numbers.js";
import type { Shape } from "../../../spec/design/geometry.js";
import { tinyLanes } from "../../../toolchain/wasm/floats.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import { GROUP_LEAVES } from "./tables.js";
import { advance, countDown, EXPONENT, get, KernelWriter, smallIntegers } from "./writing.js";

export interface SurveyKernels {
  /** Copies a row out of its tiles as float32. It begins at `bit` of the byte at `couplings`. */
  gatherRow(sink: number, couplings: number, bit: number, meanings: number, row: number, blocks: number): void;
  /** Adds to four vectors of counts: of zeros, of tiny or non-finite values, and of values with each of two bit patterns. */
  tally(sink: number, row: number, quads: number, counts: number, first: number, second: number): void;
  /** For a row of integer codes, writes two vectors: the sums of their sizes, and the bits that any of them has. */
  weigh(sink: number, row: number, quads: number, found: number): void;
  /**
   * For one block of a row, writes each group's lookup: its pattern of values other than `first`, times `entryBytes`.
   * Returns the block's Σ|J|, through log2 pc roundings.
   */
  lookUpBlock(sink: number, row: number, lookups: number, first: number, entryBytes: number): number;
}

function gatherRow({ pr, pc, pb }: Shape, slot: number): string {
  const blockBits = slot * pr * pc * pb;
  const valueAt = (bits: number): string => {
    const word = `(i32.load offset=${Math.floor(bits / 8)} align=1 ${get("couplings")})`;
    if (slot === 32) return word;
    const moved = i32.shift("shr_u", i32.apply("shr_u", word, get("bit")), bits % 8);
    const code = i32.apply("and", moved, i32.constant(2 ** slot - 1));
    return `(i32.load ${i32.apply("add", get("meanings"), i32.shift("shl", code, 2))})`;
  };
  const moves = range(pc).map((k) => `(i32.store offset=${4 * k} ${get("row")} ${valueAt(slot * pr * k)})`);
  const nextBlock = [
    advance("bit", blockBits),
    advance("couplings", i32.shift("shr_u", get("bit"), 3)),
    `(local.set $bit ${i32.apply("and", get("bit"), i32.constant(7))})`,
  ];
  return new KernelWriter().finish("gatherRow", { parameters: ["couplings", "bit", "meanings", "row", "blocks"] }, [
    countDown("blocks", [...moves, ...nextBlock, advance("row", 4 * pc)]),
  ]);
}

function weigh(): string {
  const codes = smallIntegers(`(v128.load ${get("row")})`);
  const signature = { parameters: ["row", "quads", "found"], locals: ["sizes:v128", "sums:v128", "used:v128"] };
  return new KernelWriter().finish("weigh", signature, [
    countDown("quads", [
      `(local.set $sizes (i32x4.abs ${codes}))`,
      `(local.set $sums ${i32x4.apply("add", get("sums"), get("sizes"))})`,
      `(local.set $used ${i32x4.apply("or", get("used"), get("sizes"))})`,
      advance("row", 16),
    ]),
    `(v128.store ${get("found")} ${get("sums")}) (v128.store offset=16 ${get("found")} ${get("used")})`,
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
export function surveyKernels(shape: Shape, slot: number): string {
  return [gatherRow(shape, slot), tally(), weigh(), shape.pc >= GROUP_LEAVES ? lookUpBlock(shape) : ""].join("\n");
}
