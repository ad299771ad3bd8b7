/** The same design with a signal for each basic block, where coverage asks for one. */
import { InputError } from "../../support/errors.js";
import { traceFor } from "../hdl/branches.js";
import type { ModuleBuilder } from "../hdl/module.js";
import type { ImportedDesign, Read } from "./design.js";
import type { Origin } from "./origin.js";
import { MARKINGS } from "./source/block-markers.js";
import type { VerilogParameters } from "./source/wrapper.js";

interface Traced {
  readonly design: ImportedDesign;
  /** What is left out, and why. */
  readonly shortfall?: string;
}

type Make = (read: Read) => ImportedDesign;

const known = new WeakMap<ImportedDesign, Traced>();

/** Yosys may refuse a marker where it took the plain text, which must not keep the design from being simulated. */
function trace(plain: ImportedDesign, origin: Origin, parameters: VerilogParameters, make: Make): Traced {
  if (!origin.text) return { design: plain, shortfall: "no branches or statements, since a netlist has none" };
  let cause: string | undefined;
  for (const marking of MARKINGS) {
    try {
      const design = make(origin.read(parameters, marking));
      return { design, shortfall: cause && `no branches or statements within functions and tasks: ${cause}` };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      cause = error.message.split("\n")[0].replace(/^.*[\\/](?=[^\\/]*:\d+: )/, "");
    }
  }
  return { design: plain, shortfall: `no branches or statements: ${cause}` };
}

export function designToBuild(
  m: ModuleBuilder,
  plain: ImportedDesign,
  origin: Origin,
  parameters: VerilogParameters,
  make: Make,
): ImportedDesign {
  const wanted = traceFor(m.workspace.netlist);
  if (!wanted) return plain;
  if (!known.has(plain)) known.set(plain, trace(plain, origin, parameters, make));
  const { design, shortfall } = known.get(plain)!;
  if (shortfall) wanted.untraced.set(origin.name, shortfall);
  return design;
}
