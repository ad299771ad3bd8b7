/**
 * J·x when J has two values. Each group of 8 leaves of the adder tree can then have only 256 sums, which are tabulated
 * once a step; a row looks its groups up. Rows pinned at a wall are dropped as soon as they are sure to stay there.
 */
import { range } from "../../../support/basics/numbers.js";
import { NOT_TINY } from "../../../toolchain/wasm/floats.js";
import type { Held } from "../../../toolchain/wasm/simd-writer.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import {
  advance,
  anyOf,
  countDown,
  get,
  KernelWriter,
  LISTED_BYTES,
  MINUS_ZEROS,
  point,
  SUM_OF_PRODUCTS,
} from "./writing.js";

export const GROUP_LEAVES = 8;
export const TABLE_ENTRIES = 2 ** GROUP_LEAVES;

/** A group's table is followed by an entry for each row whose diagonal lies in the group. */
export function tableBytes(vectors: number): number {
  return 16 * vectors * (TABLE_ENTRIES + GROUP_LEAVES);
}

export interface TableKernels {
  /** Clears the sums and lists each row as free or pinned. Returns how many are pinned. */
  classify(
    sink: number,
    x: number,
    p: number,
    sums: number,
    limits: number,
    free: number,
    pinned: number,
    rows: number,
  ): number;
  /** The tables of one column block. `values` points at J's two values. */
  tabulate(sink: number, x: number, values: number, tables: number, halves: number): void;
  /** One entry for each row whose diagonal lies in the block, from the 8 couplings around it. */
  tabulateDiagonal(sink: number, x: number, couplings: number, tables: number, groups: number): void;
  addFree(sink: number, list: number, count: number, lookups: number, tables: number, sums: number): void;
  /**
   * Also drops the rows that are decided, given Σ|J| over each row's remaining columns, and with `hasEarlier` the sums
   * of the columns that `sums` leaves out. Returns how many are left.
   */
  addPinned(
    sink: number,
    list: number,
    count: number,
    lookups: number,
    tables: number,
    sums: number,
    remaining: number,
    earlier: number,
  ): number;
}

/** For the sums of each half of a group. */
export function tableScratchBytes(vectors: number): number {
  return 16 * vectors * 2 * Math.sqrt(TABLE_ENTRIES);
}

function classify(vectors: number): string {
  const w = new KernelWriter();
  const body = w.block(() => {
    const wall = w.bind(`(v128.load32_splat ${get("x")})`);
    const differences = range(vectors).flatMap((v) => [
      i32x4.apply("xor", wall, `(v128.load offset=${16 * v} ${get("x")})`),
      `(v128.load offset=${16 * v} ${get("p")})`,
    ]);
    const atRest = `(i32.eqz (v128.any_true ${anyOf(differences)}))`;
    const atWall = `(f32.eq (f32.abs (f32.load ${get("x")})) (f32.const 1))`;
    range(vectors).forEach((v) => w.store("sums", 16 * v, MINUS_ZEROS));
    // Both lists get the entry and only one moves on, which spares a branch that would often be mispredicted.
    const limit = `(f32.load (i32.add ${get("limits")} (i32.shl (i32.shr_u (i32.load ${get("x")}) (i32.const 31)) (i32.const 2))))`;
    w.lines.push(
      `(i32.store ${get("free")} ${get("row")}) (i32.store ${get("pinned")} ${get("row")})`,
      `(f32.store offset=4 ${get("pinned")} (f32.load ${get("x")})) (f32.store offset=8 ${get("pinned")} ${limit})`,
      `(local.set $isPinned (i32.and ${atRest} ${atWall}))`,
      advance("count", get("isPinned")),
      advance("pinned", i32.apply("mul", get("isPinned"), i32.constant(LISTED_BYTES))),
      advance("free", i32.apply("mul", i32.apply("eqz", get("isPinned")), i32.constant(LISTED_BYTES))),
    );
  });
  const next = [
    ...["x", "p", "sums"].map((array) => advance(array, 16 * vectors)),
    advance("limits", 8),
    advance("row", 1),
  ];
  const parameters = ["x", "p", "sums", "limits", "free", "pinned", "rows"];
  return w.finish("classify", { parameters, locals: ["row", "count", "isPinned"], returns: "i32" }, [
    countDown("rows", [body, ...next]),
    get("count"),
  ]);
}

/** Bit k of an entry's number says which value leaf k has. */
function tabulate(pc: number, vectors: number): string {
  const w = new KernelWriter();
  const entryBytes = 16 * vectors;
  const half = Math.sqrt(TABLE_ENTRIES);
  const allSums = (low: Held[], high: Held[]): Held[] =>
    high.flatMap((upper) => low.map((lower) => ({ ...w.arithmetic("add", lower, upper), loads: 0 })));
  const halves = w.block(() => {
    const values = [0, 4].map((offset) => w.splat("values", offset, NOT_TINY));
    for (const side of [0, 1]) {
      for (const v of range(vectors)) {
        const [a, b, c, d] = range(4).map((leaf) => {
          const x = w.vector("x", entryBytes * (4 * side + leaf) + 16 * v, NOT_TINY);
          return values.map((value) => w.arithmetic("mul", value, x));
        });
        allSums(allSums(a, b), allSums(c, d)).forEach((sum, k) =>
          w.store("halves", entryBytes * (half * side + k) + 16 * v, sum.code),
        );
      }
    }
  });
  const oneUpperHalf = w.block(() => {
    const uppers = range(vectors).map((v) => w.vector("upper", 16 * v, SUM_OF_PRODUCTS));
    for (const lower of range(half)) {
      uppers.forEach((upper, v) => {
        const offset = entryBytes * lower + 16 * v;
        w.store("tables", offset, w.arithmetic("add", w.vector("halves", offset, SUM_OF_PRODUCTS), upper).code);
      });
    }
  });
  return w.finish(
    "tabulate",
    { parameters: ["x", "values", "tables", "halves"], locals: ["groups", "uppers", "upper"] },
    [
      `(local.set $groups ${i32.constant(pc / GROUP_LEAVES)})`,
      countDown("groups", [
        halves,
        point("upper", "halves", i32.constant(half), entryBytes),
        `(local.set $uppers ${i32.constant(half)})`,
        countDown("uppers", [oneUpperHalf, advance("upper", entryBytes), advance("tables", half * entryBytes)]),
        advance("tables", GROUP_LEAVES * entryBytes),
        advance("x", GROUP_LEAVES * entryBytes),
      ]),
    ],
  );
}

function tabulateDiagonal(vectors: number): string {
  const w = new KernelWriter();
  const entry = w.block(() => {
    const sums = w.trees(GROUP_LEAVES, (leaf) => {
      const coupling = w.splat("couplings", 4 * leaf, NOT_TINY);
      return range(vectors).map((v) =>
        w.arithmetic("mul", coupling, w.vector("x", 16 * (leaf * vectors + v), NOT_TINY)),
      );
    });
    sums.forEach((sum, v) => w.store("tables", 16 * v, sum.code));
  });
  return w.finish("tabulateDiagonal", { parameters: ["x", "couplings", "tables", "groups"], locals: ["rows"] }, [
    countDown("groups", [
      advance("tables", 16 * vectors * TABLE_ENTRIES),
      `(local.set $rows ${i32.constant(GROUP_LEAVES)})`,
      countDown("rows", [entry, advance("couplings", 4 * GROUP_LEAVES), advance("tables", 16 * vectors)]),
      advance("x", 16 * vectors * GROUP_LEAVES),
    ]),
  ]);
}

function addRows(pc: number, vectors: number, pinned: boolean, hasEarlier = false): string {
  const w = new KernelWriter();
  const groups = pc / GROUP_LEAVES;
  const row = w.block(() => {
    w.lines.push(
      `(local.set $row (i32.load ${get("list")}))`,
      point("rowLookups", "lookups", get("row"), 2 * groups),
      point("sum", "sums", get("row"), 16 * vectors),
    );
    for (const group of range(groups)) {
      w.lines.push(point(`entry${group}`, "tables", `(i32.load16_u offset=${2 * group} ${get("rowLookups")})`, 1));
    }
    // A vector at a time, so that eight leaves fit the registers and the total's store is the only pin they need.
    const totals = range(vectors).flatMap((v) => {
      const leaf = (group: number): Held[] => [
        {
          ...w.vector(`entry${group}`, group * tableBytes(vectors) + 16 * v, SUM_OF_PRODUCTS),
          loads: groups > 8 ? 1 : 0,
        },
      ];
      return w.accumulate("sum", w.trees(groups, leaf), 16 * v);
    });
    if (!pinned) return;
    const wall = w.bind(`(v128.load32_splat offset=4 ${get("list")})`);
    const stillToCome = `(f32.load (i32.add ${get("remaining")} (i32.shl ${get("row")} (i32.const 2))))`;
    const limit = w.bind(`(f32x4.splat (f32.add (f32.load offset=8 ${get("list")}) ${stillToCome}))`);
    if (hasEarlier) w.lines.push(point("sum", "earlier", get("row"), 16 * vectors));
    const decided = totals.map(({ code }, v) => {
      const soFar = hasEarlier ? `(f32x4.add ${code} (v128.load offset=${16 * v} ${get("sum")}))` : code;
      return `(f32x4.gt (f32x4.mul ${wall} ${soFar}) ${limit})`;
    });
    w.store("kept", 0, `(v128.load ${get("list")})`);
    const undecided = `(i32.ne (i32x4.bitmask ${decided.reduce((a, b) => i32x4.apply("and", a, b))}) (i32.const 15))`;
    w.lines.push(advance("kept", i32.apply("mul", undecided, i32.constant(LISTED_BYTES))));
  });
  const parameters = ["list", "count", "lookups", "tables", "sums"];
  const locals = ["row", "rowLookups", "sum", ...range(groups).map((group) => `entry${group}`)];
  const loop = countDown("count", [row, advance("list", LISTED_BYTES)]);
  if (!pinned) return w.finish("addFree", { parameters, locals }, [loop]);
  return w.finish(
    "addPinned",
    { parameters: [...parameters, "remaining", "earlier"], locals: [...locals, "kept", "first"], returns: "i32" },
    [
      `(local.set $kept (local.tee $first ${get("list")}))`,
      loop,
      i32.apply("div_u", i32.apply("sub", get("kept"), get("first")), i32.constant(LISTED_BYTES)),
    ],
  );
}

/** Needs pc ≥ 8. */
export function tableKernels(pc: number, vectors: number, hasEarlier: boolean): string {
  const adders = [addRows(pc, vectors, false), addRows(pc, vectors, true, hasEarlier)];
  return [classify(vectors), tabulate(pc, vectors), tabulateDiagonal(vectors), ...adders].join("\n");
}
