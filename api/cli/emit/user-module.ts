import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { elaborate, type ModuleDefinition } from "../../../rtl-model/toolchain/hdl/index.js";
import type { Netlist } from "../../../rtl-model/toolchain/netlist/netlist.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { show } from "../../../rtl-model/support/basics/wording.js";

type Circuit = ModuleDefinition<object> | Netlist;

function isCircuit(value: unknown): value is Circuit {
  const { name, body, top, nodes } = Object(value) as Partial<ModuleDefinition & Netlist>;
  return (typeof name === "string" && typeof body === "function") || (top !== undefined && Array.isArray(nodes));
}

function choose(file: string, exported: Record<string, unknown>, wanted: string | undefined): Circuit {
  const names = Object.keys(exported).filter((name) => isCircuit(exported[name]));
  const name = wanted ?? (names.length === 1 ? names[0] : "default");
  if (names.includes(name)) return exported[name] as Circuit;
  if (names.length === 0) throw new InputError("it exports nothing made by defineModule() or elaborate()", { file });
  const problem = wanted === undefined ? "it exports several modules" : `it exports no module ${show(wanted)}`;
  throw new InputError(`${problem}; give --export one of ${names.join(", ")}`, { file });
}

/** What goes wrong in the user's own code is bad input, to be shown with its line if the stack has it. */
function inUsersCode(error: unknown, file: string): Error {
  if (error instanceof Error && ["InputError", "ElaborationError"].includes(error.name)) return error;
  const stack = (error instanceof Error && error.stack) || "";
  const line = parseInt(stack.split(`${pathToFileURL(file).href}:`)[1]);
  return new InputError(String(error), { file, line: line || undefined });
}

/** Runs the file, and gives the netlist that it exports or that of the module it exports. */
export async function loadNetlist(file: string, exportName: string | undefined, parameters: object): Promise<Netlist> {
  try {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new InputError("there is no such file", { file });
    const circuit = choose(file, await import(pathToFileURL(file).href), exportName);
    return "body" in circuit ? elaborate(circuit, parameters) : circuit;
  } catch (error) {
    throw inUsersCode(error, file);
  }
}
