/** TE for a list of rows: the same operations, in the same order, as the circuit's. */
import { range } from "../../../support/basics/numbers.js";
import { type Numerics, type NumericSettings, numericsOf } from "../../../spec/design/numerics.js";
import type { SignalType } from "../../../support/numbers/types.js";
import { tinyLanes } from "../../../toolchain/wasm/floats.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import { type Instruction, type LaneArithmetic, laneArithmetic, type Lanes } from "./lane-arithmetic.js";
import { advance, countDown, get, KernelWriter, LISTED_BYTES, point } from "./writing.js";

export const COEFFICIENTS = ["dt", "eta", "gain", "detuning", "shift", "heat", "chaos", "rate", "bipolar"] as const;
export type CoefficientName = (typeof COEFFICIENTS)[number];

export interface EvolveKernel {
  /**
   * `coefficients`, `sums` and `detunings` hold float64 in fixed point, and otherwise float32. Bit 0 of the result is
   * set if a new state is irregular: a position tiny or not finite, or a momentum −0 where that could matter. The
   * other bits count the saturated updates among the lanes in `laneMask`.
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
    detunings: number,
    laneMask: number,
  ): number;
}

/** The bits to store, and a mask of the lanes that saturated. */
interface Update {
  readonly x: string;
  readonly p: string;
  readonly saturated: string;
}

const or = (...masks: string[]): string => masks.reduce((a, b) => i32x4.apply("or", a, b));
const and = (a: string, b: string): string => i32x4.apply("and", a, b);

/** Writes one row's updates. What all its runs share is worked out once. */
function rowWriter(w: KernelWriter, a: LaneArithmetic, numerics: Numerics): (lane: number) => Update {
  const { state, control, coefficient, fieldInSum, oneBit, discrete, heated, chaotic, hasWalls } = numerics;
  const [times, plus, minus] = (["mul", "add", "sub"] as Instruction[]).map(
    (instruction) =>
      (left: Lanes, right: Lanes, type: SignalType = state): Lanes =>
        a.apply(instruction, left, right, type),
  );
  const given = (name: CoefficientName, type = coefficient): Lanes => a.coefficient(COEFFICIENTS.indexOf(name), type);
  const compare = (test: string, left: string, value: number): string =>
    `(${a.shape}.${test} ${left} ${a.constant(value).code})`;
  const signOf = (x: string): string => or(and(x, `(${a.shape}.neg ${a.constant(0).code})`), a.constant(1).code);
  const [dt, gain, detuning, h] = [given("dt"), given("gain", control), given("detuning"), a.field()];
  const bias = fieldInSum ? undefined : times(given("eta"), h);

  const kickOf = (x: Lanes, sum: Lanes): Lanes => {
    if (!fieldInSum) return times(gain, sum);
    const drive = discrete ? and(signOf(x.code), compare("gt", `(${a.shape}.abs ${x.code})`, 0)) : x.code;
    const own = (): Lanes => ({ ...x, code: w.bind(and(drive, compare("ne", given("bipolar").code, 0))) });
    return a.scale(a.apply("add", oneBit ? a.apply("add", sum, own()) : sum, h), gain, given("shift"));
  };
  const renewDetuning = (x: Lanes, lane: number): Lanes => {
    const before = a.loadWide("detuningsEntry", lane);
    const pace = minus(a.constant(1), times(given("chaos", control), times(x, x, control), control), control);
    const renewed = minus(before, times(pace, times(before, given("rate", control), control), control), control);
    w.store("detuningsEntry", (16 * lane) / a.lanes, renewed.code);
    return renewed;
  };
  const betweenWalls = (x: Lanes, p: Lanes, kick: Lanes, lane: number): Update => {
    const restoring = times(chaotic ? renewDetuning(x, lane) : detuning, x);
    const moved = plus(plus(p, kick), times(dt, bias ? minus(restoring, bias) : restoring));
    const reached = a.exact(plus(x, times(dt, moved)));
    const outside = w.bind(compare("gt", `(${a.shape}.abs ${reached})`, 1));
    const warmth = heated ? times(given("heat"), p) : undefined;
    return {
      x: i32x4.apply("bitselect", signOf(reached), reached, outside),
      p: warmth
        ? i32x4.apply("bitselect", a.exact(warmth), a.exact(plus(moved, warmth)), outside)
        : i32x4.apply("andnot", a.exact(moved), outside),
      saturated: i32x4.apply("andnot", or(a.atLimit(kick), a.atLimit(moved)), outside),
    };
  };
  const adiabatically = (x: Lanes, p: Lanes, kick: Lanes): Update => {
    p = plus(p, kick);
    for (let half = 0; half < 2; half++) {
      x = plus(x, times(dt, p));
      p = minus(p, times(dt, times(minus(times(x, x), detuning), x)));
    }
    return { x: a.exact(x), p: a.exact(p), saturated: or(...[kick, x, p].map(a.atLimit)) };
  };
  return (lane) => {
    const [x, p] = [a.loadState("xEntry", lane), a.loadState("pEntry", lane)];
    return (hasWalls ? betweenWalls : adiabatically)(x, p, kickOf(x, a.loadWide("sumsEntry", lane)), lane);
  };
}

export function evolveKernel(settings: NumericSettings, vectors: number): string {
  const numerics = numericsOf(settings);
  const w = new KernelWriter();
  const a = laneArithmetic(w, numerics);
  const row = w.block(() => {
    const index = `(i32.load ${get("list")})`;
    w.lines.push(point("h", "fields", index, 4));
    for (const array of ["x", "p"]) w.lines.push(point(`${array}Entry`, array, index, 16 * vectors));
    for (const array of ["sums", "detunings"]) {
      w.lines.push(point(`${array}Entry`, array, index, (64 * vectors) / a.lanes));
    }
    const update = rowWriter(w, a, numerics);
    for (const lane of range((4 * vectors) / a.lanes).map((k) => k * a.lanes)) {
      const written = update(lane);
      const [x, p] = [w.bind(written.x), w.bind(written.p)];
      a.storeState("xEntry", lane, x);
      a.storeState("pEntry", lane, p);
      if (numerics.countsSaturation) {
        const marked = i32.shift("shl", `(${a.lanes === 4 ? "i32x4" : "i64x2"}.bitmask ${written.saturated})`, lane);
        w.lines.push(advance("saturations", i32.apply("popcnt", i32.apply("and", marked, get("laneMask")))));
      }
      if (numerics.isFixed) continue;
      const tests = [tinyLanes(x), a.atLimit({ ...a.constant(0), code: x })];
      // Adding the field to a sum erases the sign of a zero.
      if (!numerics.fieldInSum) tests.push(i32x4.apply("eq", p, i32x4.constant(0x80000000)));
      w.lines.push(`(local.set $irregular ${or(get("irregular"), ...tests)})`);
    }
  });
  const parameters = ["list", "count", "x", "p", "sums", "fields", "coefficients", "detunings", "laneMask"];
  const locals = ["h", "xEntry", "pEntry", "sumsEntry", "detuningsEntry", "saturations", "irregular:v128"];
  return w.finish("evolve", { parameters, locals, returns: "i32" }, [
    countDown("count", [row, advance("list", LISTED_BYTES)]),
    i32.apply("or", i32.shift("shl", get("saturations"), 1), `(v128.any_true ${get("irregular")})`),
  ]);
}
