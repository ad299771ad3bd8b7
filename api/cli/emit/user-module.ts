import { InputError } from "../../../rtl-model/support/errors.js";
import { elaborate, type ModuleDefinition, type Replacements } from "../../../rtl-model/toolchain/hdl/index.js";
import type { Netlist } from "../../../rtl-model/toolchain/netlist/netlist.js";

type Circuit = ModuleDefinition<object> | Netlist;

function isCircuit(value: unknown): value is Circuit {
  const { name, body, top, nodes } = Object(value) as Partial<ModuleDefinition & Netlist>;
  return (typeof name === "string" && typeof body === "function") || (top !== undefined && Array.isArray(nodes));
}

/** Runs the file, and gives the netlist that it exports or that of the module it exports. */
export async function loadNetlist(
  file: string,
  exportName: string | undefined,
  parameters: object,
  replace: Replacements,
): Promise<Netlist> {
  const { blamingFile, loadExport } = await import("../../inputs/modules/module-file.js");
  const advice = (names: readonly string[]): string => `give --export one of ${names.join(", ")}`;
  const circuit = await loadExport(file, exportName, {
    suits: isCircuit,
    makers: "defineModule() or elaborate()",
    advice,
  });
  if ("body" in circuit) return elaborate(blamingFile(circuit, file), parameters, { replace });
  if (Object.keys(replace).length === 0) return circuit;
  throw new InputError("it exports a netlist, in which nothing can be replaced any more", { file });
}
