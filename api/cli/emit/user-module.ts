import type { Design } from "../../../rtl-model/spec/design/design.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { elaborate, type ModuleDefinition, type Replacements } from "../../../rtl-model/toolchain/hdl/index.js";
import type { Netlist } from "../../../rtl-model/toolchain/netlist/netlist.js";
import type { ImportOptions } from "../../../rtl-model/toolchain/verilog/import.js";
import type { BenchBody } from "../../../testbench/kit/harness.js";
import { isVerilogFile, splitSource } from "../../inputs/modules/replace.js";
import type { EmitArguments } from "./options.js";

type Circuit = ModuleDefinition<object> | Netlist;

function isCircuit(value: unknown): value is Circuit {
  const { name, body, top, nodes } = Object(value) as Partial<ModuleDefinition & Netlist>;
  return (typeof name === "string" && typeof body === "function") || (top !== undefined && Array.isArray(nodes));
}

/** The netlist of a Verilog file, or that which a program exports, or that of the module it exports. */
export async function loadNetlist(
  file: string,
  { export: exportName, parameter }: Pick<EmitArguments, "export" | "parameter">,
  design: Design,
  replace: Replacements,
  { reset, build = elaborate }: Pick<ImportOptions, "reset"> & { readonly build?: typeof elaborate } = {},
): Promise<Netlist> {
  if (isVerilogFile(file)) {
    const { importVerilog } = await import("../../../rtl-model/toolchain/verilog/import.js");
    const parameters = parameter as ImportOptions["parameters"];
    const { withOptionHint } = await import("../../../rtl-model/toolchain/verilog/option-hint.js");
    const imported = await importVerilog(file, { top: exportName, parameters, reset }).catch((error: unknown) => {
      throw withOptionHint(error);
    });
    return build(imported, undefined, { replace });
  }
  const { blamingFile, loadExport } = await import("../../inputs/modules/module-file.js");
  const advice = (names: readonly string[]): string => `give --export one of ${names.join(", ")}`;
  const circuit = await loadExport(file, exportName, {
    suits: isCircuit,
    makers: "defineModule() or elaborate()",
    advice,
  });
  if ("body" in circuit) return build(blamingFile(circuit, file), { ...design, ...parameter }, { replace });
  if (Object.keys(replace).length === 0) return circuit;
  throw new InputError("it exports a netlist, in which nothing can be replaced any more", { file });
}

/** The function that `FILE` or `FILE#NAME` exports. */
export async function loadBody(source: string): Promise<BenchBody<unknown>> {
  const { loadExport } = await import("../../inputs/modules/module-file.js");
  const { file, exportName } = splitSource(source);
  return loadExport(file, exportName, {
    suits: (value): value is BenchBody<unknown> => typeof value === "function",
    noun: "function",
    advice: (names) => `name one of ${names.join(", ")}, as in ${file}#${names[0]}`,
    libraries: { "sbm-sim/testbench": await import("../../../testbench/index.js") },
  });
}
