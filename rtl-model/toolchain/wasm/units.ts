/** WebAssembly's three integer units behind one interface. Each method returns an expression as text. */
export interface Unit {
  readonly name: "i32" | "i64" | "i32x4";
  /** Bits in a lane. */
  readonly width: number;
  constant(value: number | bigint): string;
  apply(instruction: string, ...operands: string[]): string;
  shift(instruction: "shl" | "shr_u" | "shr_s", value: string, amount: number): string;
  /** 1 or 0 in each lane. */
  compare(instruction: string, a: string, b: string): string;
}

function scalar(name: "i32" | "i64", width: number): Unit {
  const unit: Unit = {
    name,
    width,
    constant: (value) => `(${name}.const ${value})`,
    apply: (instruction, ...operands) => `(${name}.${instruction} ${operands.join(" ")})`,
    shift: (instruction, value, amount) => (amount ? unit.apply(instruction, value, unit.constant(amount)) : value),
    compare: (instruction, a, b) => unit.apply(instruction, a, b),
  };
  return unit;
}

export const i32 = scalar("i32", 32);
export const i64 = scalar("i64", 64);

const BITWISE = ["and", "or", "xor", "andnot", "bitselect"];

export const i32x4: Unit = {
  name: "i32x4",
  width: 32,
  constant: (value) => `(v128.const i32x4 ${value} ${value} ${value} ${value})`,
  apply: (instruction, ...operands) =>
    `(${BITWISE.includes(instruction) ? "v128" : "i32x4"}.${instruction} ${operands.join(" ")})`,
  shift: (instruction, value, amount) => (amount ? `(i32x4.${instruction} ${value} ${i32.constant(amount)})` : value),
  compare: (instruction, a, b) => i32x4.shift("shr_u", i32x4.apply(instruction, a, b), 31),
};

export function scalarUnit(width: number): Unit {
  return width > 32 ? i64 : i32;
}
