/** Dot products in WebAssembly SIMD, two doubles at a time. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { loadAssembler } from "../../../rtl-model/toolchain/wasm/assemble.js";

/** Series on each side of a block. Its 8 vectors of sums and their operands fit the 16 registers of x86-64. */
export const BLOCK = 4;

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
const PAGE = 65_536;

interface DotKernel {
  /** Blocks of series one after another, each day by day: BLOCK values for the first day, then for the second. */
  readonly blocks: Float64Array;
  /** The products of two blocks, row by row. The next call overwrites them. */
  multiply(rowBlock: number, columnBlock: number): Float64Array;
}

function kernelText(): string {
  const rows = range(BLOCK);
  const pairs = range(BLOCK / 2);
  const each = (indices: number[], text: (index: number) => string): string => indices.map(text).join("\n");
  const eachSum = (text: (sum: string, offset: number) => string): string =>
    each(rows, (row) => each(pairs, (pair) => text(`$sum${row}_${pair}`, DOUBLE * (row * BLOCK + 2 * pair))));
  const accumulate = (sum: string, pair: number): string =>
    `(local.set ${sum} (f64x2.add (local.get ${sum}) (f64x2.mul (local.get $row) (local.get $pair${pair}))))`;
  const nextDay = (pointer: string): string =>
    `(local.set ${pointer} (i32.add (local.get ${pointer}) (i32.const ${BLOCK * DOUBLE})))`;
  return `(module (import "host" "memory" (memory 1))
    (func (export "multiply") (param $rows i32) (param $columns i32) (param $days i32)
      (local $row v128) ${each(pairs, (pair) => `(local $pair${pair} v128)`)} ${eachSum((sum) => `(local ${sum} v128)`)}
      (loop $day
        ${each(pairs, (pair) => `(local.set $pair${pair} (v128.load offset=${2 * DOUBLE * pair} (local.get $columns)))`)}
        ${each(
          rows,
          (row) => `(local.set $row (v128.load64_splat offset=${DOUBLE * row} (local.get $rows)))
            ${each(pairs, (pair) => accumulate(`$sum${row}_${pair}`, pair))}`,
        )}
        ${nextDay("$rows")} ${nextDay("$columns")}
        (br_if $day (local.tee $days (i32.sub (local.get $days) (i32.const 1)))))
      ${eachSum((sum, offset) => `(v128.store (i32.const ${offset}) (local.get ${sum}))`)}))`;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** A kernel with zeroed room for that many blocks of at least one day. */
export async function createDotKernel(blockCount: number, days: number): Promise<DotKernel> {
  compiled ??= loadAssembler().then((assemble) => new WebAssembly.Module(assemble(kernelText())));
  const addressOf = (block: number): number => DOUBLE * BLOCK * (BLOCK + block * days);
  const memory = new WebAssembly.Memory({ initial: Math.ceil(addressOf(blockCount) / PAGE) });
  const { exports } = new WebAssembly.Instance(await compiled, { host: { memory } });
  const multiply = exports.multiply as (rows: number, columns: number, days: number) => void;
  const sums = new Float64Array(memory.buffer, 0, BLOCK * BLOCK);
  return {
    blocks: new Float64Array(memory.buffer, addressOf(0), blockCount * BLOCK * days),
    multiply(rowBlock, columnBlock) {
      multiply(addressOf(rowBlock), addressOf(columnBlock), days);
      return sums;
    },
  };
}
