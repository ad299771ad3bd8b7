/** What the fast engine's kernels have in common. A spin's entry in x, p or the sums holds one lane for each run. */
import { type Bounds, NOT_TINY, productBounds, sumBounds } from "../../../toolchain/wasm/floats.js";
import { type Held, SimdWriter } from "../../../toolchain/wasm/simd-writer.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";

/** Bytes in an entry of a list of rows: the row's number, then for a pinned row its wall and its limit. */
export const LISTED_BYTES = 16;

const PRODUCT = productBounds(NOT_TINY, NOT_TINY);
export const SUM_OF_PRODUCTS = sumBounds(PRODUCT, PRODUCT);

export function get(name: string): string {
  return `(local.get $${name})`;
}

export function advance(name: string, bytes: number | string): string {
  return `(local.set $${name} ${i32.apply("add", get(name), typeof bytes === "string" ? bytes : i32.constant(bytes))})`;
}

/** Sets a local to the address of item `index` in an array. */
export function point(name: string, array: string, index: string, itemBytes: number): string {
  return `(local.set $${name} ${i32.apply("add", get(array), i32.apply("mul", index, i32.constant(itemBytes)))})`;
}

/** Repeats the body while a local counts down to 0. */
export function countDown(counter: string, body: readonly string[]): string {
  return `(if ${get(counter)} (then (loop $${counter}_loop\n${body.join("\n")}
    (br_if $${counter}_loop (local.tee $${counter} (i32.sub ${get(counter)} (i32.const 1)))))))`;
}

/** One exported function. Its first parameter is the sink for pins. */
export class KernelWriter extends SimdWriter {
  constructor() {
    super(get("sink"));
  }

  vector(pointer: string, offset: number, bounds: Bounds): Held {
    return this.load(`(v128.load offset=${offset} ${get(pointer)})`, bounds);
  }

  splat(pointer: string, offset: number, bounds: Bounds): Held {
    // Given as `offset=`, V8 would work each one out before the loop and then spill them all.
    return this.load(`(v128.load32_splat ${i32.apply("add", get(pointer), i32.constant(offset))})`, bounds);
  }

  store(pointer: string, offset: number, code: string): void {
    this.lines.push(`(v128.store offset=${offset} ${get(pointer)} ${code})`);
  }

  /** Several adder trees side by side, each over `count` leaves in neighbouring pairs. */
  trees(count: number, leaves: (index: number) => Held[], first = 0): Held[] {
    if (count === 1) return leaves(first);
    const low = this.trees(count / 2, leaves, first);
    const high = this.trees(count / 2, leaves, first + count / 2);
    return low.map((sum, k) => this.arithmetic("add", sum, high[k]));
  }

  /** Adds terms to the vectors at a pointer and returns the totals. */
  accumulate(pointer: string, terms: readonly Held[], offset = 0): Held[] {
    return terms.map((term, k) => {
      const total = this.arithmetic("add", this.vector(pointer, offset + 16 * k, term.bounds), { ...term, loads: 0 });
      this.store(pointer, offset + 16 * k, total.code);
      return total;
    });
  }

  /** The lines that `write` adds, to go inside a loop or branch. */
  block(write: () => void): string {
    const start = this.lines.length;
    write();
    return this.lines.splice(start).join("\n");
  }

  /** Names ending in `:f32` or `:v128` have that type; the rest are i32. */
  finish(
    name: string,
    signature: { parameters: string[]; locals?: string[]; returns?: "i32" | "f32" },
    body: string[],
  ): string {
    const declare = (kind: string, names: readonly string[]): string =>
      names.map((typed) => `(${kind} $${typed.split(":")[0]} ${typed.split(":")[1] ?? "i32"})`).join(" ");
    return `(func $${name} (export "${name}") ${declare("param", ["sink", ...signature.parameters])}
      ${signature.returns ? `(result ${signature.returns})` : ""} ${declare("local", signature.locals ?? [])} ${this.declarations}
      ${body.join("\n")})`;
  }
}

/** Adding anything to −0 gives that thing, so sums start from it. */
export const MINUS_ZEROS = "(v128.const f32x4 -0 -0 -0 -0)";

/** The exponent's bits in each float32 lane, which are also those of +Infinity. */
export const EXPONENT = i32x4.constant(0x7f800000);

export function anyOf(masks: readonly string[]): string {
  return masks.reduce((a, b) => i32x4.apply("or", a, b));
}

/** Small whole float32s as integers. Adding 1.5 x 2^23 leaves one in the low bits, at less cost than a conversion. */
export function smallIntegers(floats: string): string {
  const shifter = i32x4.constant(0x4b400000);
  return i32x4.apply("sub", `(f32x4.add ${floats} ${shifter})`, shifter);
}
