import { isDeepStrictEqual } from "node:util";
import { elaborate, type ModuleDefinition } from "../../rtl-model/toolchain/hdl/index.js";
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";

/** Elaborates each module once for each set of parameters. */
export class Netlists {
  private readonly built: { definition: unknown; parameters: unknown; netlist: Netlist }[] = [];

  of<Parameters>(definition: ModuleDefinition<Parameters>, parameters: Parameters): Netlist {
    const known = this.built.find(
      (entry) => entry.definition === definition && isDeepStrictEqual(entry.parameters, parameters),
    );
    if (known) return known.netlist;
    const netlist = elaborate(definition, parameters);
    this.built.push({ definition, parameters, netlist });
    return netlist;
  }
}
