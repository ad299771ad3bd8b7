/** The instance of a user's own module. */
import type { External, ParameterValue } from "../../netlist/external.js";
import type { Scope } from "../../netlist/netlist.js";
import type { ModuleText } from "../text/module-text.js";
import { instance } from "../text/syntax.js";

/** A name as the user's text must spell it. */
function identifier(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) ? name : `\\${name} `;
}

export function parameterText(value: ParameterValue): string {
  if (typeof value === "string") {
    const escaped = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
    return `"${value.replace(/["\\]|[^ -\uffff]/g, escaped)}"`;
  }
  if (typeof value === "number" && !Number.isSafeInteger(value)) return value.toExponential();
  if (value >= -(2 ** 31) && value < 2 ** 31) return String(value);
  const size = (value < 0 ? -BigInt(value) : BigInt(value)).toString(16);
  return value < 0 ? `-${size.length * 4 + 1}'sh${size}` : `${size.length * 4}'h${size}`;
}

/** What the user's text calls a port, signal or instance of the netlist. */
export function usersName({ external }: Pick<Scope, "external">, name: string): string {
  return identifier(external && Object.hasOwn(external.portNames, name) ? external.portNames[name] : name);
}

/** `ports` has the text of each connection, by the name that the netlist gives the port. */
export function externalInstance(
  text: ModuleText,
  external: External,
  names: { readonly module: string; readonly instance: string },
  ports: readonly (readonly [port: string, signal: string])[],
): string[] {
  const parameters = Object.entries(external.parameters).map(([name, value]) => [
    identifier(name),
    parameterText(value),
  ]);
  const clocks = [...external.clocks.values()];
  const { rst } = text.clocks.of(clocks.includes(undefined) ? undefined : clocks[0]);
  return instance(
    names.module,
    names.instance,
    [
      ...[...external.clocks].map(([port, clock]) => [identifier(port), text.clocks.of(clock).clk.all()] as const),
      ...external.resets.map(({ port, activeLow }) => [identifier(port), (activeLow ? "!" : "") + rst.all()] as const),
      ...ports.map(([port, signal]) => [usersName({ external }, port), signal] as const),
    ],
    Object.fromEntries(parameters),
  );
}
