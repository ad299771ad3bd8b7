/** Products and quotients of unsigned numbers that lie in memory as 32-bit digits, the lowest first. */
import { i32 } from "./units.js";

/** `multiply` gives the product's low half. `divide` gives the quotient and then the remainder; for a divisor of 0, neither counts. */
export type LongRoutine = "multiply" | "divide";

/** `pointers` lead to the result and the two operands. Each operand has `allDigits` digits, of several numbers perhaps. */
export function longCall(routine: LongRoutine, pointers: readonly string[], digits: number, allDigits: number): string {
  return `(call $${routine}Long ${pointers.join(" ")} ${i32.constant(4 * digits)} ${i32.constant(allDigits / digits)})`;
}

const get = (local: string): string => `(local.get $${local})`;
const plus = (a: string, b: string): string => i32.apply("add", a, b);
const digit = (pointer: string, offset: string): string => `(i64.load32_u ${plus(pointer, offset)})`;

/** Runs the body with the local at 0, 4, 8 and so on below `end`, which is at least 4. */
function eachDigit(local: string, end: string, body: string): string {
  return `(local.set $${local} (i32.const 0))
    (loop ${body}
      (br_if 0 (i32.lt_u (local.tee $${local} ${plus(get(local), i32.constant(4))}) ${end})))`;
}

function routine(name: LongRoutine, resultNumbers: number, body: string): string {
  const resultBytes = i32.apply("mul", get("bytes"), i32.constant(resultNumbers));
  return `(func $${name}Long (param $out i32) (param $a i32) (param $b i32) (param $bytes i32) (param $numbers i32)
  (local $i i32) (local $j i32) (local $bit i32) (local $to i32) (local $carry i64) (local $spill i64)
  (loop $eachNumber
    (memory.fill ${get("out")} (i32.const 0) ${resultBytes})
    ${body}
    (local.set $out ${plus(get("out"), resultBytes)})
    (local.set $a ${plus(get("a"), get("bytes"))})
    (local.set $b ${plus(get("b"), get("bytes"))})
    (br_if $eachNumber (local.tee $numbers (i32.sub ${get("numbers")} (i32.const 1))))))`;
}

/** Adds a value to the carry, stores the low digit at `$to` + `$j`, and carries the rest. */
function carryOn(value: string, shift: "shr_u" | "shr_s" = "shr_u"): string {
  return `(i64.store32 ${plus(get("to"), get("j"))} (local.tee $carry (i64.add ${get("carry")} ${value})))
      (local.set $carry (i64.${shift} ${get("carry")} (i64.const 32)))`;
}

const OWN_DIGIT = digit(get("to"), get("j"));
const DIVISORS_DIGIT = digit(get("b"), get("j"));

const MULTIPLY = eachDigit(
  "i",
  get("bytes"),
  `(local.set $carry (i64.const 0)) (local.set $to ${plus(get("out"), get("i"))})
  ${eachDigit(
    "j",
    i32.apply("sub", get("bytes"), get("i")),
    carryOn(`(i64.add ${OWN_DIGIT} (i64.mul ${digit(get("a"), get("i"))} ${digit(get("b"), get("j"))}))`),
  )}`,
);

/** Restoring division, a bit at a time from the top. `$to` is the remainder, and `$spill` the bit that it shifts out. */
const DIVIDE = `(local.set $to ${plus(get("out"), get("bytes"))})
  (local.set $bit (i32.shl ${get("bytes")} (i32.const 3)))
  (loop $eachBit
    (local.set $bit (i32.sub ${get("bit")} (i32.const 1)))
    (local.set $i (i32.shl (i32.shr_u ${get("bit")} (i32.const 5)) (i32.const 2)))
    (local.set $carry (i64.extend_i32_u (i32.and (i32.shr_u (i32.load ${plus(get("a"), get("i"))}) ${get("bit")}) (i32.const 1))))
    ${eachDigit("j", get("bytes"), carryOn(`(i64.shl ${OWN_DIGIT} (i64.const 1))`))}
    (local.set $spill ${get("carry")})
    (local.set $carry (i64.const 0))
    ${eachDigit("j", get("bytes"), carryOn(`(i64.sub ${OWN_DIGIT} ${DIVISORS_DIGIT})`, "shr_s"))}
    (if (i64.lt_s (i64.add ${get("carry")} ${get("spill")}) (i64.const 0))
      (then (local.set $carry (i64.const 0))
        ${eachDigit("j", get("bytes"), carryOn(`(i64.add ${OWN_DIGIT} ${DIVISORS_DIGIT})`))})
      (else (i32.store ${plus(get("out"), get("i"))}
        (i32.or (i32.load ${plus(get("out"), get("i"))}) (i32.shl (i32.const 1) ${get("bit")})))))
    (br_if $eachBit ${get("bit")}))`;

export const LONG_FUNCTIONS = `${routine("multiply", 1, MULTIPLY)}\n${routine("divide", 2, DIVIDE)}`;
