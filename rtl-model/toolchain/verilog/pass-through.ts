/** Has the SystemVerilog writer take the user's own text for an imported module. */
import type { Binding } from "../hdl/external.js";
import type { ModuleBuilder } from "../hdl/module.js";
import type { ImportedDesign } from "./design.js";
import type { Origin } from "./origin.js";
import type { VerilogParameters } from "./source/wrapper.js";

export function boundParameters(parameters: VerilogParameters): Binding["parameters"] {
  return Object.fromEntries(
    Object.entries(parameters).map(([key, value]) => [key, typeof value === "boolean" ? Number(value) : value]),
  );
}

export function passThrough(
  m: ModuleBuilder,
  { name, text }: Origin,
  { roles, clocks }: ImportedDesign,
  parameters: VerilogParameters,
  portNames: Binding["portNames"] = {},
): void {
  if (!text) return;
  const clock = [...roles].flatMap(([port, { kind }]) =>
    kind === "clock" ? [[port, clocks.get(port) ?? m.clock]] : [],
  );
  const resets = [...roles].flatMap(([port, role]) =>
    role.kind === "reset" ? [{ port, activeLow: role.activeLow }] : [],
  );
  m.external(text(), {
    module: name,
    parameters: boundParameters(parameters),
    clock: Object.fromEntries(clock),
    resets,
    portNames,
  });
}
