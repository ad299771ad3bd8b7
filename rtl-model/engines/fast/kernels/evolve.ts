/** The kernels for the ramps and for TE, written from the terms of their netlists. */
import type { Numerics } from "../../../spec/design/numerics.js";
import { type SignalType } from "../../../support/numbers/types.js";
import { roundedLow, splatDouble } from "../../../toolchain/dataflow/double-code.js";
import { splat64 } from "../../../toolchain/dataflow/integer-code.js";
import { type Pair, pairOf, type Quad, type Views } from "../../../toolchain/dataflow/quad.js";
import { TermWriter } from "../../../toolchain/dataflow/term-writer.js";
import type { Term, TermOf } from "../../../toolchain/dataflow/terms.js";
import { FLUSHED, maybeSubnormal, tinyLanes } from "../../../toolchain/wasm/floats.js";
import { narrowBounds } from "../../../toolchain/wasm/narrow-floats.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import {
  COEFFICIENTS,
  type Program,
  REGISTER_INPUTS,
  tableOffset,
  type Update,
  withoutWall,
} from "../program/program.js";
import { advance, anyOf, countDown, EXPONENT, get, KernelWriter, LISTED_BYTES, point } from "./writing.js";

type RowOperands = [
  sink: number,
  list: number,
  count: number,
  x: number,
  p: number,
  drive: number,
  sums: number,
  fields: number,
  coefficients: number,
  detunings: number,
];

export interface EvolveKernels {
  /** From the words at `registers` to those at `coefficients`. */
  ramp(sink: number, registers: number, coefficients: number, tables: number): void;
  /**
   * TE for each listed row, and for the rest of its vector if the lanes are not independent. `sums` holds float64 in
   * fixed point. Bit 0 of the result is set if a new state is irregular: a drive tiny or not finite, or a momentum −0
   * where that could matter. The other bits count the saturated updates among the runs in `laneMask`.
   */
  evolve(...operands: [...RowOperands, tables: number, laneMask: number, size: number]): number;
}

/** Of the stock TE: `move` writes to `drive` the new x before the wall, and `detune` renews the detunings alone. */
export type TePart = "move" | "detune";

export type TePartKernel = (...operands: RowOperands) => void;

/**
 * How x, p and the detunings are kept. As `floats` they are float32 whatever their format, which is quicker but loses
 * the bits of a subnormal. As `codes` they are the circuit's bits, with their sign extended.
 */
export type Storage = "floats" | "codes";

export interface TeLayout {
  readonly numerics: Numerics;
  readonly storage: Storage;
  /** Whether `drive` is not `x` itself. */
  readonly hasOwnDrive: boolean;
  readonly vectors: number;
}

const LEVEL = { step: 0, row: 1, run: 2 };
const ARRAYS: Record<string, string> = { x_i: "x", p_i: "p", detuning_i: "detunings", sum_i: "sums" };

const ROW_ARRAYS = ["x", "p", "drive", "detunings", "sums"];
const ROW_PARAMETERS = ["list", "count", "x", "p", "drive", "sums", "fields", "coefficients", "detunings"];
const ROW_LOCALS = ["row", "h", "vectors", ...ROW_ARRAYS.map((array) => `${array}Entry`)];

function word(pointer: string, index: number): Views {
  return { low: () => `(v128.load32_splat ${i32.apply("add", get(pointer), i32.constant(4 * index))})` };
}

function tableAddress(program: Program): (table: Program["tables"][number]) => string {
  return (table) => i32.apply("add", get("tables"), i32.constant(tableOffset(program, table)));
}

function rampKernel(program: Program): string {
  const w = new KernelWriter();
  const load = ({ name }: TermOf<"input">): Views =>
    word("registers", (REGISTER_INPUTS as readonly string[]).indexOf(name));
  const writer = new TermWriter(w, { levels: 1, levelOf: () => 0, load, addressOf: tableAddress(program) });
  const stores = [...program.coefficients].map(
    ([name, term]) =>
      `(v128.store32_lane offset=${4 * COEFFICIENTS.indexOf(name)} 0 ${get("coefficients")} ${writer.quadOf(term).low()})`,
  );
  return w.finish("ramp", { parameters: ["registers", "coefficients", "tables"] }, [...writer.lines[0], ...stores]);
}

/** Adding 1.5 x 2^52 leaves a whole number below 2^51 in a float64's low bits. A wider one goes in two halves. */
function fixedSum(w: KernelWriter, { width, fraction }: SignalType, offset: number): Views {
  const codes = pairOf((half) =>
    w.bind(`(f64x2.mul (v128.load offset=${offset + 16 * half} ${get("sumsEntry")}) ${splatDouble(2 ** fraction)})`),
  );
  const whole = (code: string): string =>
    `(i64x2.sub (f64x2.add ${code} ${splatDouble(1.5 * 2 ** 52)}) ${splat64(0x4338n << 48n)})`;
  const inHalves = (code: string): string => {
    const half = w.bind(`(f64x2.floor (f64x2.mul ${code} ${splatDouble(0.5)}))`);
    return `(i64x2.add ${whole(half)} ${whole(`(f64x2.sub ${code} ${half})`)})`;
  };
  const wide = (): Pair => pairOf((half) => (width < 52 ? whole : inHalves)(codes[half]));
  return width < 52 ? { wide, low: () => roundedLow(codes), double: () => codes } : { wide };
}

function teWriter(w: KernelWriter, program: Program, { numerics, storage, vectors }: TeLayout): TermWriter {
  const isCoefficient = (name: string): boolean => program.coefficients.has(name);
  const load = ({ name, type, lane }: TermOf<"input">): Views => {
    if (isCoefficient(name)) return word("coefficients", COEFFICIENTS.indexOf(name));
    if (name === "h_i") return word("h", lane);
    if (name === "sum_i" && numerics.isFixed) return fixedSum(w, type, 32 * vectors * lane);
    const loaded = { ...w.vector(`${ARRAYS[name]}Entry`, 16 * vectors * lane, narrowBounds(type, FLUSHED)), loads: 0 };
    // The kernels that sum leave NaNs as the processor makes them.
    if (name === "sum_i") return { float: { ...loaded, looseNaNs: true } };
    return storage === "floats" ? { float: loaded } : { low: () => loaded.code };
  };
  const levelOf = ({ name }: TermOf<"input">): number =>
    isCoefficient(name) ? LEVEL.step : name === "h_i" ? LEVEL.row : LEVEL.run;
  return new TermWriter(w, { levels: 3, levelOf, load, addressOf: tableAddress(program) });
}

function stateOf({ x, p, detuning }: Update): [pointer: string, term: Term][] {
  return [["xEntry", x], ["pEntry", p], ...(detuning ? [["detuningsEntry", detuning] as [string, Term]] : [])];
}

/** `floats` if TE, given such a state, is sure to give one again. */
export function storageFor(program: Program, numerics: Numerics): Storage {
  if (numerics.isFixed) return "codes";
  const writer = teWriter(new KernelWriter(), program, { numerics, storage: "floats", hasOwnDrive: false, vectors: 1 });
  const isPlain = (value: Quad): boolean => value.hasFloat && !maybeSubnormal(value.float().bounds);
  return program.updates.flatMap(stateOf).every(([, term]) => isPlain(writer.quadOf(term))) ? "floats" : "codes";
}

function asKept(writer: TermWriter, storage: Storage, term: Term): string {
  return storage === "floats" ? writer.quadOf(term).exact().code : writer.quadOf(term).low();
}

/** The writer's code for each listed row and each of its vectors of runs, with `begin` before those and `stores` after each. */
function forEachRow(writer: TermWriter, program: Program, layout: TeLayout, begin: string, stores: string[]): string[] {
  const { numerics, vectors } = layout;
  const bytesOf = (array: string): number => (array === "sums" && numerics.isFixed ? 32 : 16);
  return [
    ...writer.lines[LEVEL.step],
    countDown("count", [
      `(local.set $row (i32.load ${get("list")})) (local.set $vectors ${i32.constant(vectors)}) ${begin}`,
      point("h", "fields", get("row"), 4),
      ...ROW_ARRAYS.map((array) => point(`${array}Entry`, array, get("row"), bytesOf(array) * vectors)),
      ...writer.lines[LEVEL.row],
      countDown("vectors", [
        ...writer.lines[LEVEL.run],
        ...stores,
        ...ROW_ARRAYS.map((array) => advance(`${array}Entry`, bytesOf(array))),
      ]),
      advance("list", LISTED_BYTES * program.updates.length),
    ]),
  ];
}

function teKernel(program: Program, layout: TeLayout): string {
  const { numerics, storage, hasOwnDrive, vectors } = layout;
  const w = new KernelWriter();
  const writer = teWriter(w, program, layout);
  const stores: string[] = [];
  program.updates.forEach((update, lane) => {
    const store = (pointer: string, code: string): string =>
      `(v128.store offset=${16 * vectors * lane} ${get(pointer)} ${code})`;
    const kept = (term: Term): string => asKept(writer, storage, term);
    stores.push(...stateOf(update).map(([pointer, term]) => store(pointer, kept(term))));

    // Rows beyond the problem only keep the other lanes company.
    const drive = hasOwnDrive ? writer.quadOf(update.drive).exact().code : kept(update.x);
    const inProblem = hasOwnDrive ? [store("driveEntry", drive)] : [];
    if (update.saturated) {
      const marked = i32.apply("and", `(i32x4.bitmask ${writer.quadOf(update.saturated).mask()})`, get("runs"));
      inProblem.push(advance("saturations", i32.apply("popcnt", marked)));
    }
    if (!numerics.isFixed && !numerics.discrete) {
      const tests = [tinyLanes(drive), `(v128.not (f32x4.lt (f32x4.abs ${drive}) ${EXPONENT}))`];
      // In the stock TE the sign of a zero sum can show only there.
      if (program.isStock.te && !numerics.fieldInSum) {
        tests.push(i32x4.apply("eq", kept(update.p), i32x4.constant(0x80000000)));
      }
      inProblem.push(`(local.set $irregular ${anyOf([get("irregular"), ...tests])})`);
    }
    const isInProblem = i32.compare("lt_u", i32.apply("add", get("row"), i32.constant(lane)), get("size"));
    stores.push(lane === 0 ? inProblem.join("\n") : `(if ${isInProblem} (then ${inProblem.join("\n")}))`);
  });

  const returned = i32.apply("or", i32.shift("shl", get("saturations"), 1), `(v128.any_true ${get("irregular")})`);
  return w.finish(
    "evolve",
    {
      parameters: [...ROW_PARAMETERS, "tables", "laneMask", "size"],
      locals: [...ROW_LOCALS, "runs", "saturations", "irregular:v128"],
      returns: "i32",
    },
    [
      ...forEachRow(writer, program, layout, `(local.set $runs ${get("laneMask")})`, [
        ...stores,
        `(local.set $runs ${i32.shift("shr_u", get("runs"), 4)})`,
      ]),
      returned,
    ],
  );
}

export function evolveKernels(program: Program, layout: TeLayout): string {
  return `${rampKernel(program)}\n${teKernel(program, layout)}`;
}

export function tePartKernel(part: TePart, program: Program, layout: TeLayout): string {
  const w = new KernelWriter();
  const writer = teWriter(w, program, layout);
  const [array, term] = part === "move" ? ["drive", withoutWall(program)] : ["detunings", program.updates[0].detuning];
  const store = `(v128.store ${get(`${array}Entry`)} ${asKept(writer, layout.storage, term!)})`;
  return w.finish(
    "part",
    { parameters: ROW_PARAMETERS, locals: ROW_LOCALS },
    forEachRow(writer, program, layout, "", [store]),
  );
}
