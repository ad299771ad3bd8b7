/** The float operators as logic: the bodies of functions named `compute`, of `a` and perhaps `b`. */
import { exponentOffset, floatToWord, infinityCode, quietNaNCode } from "../../../support/numbers/floats.js";
import { exponentBias, exponentBits, float32, isFloat32, type SignalType } from "../../../support/numbers/types.js";

/** Pieces of text for one type. A size is a float without its sign; a sum of exponents has two more bits than one. */
class Fields {
  readonly top: number;
  readonly fractionBits: number;
  readonly exponentBits: number;
  readonly infinity: string;
  readonly nan: string;
  readonly zero: string;

  constructor(type: SignalType) {
    this.top = type.width - 1;
    this.fractionBits = type.fraction;
    this.exponentBits = exponentBits(type);
    this.infinity = this.size(infinityCode(type));
    this.nan = `${type.width}'h${quietNaNCode(type).toString(16)}`;
    this.zero = `${this.top}'d0`;
  }

  sign = (x: string): string => `${x}[${this.top}]`;
  sizeOf = (x: string): string => `${x}[${this.top - 1}:0]`;
  exponent = (x: string): string => `${x}[${this.top - 1}:${this.fractionBits}]`;
  fraction = (x: string): string => `${x}[${this.fractionBits - 1}:0]`;
  size = (code: number): string => `${this.top}'h${code.toString(16)}`;
  exponentSum = (value: number): string => `${this.exponentBits + 2}'d${value}`;
  isNaN = (x: string): string => `${this.sizeOf(x)} > ${this.infinity}`;
  isZero = (x: string): string => `${this.exponent(x)} == ${this.exponentBits}'d0`;
  isSpecial = (x: string): string => `${this.exponent(x)} == ${this.exponentBits}'d${2 ** this.exponentBits - 1}`;

  /** The last branches of a result, from `sign`, `exponent` and `round_up`. A carry may run on into the exponent. */
  rounded(fraction: string): string {
    return `\
else if (exponent >= ${this.exponentSum(2 ** this.exponentBits - 1)}) compute = {sign, ${this.infinity}};
else compute = {sign, {exponent[${this.exponentBits - 1}:0], ${fraction}} + {${this.top - 1}'d0, round_up}};`;
  }
}

/** To nearest even, when the bits below `lowest` are dropped. */
function roundUp(value: string, lowest: number): string {
  return `round_up = ${value}[${lowest - 1}] & (${value}[${lowest}] | (|${value}[${lowest - 2}:0]));`;
}

export function addition(type: SignalType, operation: "add" | "subtract"): string {
  const f = new Fields(type);
  const { fractionBits, exponentBits } = f;
  const sumTop = fractionBits + 4;
  const farthest = `${exponentBits}'d${sumTop}`;
  const larger = `{2'b01, ${f.fraction("larger")}, 3'd0}`;
  return `\
logic b_sign, swap, sign, differ, round_up;
logic [${f.top - 1}:0] larger, smaller;
logic [${exponentBits - 1}:0] distance;
logic [${2 * sumTop - 1}:0] aligned;
logic [${sumTop}:0] sum;
logic [${exponentBits + 1}:0] exponent;
b_sign = ${operation === "add" ? "" : "~"}${f.sign("b")};
differ = ${f.sign("a")} != b_sign;
swap = ${f.sizeOf("b")} > ${f.sizeOf("a")};
sign = swap ? b_sign : ${f.sign("a")};
larger = swap ? ${f.sizeOf("b")} : ${f.sizeOf("a")};
smaller = swap ? ${f.sizeOf("a")} : ${f.sizeOf("b")};

// Three bits below the significand: guard, round and sticky.
distance = ${f.exponent("larger")} - ${f.exponent("smaller")};
aligned = {1'b1, ${f.fraction("smaller")}, ${sumTop + 3}'d0} >> (distance > ${farthest} ? ${farthest} : distance);
sum = ${f.isZero("smaller")} ? ${sumTop + 1}'d0 : {1'b0, aligned[${2 * sumTop - 1}:${sumTop + 1}], |aligned[${sumTop}:0]};
sum = differ ? ${larger} - sum : ${larger} + sum;

exponent = {2'd0, ${f.exponent("larger")}} + ${f.exponentSum(1)};
${normalization("sum", sumTop + 1, "exponent", exponentBits + 2)}
${roundUp("sum", 4)}

if (${f.isNaN("larger")} || (smaller == ${f.infinity} && differ)) compute = ${f.nan};
else if (larger == ${f.infinity}) compute = {sign, larger};
else if (${f.isZero("larger")} || !sum[${sumTop}]) compute = {${f.sign("a")} & b_sign, ${f.zero}};
else if (exponent[${exponentBits + 1}] || exponent == ${f.exponentSum(0)}) compute = {sign, ${f.zero}};
${f.rounded(`sum[${sumTop - 1}:4]`)}`;
}

export function multiplication(type: SignalType): string {
  const f = new Fields(type);
  const { fractionBits, exponentBits } = f;
  const [productTop, lowest] = [2 * fractionBits + 1, fractionBits + 1];
  const significand = (x: string): string => `{${fractionBits + 2}'d1, ${f.fraction(x)}}`;
  const exponents = `{2'd0, ${f.exponent("a")}} + {2'd0, ${f.exponent("b")}}`;
  const justBelowNormal = `else if (exponent == ${f.exponentSum(0)}) compute =`;
  const underflow =
    isFloat32(type) || exponentOffset(type) > 0
      ? `// Flushing follows rounding, which can lift a product to the smallest normal number.
${justBelowNormal} {sign, ${exponentBits - 1}'d0, &product[${productTop}:${lowest}], ${fractionBits}'d0};`
      : `// The product is flushed as a float32, before it is rounded to this type.
${justBelowNormal} {sign, ${f.zero}};`;
  return `\
logic sign, has_zero, has_infinity, round_up;
logic [${productTop}:0] product;
logic [${exponentBits + 1}:0] exponent;
sign = ${f.sign("a")} ^ ${f.sign("b")};
has_zero = ${f.isZero("a")} || ${f.isZero("b")};
has_infinity = ${f.isSpecial("a")} || ${f.isSpecial("b")};
product = ${significand("a")} * ${significand("b")};
exponent = ${exponents} + {${exponentBits + 1}'d0, product[${productTop}]} - ${f.exponentSum(exponentBias(type))};
if (!product[${productTop}]) product = product << 1;
${roundUp("product", lowest)}

if (${f.isNaN("a")} || ${f.isNaN("b")} || (has_zero && has_infinity)) compute = ${f.nan};
else if (has_infinity) compute = {sign, ${f.infinity}};
else if (has_zero || exponent[${exponentBits + 1}]) compute = {sign, ${f.zero}};
${underflow}
${f.rounded(`product[${productTop - 1}:${lowest}]`)}`;
}

export function comparison(type: SignalType, symbol: "==" | "<" | "<="): string {
  const f = new Fields(type);
  const zero = `${type.width}'h${(2 ** f.top).toString(16)}`;
  const rank = (x: string): string =>
    `${x}_rank = ${f.isZero(x)} ? ${zero} : ${f.sign(x)} ? ~${x} : {1'b1, ${f.sizeOf(x)}};`;
  return `\
// Ranks are in the order of the numbers, with one rank for all zeros and subnormals.
logic [${f.top}:0] a_rank, b_rank;
${rank("a")}
${rank("b")}
compute = !(${f.isNaN("a")} || ${f.isNaN("b")}) && a_rank ${symbol} b_rank;`;
}

/** To float32 from a 32-bit integer. */
export function conversion(from: "signed" | "unsigned"): string {
  return `\
logic sign, round_up;
logic [31:0] size;
logic [7:0] exponent;
sign = ${from === "signed" ? "a[31]" : "1'b0"};
size = sign ? -a : a;
exponent = 8'd158;
${normalization("size", 32, "exponent", 8)}
${roundUp("size", 8)}
compute = size[31] ? {sign, {exponent, size[30:8]} + {30'd0, round_up}} : 32'd0;`;
}

/** To float32 from a narrow float. */
export function widening(type: SignalType): string {
  const [f, wide] = [new Fields(type), new Fields(float32)];
  const exponent = `8'(${f.exponent("a")}) + 8'd${exponentOffset(type) >> 23}`;
  return `\
if (${f.isNaN("a")}) compute = ${wide.nan};
else if (${f.isSpecial("a")}) compute = {${f.sign("a")}, ${wide.infinity}};
else if (${f.isZero("a")}) compute = {${f.sign("a")}, ${wide.zero}};
else compute = {${f.sign("a")}, ${exponent}, ${f.fraction("a")}, ${23 - f.fractionBits}'d0};`;
}

/** From float32 to a narrow float. */
export function narrowing(type: SignalType): string {
  const [f, wide] = [new Fields(type), new Fields(float32)];
  const dropped = 23 - f.fractionBits;
  const smallestNormal = 2 ** (1 - exponentBias(type));
  // Rounding can lift a number to the smallest normal one, but a subnormal float32 is zero to begin with.
  const leastLifted = Math.max(2 ** -126, smallestNormal * (1 - 2 ** -(f.fractionBits + 1)));
  const lifting = `else if (a[30:0] < ${wide.size(floatToWord(smallestNormal))}) compute = {sign, ${f.size(1 << f.fractionBits)}};\n`;
  return `\
logic sign, round_up;
logic [${f.exponentBits - 1}:0] exponent;
sign = a[31];
exponent = ${f.exponentBits}'(a[30:23] - 8'd${exponentOffset(type) >> 23});
${roundUp("a", dropped)}

if (${wide.isNaN("a")}) compute = ${f.nan};
else if (a[30:0] >= ${wide.size(floatToWord(2 ** (exponentBias(type) + 1)))}) compute = {sign, ${f.infinity}};
else if (a[30:0] < ${wide.size(floatToWord(leastLifted))}) compute = {sign, ${f.zero}};
${leastLifted < smallestNormal ? lifting : ""}\
else compute = {sign, {exponent, a[22:${dropped}]} + {${f.top - 1}'d0, round_up}};`;
}

/** Shifts the leading 1 to the top, in steps of halving size. */
function normalization(value: string, width: number, exponent: string, exponentWidth: number): string {
  const step = (by: number): string =>
    `if (${value}[${width - 1}:${width - by}] == ${by}'d0) begin ` +
    `${value} = ${value} << ${by}; ${exponent} = ${exponent} - ${exponentWidth}'d${by}; end`;
  return [16, 8, 4, 2, 1]
    .filter((by) => by < width)
    .map(step)
    .join("\n");
}
