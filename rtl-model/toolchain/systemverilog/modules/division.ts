/** Division with the HDL's results where SystemVerilog leaves them open: a divisor of 0, and the least number over −1. */
import { isSigned, type SignalType } from "../../../support/numbers/types.js";
import { loop } from "../text/loops.js";
import type { ModuleText } from "../text/module-text.js";
import { indent, logic, replicate, sized } from "../text/syntax.js";

/** Verilator's library divides, and multiplies signed numbers, in buffers of this many bits. */
export const WIDEST_BUILT_IN = 512;

export interface Division {
  readonly operator: "div" | "rem";
  readonly type: SignalType;
  /** The divisor's bits, if it is the same constant in all lanes. */
  readonly divisor: bigint | undefined;
}

/** `a` and `b` need no brackets. */
export function division(text: ModuleText, { operator, type, divisor }: Division, a: string, b: string): string {
  const { width } = type;
  const zero = sized(width, 0);
  if (divisor === 0n) return zero;
  if (width > WIDEST_BUILT_IN) return `${longDivision(text, operator, type)}(${a}, ${b})`;
  const symbol = operator === "div" ? "/" : "%";
  const unlessZero = (value: string): string => (divisor ? value : `${b} == ${zero} ? ${zero} : ${value}`);
  if (!isSigned(type)) return unlessZero(`${a} ${symbol} ${b}`);
  const byMinusOne = operator === "div" ? `${zero} - ${a}` : zero;
  const general = `$unsigned($signed(${a}) ${symbol} $signed(${b}))`;
  if (divisor) return BigInt.asIntN(width, divisor) === -1n ? byMinusOne : general;
  return unlessZero(`${b} == ${replicate(width, "1'b1")} ? ${byMinusOne} : ${general}`);
}

/** Returns the name of a function that divides bit by bit. */
function longDivision(text: ModuleText, operator: Division["operator"], type: SignalType): string {
  const [top, vector, zero] = [type.width - 1, logic(type.width), sized(type.width, 0)];
  return text.defineOnce(`${operator}_${type.kind}${type.width}`, (name) => {
    const [a, b, quotient, divisor, rest, spill, step] = ["a", "b", "quotient", "divisor", "rest", "spill", "step"].map(
      (local) => text.names.claim(`${name}_${local}`),
    );
    const negatedIf = (sign: string, value: string): string =>
      isSigned(type) ? `(${sign} ? -${value} : ${value})` : value;
    const result =
      operator === "div" ? negatedIf(`${a}[${top}] != ${b}[${top}]`, quotient) : negatedIf(`${a}[${top}]`, rest);
    const round = [
      `${spill} = ${rest}[${top}];`,
      `${rest} = {${rest}[${top - 1}:0], ${quotient}[${top}]};`,
      `${quotient} = {${quotient}[${top - 1}:0], ${spill} || ${rest} >= ${divisor}};`,
      `${rest} = ${quotient}[0] ? ${rest} - ${divisor} : ${rest};`,
    ];
    return [
      `function automatic ${vector} ${name}(input ${vector} ${a}, input ${vector} ${b});`,
      ...indent([
        `${vector} ${quotient}, ${divisor}, ${rest};`,
        `logic ${spill};`,
        `${quotient} = ${negatedIf(`${a}[${top}]`, a)};`,
        `${divisor} = ${negatedIf(`${b}[${top}]`, b)};`,
        `${rest} = ${zero};`,
        ...loop(step, type.width, ["begin", ...indent(round), "end"]),
        `${name} = ${b} == ${zero} ? ${zero} : ${result};`,
      ]),
      "endfunction",
    ];
  });
}
