/** The top module's parameters, as Verilog. */
import { suggest } from "../../../support/basics/suggest.js";
import { show } from "../../../support/basics/wording.js";
import { InputError } from "../../../support/errors.js";
import { nameOf, type Token, tokensAt } from "./tokens.js";
import { parametersOf, type Unit } from "./units.js";

export type ParameterValue = number | bigint | boolean | string;
export type VerilogParameters = Readonly<Record<string, ParameterValue>>;

/** Instantiates the top module with its parameters. */
export const WRAPPER = "sbm_import_wrapper";

export function literal(name: string, value: ParameterValue): string {
  if (typeof value === "string") {
    const escaped = (byte: number): string =>
      byte < 32 || byte > 126 || byte === 34 || byte === 92
        ? `\\${byte.toString(8).padStart(3, "0")}`
        : String.fromCharCode(byte);
    return `"${[...Buffer.from(value)].map(escaped).join("")}"`;
  }
  if (typeof value === "number" && Number.isFinite(value) && !Number.isInteger(value)) return value.toExponential();
  if (typeof value !== "bigint" && typeof value !== "boolean" && !Number.isInteger(value)) {
    throw new InputError(`the parameter ${name} must be a number, a bigint, a boolean or a string, not ${show(value)}`);
  }
  const whole = BigInt(value);
  if (BigInt.asIntN(32, whole) === whole) return String(whole);
  const size = (whole < 0n ? -whole : whole).toString(16);
  return whole < 0n ? `-${4 * size.length + 1}'sh${size}` : `${Math.max(32, whole.toString(2).length)}'h${size}`;
}

export function wrapperOf(top: Unit, parameters: VerilogParameters): Token[] {
  const [name, known] = [nameOf(top.name!), parametersOf(top)];
  const settings = Object.entries(parameters).map(([key, value]) => {
    if (known.includes(key)) return `.\\${key} (${literal(key, value)})`;
    const choices = known.length > 0 ? suggest(key, known) : "it has none";
    throw new InputError(`${name} has no parameter ${show(key)}; ${choices}`, top.name);
  });
  const list = settings.length > 0 ? `#(${settings.join(", ")})` : "";
  return tokensAt(top.name!, `module ${WRAPPER}; \\${name} ${list} top (); endmodule`);
}
