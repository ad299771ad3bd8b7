/** The float operators as logic: the bodies of functions named `compute`, of `a` and perhaps `b`. */

const IS_NAN = (x: string): string => `${x}[30:0] > 31'h7f800000`;

export function addition(operation: "add" | "subtract"): string {
  return `\
logic b_sign, swap, sign, differ, round_up;
logic [30:0] larger, smaller;
logic [7:0] distance;
logic [53:0] aligned;
logic [27:0] sum;
logic [9:0] exponent;
b_sign = ${operation === "add" ? "" : "~"}b[31];
differ = a[31] != b_sign;
swap = b[30:0] > a[30:0];
sign = swap ? b_sign : a[31];
larger = swap ? b[30:0] : a[30:0];
smaller = swap ? a[30:0] : b[30:0];

// Three bits below the significand: guard, round and sticky.
distance = larger[30:23] - smaller[30:23];
aligned = {1'b1, smaller[22:0], 30'd0} >> (distance > 8'd27 ? 8'd27 : distance);
sum = smaller[30:23] == 8'd0 ? 28'd0 : {1'b0, aligned[53:28], |aligned[27:0]};
sum = differ ? {2'b01, larger[22:0], 3'd0} - sum : {2'b01, larger[22:0], 3'd0} + sum;

exponent = {2'd0, larger[30:23]} + 10'd1;
${normalization("sum", 28, "exponent", 10)}
round_up = sum[3] & (sum[4] | (|sum[2:0]));

if (${IS_NAN("larger")} || (smaller == 31'h7f800000 && differ)) compute = 32'h7fc00000;
else if (larger == 31'h7f800000) compute = {sign, larger};
else if (larger[30:23] == 8'd0 || !sum[27]) compute = {a[31] & b_sign, 31'd0};
else if (exponent[9] || exponent == 10'd0) compute = {sign, 31'd0};
else if (exponent >= 10'd255) compute = {sign, 31'h7f800000};
else compute = {sign, {exponent[7:0], sum[26:4]} + {30'd0, round_up}};`;
}

export const MULTIPLICATION = `\
logic sign, has_zero, has_infinity, round_up;
logic [47:0] product;
logic [9:0] exponent;
sign = a[31] ^ b[31];
has_zero = a[30:23] == 8'd0 || b[30:23] == 8'd0;
has_infinity = a[30:23] == 8'd255 || b[30:23] == 8'd255;
product = {25'd1, a[22:0]} * {25'd1, b[22:0]};
exponent = {2'd0, a[30:23]} + {2'd0, b[30:23]} + {9'd0, product[47]} - 10'd127;
if (!product[47]) product = product << 1;
round_up = product[23] & (product[24] | (|product[22:0]));

if (${IS_NAN("a")} || ${IS_NAN("b")} || (has_zero && has_infinity)) compute = 32'h7fc00000;
else if (has_infinity) compute = {sign, 31'h7f800000};
else if (has_zero || exponent[9]) compute = {sign, 31'd0};
// Flushing follows rounding, which can lift a product to the smallest normal number.
else if (exponent == 10'd0) compute = {sign, 7'd0, &product[47:24], 23'd0};
else if (exponent >= 10'd255) compute = {sign, 31'h7f800000};
else compute = {sign, {exponent[7:0], product[46:24]} + {30'd0, round_up}};`;

export function comparison(symbol: "==" | "<" | "<="): string {
  const rank = (x: string): string =>
    `${x}_rank = ${x}[30:23] == 8'd0 ? 32'h80000000 : ${x}[31] ? ~${x} : {1'b1, ${x}[30:0]};`;
  return `\
// Ranks are in the order of the numbers, with one rank for all zeros and subnormals.
logic [31:0] a_rank, b_rank;
${rank("a")}
${rank("b")}
compute = !(${IS_NAN("a")} || ${IS_NAN("b")}) && a_rank ${symbol} b_rank;`;
}

export function conversion(from: "signed" | "unsigned"): string {
  return `\
logic sign, round_up;
logic [31:0] size;
logic [7:0] exponent;
sign = ${from === "signed" ? "a[31]" : "1'b0"};
size = sign ? -a : a;
exponent = 8'd158;
${normalization("size", 32, "exponent", 8)}
round_up = size[7] & (size[8] | (|size[6:0]));
compute = size[31] ? {sign, {exponent, size[30:8]} + {30'd0, round_up}} : 32'd0;`;
}

/** Shifts the leading 1 to the top, in five steps. */
function normalization(value: string, width: number, exponent: string, exponentWidth: number): string {
  const step = (by: number): string =>
    `if (${value}[${width - 1}:${width - by}] == ${by}'d0) begin ` +
    `${value} = ${value} << ${by}; ${exponent} = ${exponent} - ${exponentWidth}'d${by}; end`;
  return [16, 8, 4, 2, 1].map(step).join("\n");
}
