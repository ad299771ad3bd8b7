/**
 * Finds the rows of a graph that are sure to stay at rest on the base wall. A spin's height is its distance from that
 * wall, rounded down to a byte for each run. A resting row watches a few neighbours whose heights hold it there.
 */
import { range } from "../../../support/basics/numbers.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import { advance, anyOf, countDown, get, KernelWriter, LISTED_BYTES, point, smallIntegers } from "./writing.js";

/** A row's neighbours are watched so many at a time, up to a limit. */
export const WATCHED = { together: 8, most: 64 };
/** The words of a row's record. `limit` is the sum of heights that holds it, and `groups` counts its watched eights. */
export const RECORD = { state: 0, limit: 1, groups: 2, words: 4 };
export const HIGHEST_LIMIT = 255;

/** `doubted` rows rest, but their neighbours were not enough in the last step. */
const STATE = { moving: 0, resting: 1, doubted: 2 };
/** A doubted row looks for other neighbours once in so many steps. */
const STEPS_BETWEEN_SEARCHES = 4;

export interface WatchKernels {
  /**
   * Notes each listed row's heights and state. If it is off the wall, it sets its bit in `tall` or else in `short`.
   * `wall` is the word of x on the wall; a height of 1 counts `scale`, which has the other wall's sign.
   */
  observe(
    sink: number,
    list: number,
    count: number,
    positions: number,
    x: number,
    p: number,
    records: number,
    heights: number,
    tall: number,
    short: number,
    wall: number,
    scale: number,
  ): void;
  /** Lists each of `rows` rows from `first` on as awake or asleep, and returns how many are awake. `watched` is by eight, and then by row. */
  watch(
    sink: number,
    records: number,
    watched: number,
    heights: number,
    bits: number,
    stride: number,
    tall: number,
    short: number,
    awake: number,
    asleep: number,
    size: number,
    step: number,
    scale: number,
    first: number,
    rows: number,
  ): number;
}

const field = (name: keyof typeof RECORD): string => `offset=${4 * RECORD[name]} ${get("record")}`;
/** Whether no byte of `limit` is above that of `value`. */
const reaches = (value: string, limit: string): string =>
  `(i32.eqz (v128.any_true (i8x16.sub_sat_u ${limit} ${value})))`;

function observe(vectors: number): string {
  const w = new KernelWriter();
  const constants = w.block(() =>
    w.lines.push(
      `(local.set $walls (i32x4.splat ${get("wall")}))`,
      `(local.set $scales (f32x4.convert_i32x4_s (i32x4.splat ${get("scale")})))`,
      `(local.set $base (f32x4.neg (f32x4.div ${get("scales")} (f32x4.abs ${get("scales")}))))`,
      `(local.set $one (i8x16.abs (i8x16.splat ${get("scale")})))`,
    ),
  );
  const row = w.block(() => {
    const entries = (array: string): string[] =>
      range(vectors).map((v) => w.bind(`(v128.load offset=${16 * v} (i32.add ${get(array)} ${get("entry")}))`));
    w.lines.push(
      `(local.set $row (i32.load ${get("list")}))`,
      `(local.set $entry (i32.mul ${get("row")} ${i32.constant(16 * vectors)}))`,
      point("record", "records", get("row"), 4 * RECORD.words),
    );
    const unrest = anyOf([...entries("x").map((x) => i32x4.apply("xor", x, get("walls"))), ...entries("p")]);
    const before = `(i32.load ${field("state")})`;
    const resting = `(select ${before} ${i32.constant(STATE.resting)} ${before})`;
    w.lines.push(
      `(i32.store ${field("state")} (select (i32.const ${STATE.moving}) ${resting} (v128.any_true ${unrest})))`,
    );

    const positions = entries("positions");
    const [a, b = a, c = a, d = a] = positions.map((x) =>
      w.bind(smallIntegers(`(f32x4.floor (f32x4.mul ${x} ${get("scales")}))`)),
    );
    const bytes = `(i8x16.narrow_i16x8_s (i16x8.narrow_i32x4_s ${a} ${b}) (i16x8.narrow_i32x4_s ${c} ${d}))`;
    const heights = w.bind(`(i8x16.add ${bytes} ${get("one")})`);
    const isOff = `(v128.any_true ${anyOf(positions.map((x) => i32x4.apply("xor", x, get("base"))))})`;
    const isTall = reaches(`(i8x16.add_sat_u ${heights} ${heights})`, get("one"));
    w.lines.push(
      `(v128.store (i32.add ${get("heights")} ${i32.shift("shl", get("row"), 4)}) ${heights})`,
      `(local.set $byte (i32.add (select ${get("tall")} ${get("short")} ${isTall}) ${i32.shift("shr_u", get("row"), 3)}))`,
      `(i32.store8 ${get("byte")} (i32.or (i32.load8_u ${get("byte")}) (i32.shl ${isOff} (i32.and ${get("row")} (i32.const 7)))))`,
    );
  });
  const parameters = ["list", "count", "positions", "x", "p", "records", "heights", "tall", "short", "wall", "scale"];
  const locals = [
    "row",
    "entry",
    "record",
    "byte",
    ...["walls", "scales", "base", "one"].map((name) => `${name}:v128`),
  ];
  return w.finish("observe", { parameters, locals }, [
    constants,
    countDown("count", [row, advance("list", LISTED_BYTES)]),
  ]);
}

const EIGHT_BYTES = 4 * WATCHED.together;

/** Watches the neighbours that are in a mask, until there are `most`. Returns how many are now watched. */
function enlist(): string {
  const parameters = ["row", "mask", "stride", "watched", "apart", "heights", "count", "most"];
  const word = (array: string): string => `(i64.load ${i32.apply("add", get(array), get("at"))})`;
  const column = i32.apply("add", i32.shift("shl", get("at"), 3), `(i32.wrap_i64 (i64.ctz ${get("shared")}))`);
  return new KernelWriter().finish("enlist", { parameters, locals: ["at", "shared:i64"], returns: "i32" }, [
    `(loop $words
      (local.set $shared (i64.and ${word("row")} ${word("mask")}))
      (loop $bits (if (i64.ne ${get("shared")} (i64.const 0)) (then
        (if (i32.ge_u ${get("count")} ${get("most")}) (then (return ${get("count")})))
        (i32.store ${placeOf(get("watched"))} (i32.add ${get("heights")} ${i32.shift("shl", column, 4)}))
        ${advance("count", 1)}
        (local.set $shared (i64.and ${get("shared")} (i64.sub ${get("shared")} (i64.const 1))))
        (br $bits))))
      (br_if $words (i32.lt_u (local.tee $at (i32.add ${get("at")} (i32.const 8))) ${get("stride")})))`,
    get("count"),
  ]);
}

/** Where a row keeps its neighbour number $count. */
function placeOf(watched: string): string {
  const [eight, within] = ["div_u", "rem_u"].map((part) =>
    i32.apply(part, get("count"), i32.constant(WATCHED.together)),
  );
  return i32.apply(
    "add",
    watched,
    i32.apply("add", i32.apply("mul", eight, get("apart")), i32.shift("shl", within, 2)),
  );
}

function watch(): string {
  const sumOf = (first: number, count: number): string =>
    count === 1
      ? `(v128.load (i32.load offset=${4 * first} ${get("eight")}))`
      : `(i8x16.add_sat_u ${sumOf(first, count / 2)} ${sumOf(first + count / 2, count / 2)})`;
  const list = (name: string): string => `(i32.store ${get(name)} ${get("row")}) ${advance(name, LISTED_BYTES)}`;
  const enlisted = (mask: string, most: string): string =>
    `(local.set $count (call $enlist ${get("sink")} (i32.add ${get("bits")} (i32.mul ${get("row")} ${get("stride")}))
      ${[mask, "stride", "watched", "apart", "heights", "count"].map(get).join(" ")} ${most}))`;
  const most = i32.constant(WATCHED.most);
  // Tall neighbours are at least half a unit high. Enough of those for the limit, and a few more, are taken.
  const search = `
    (local.set $wanted (i32.add (i32.div_u ${i32.shift("shl", get("limit"), 1)} ${get("scale")}) (i32.const 4)))
    (local.set $wanted (select ${get("wanted")} ${most} (i32.lt_u ${get("wanted")} ${most})))
    (local.set $count (i32.const 0))
    ${enlisted("tall", get("wanted"))}
    (if (i32.lt_u ${get("count")} ${get("wanted")}) (then ${enlisted("short", most)}))
    (loop $padding (if (i32.or (i32.eqz ${get("count")}) (i32.rem_u ${get("count")} ${i32.constant(WATCHED.together)})) (then
      (i32.store ${placeOf(get("watched"))} (i32.add ${get("heights")} ${i32.shift("shl", get("size"), 4)}))
      ${advance("count", 1)} (br $padding))))
    (i32.store ${field("groups")} (i32.div_u ${get("count")} ${i32.constant(WATCHED.together)}))`;
  const isItsTurn = `(i32.eqz (i32.rem_u (i32.add ${get("row")} ${get("step")}) ${i32.constant(STEPS_BETWEEN_SEARCHES)}))`;
  const row = `(block $next
    (block $wake
      (br_if $wake (i32.eqz (local.tee $state (i32.load ${field("state")}))))
      (br_if $wake (i32.gt_u (local.tee $limit (i32.load ${field("limit")})) ${i32.constant(HIGHEST_LIMIT)}))
      (local.set $hasSearched (i32.const 0))
      (block $sleep (loop $try
        (local.set $left (i8x16.splat ${get("limit")}))
        (local.set $eight ${get("watched")})
        (local.set $groups (i32.load ${field("groups")}))
        ${countDown("groups", [
          `(local.set $left (i8x16.sub_sat_u ${get("left")} ${sumOf(0, WATCHED.together)}))`,
          `(br_if $sleep (i32.eqz (v128.any_true ${get("left")})))`,
          advance("eight", get("apart")),
        ])}
        (i32.store ${field("state")} ${i32.constant(STATE.doubted)})
        (br_if $wake ${get("hasSearched")})
        (br_if $wake (i32.eqz (i32.or (i32.eq ${get("state")} ${i32.constant(STATE.resting)}) ${isItsTurn})))
        (local.set $hasSearched (i32.const 1))
        ${search}
        (br $try)))
      (i32.store ${field("state")} ${i32.constant(STATE.resting)})
      ${list("asleep")}
      (br $next))
    ${list("awake")})`;
  const parameters = [
    "record",
    "watched",
    "heights",
    "bits",
    "stride",
    "tall",
    "short",
    "awake",
    "asleep",
    "size",
    "step",
    "scale",
    "row",
    "rows",
  ];
  const locals = ["first", "apart", "state", "limit", "hasSearched", "eight", "groups", "count", "wanted", "left:v128"];
  return new KernelWriter().finish("watch", { parameters, locals, returns: "i32" }, [
    `(local.set $first ${get("awake")})`,
    point("record", "record", get("row"), 4 * RECORD.words),
    point("watched", "watched", get("row"), EIGHT_BYTES),
    `(local.set $apart (i32.mul ${get("size")} ${i32.constant(EIGHT_BYTES)}))`,
    countDown("rows", [row, advance("row", 1), advance("record", 4 * RECORD.words), advance("watched", EIGHT_BYTES)]),
    i32.apply("div_u", i32.apply("sub", get("awake"), get("first")), i32.constant(LISTED_BYTES)),
  ]);
}

export function watchKernels(vectors: number): string {
  return [observe(vectors), enlist(), watch()].join("\n");
}
