/** Verilog and SystemVerilog as ordinary modules. */
import type { ModuleDefinition } from "../hdl/definition.js";
import { type DesignOptions, ImportedDesign } from "./design.js";
import type { VerilogParameters } from "./source/design-text.js";
import { fileSetOf } from "./source/file-list.js";
import { Reader, type ReadOptions } from "./yosys/read.js";

export interface ImportOptions extends ReadOptions, DesignOptions {
  readonly top?: string;
  readonly parameters?: VerilogParameters;
}

export async function importVerilog(
  files: string | readonly string[],
  options: ImportOptions = {},
): Promise<ModuleDefinition> {
  const paths = [files].flat();
  const netlist = new Reader(fileSetOf(paths), { name: options.top }, options).read(options.parameters ?? {});
  const design = new ImportedDesign(netlist, netlist.sbm!.top, paths[0], options);
  return { name: design.graph.name, source: design.graph.source, body: (m) => design.build(m) };
}
