import { isDeepStrictEqual } from "node:util";
import { Flattener } from "../../rtl-model/toolchain/hdl/flatten.js";
import type { ModuleDefinition, Replacements } from "../../rtl-model/toolchain/hdl/index.js";
import { Library } from "../../rtl-model/toolchain/hdl/library.js";
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";

/** Elaborates each module once for each set of parameters, or else its replacement. */
export class Netlists {
  private readonly built: { definition: unknown; parameters: unknown; netlist: Netlist }[] = [];
  private readonly library: Library;

  constructor(replace?: Replacements) {
    this.library = new Library(replace);
  }

  of<Parameters>(definition: ModuleDefinition<Parameters>, parameters: Parameters): Netlist {
    const known = this.built.find(
      (entry) => entry.definition === definition && isDeepStrictEqual(entry.parameters, parameters),
    );
    if (known) return known.netlist;
    const netlist = new Flattener(this.library.within(definition)).flatten(
      this.library.replacementFor(definition) ?? definition,
      parameters,
    );
    this.built.push({ definition, parameters, netlist });
    return netlist;
  }
}
