/** Finds, among Verilator's messages, those that say that a user's module does not fit where it stands. */
import { portsIn } from "../external/scan.js";
import type { External } from "../netlist/external.js";
import { scopesOf } from "../netlist/netlist.js";
import { type Harness, INSTANCE } from "./harness.js";
import { excerpt } from "./messages.js";

const PLACE = /^%[\w-]+: ([\w.-]+):(\d+):\d+: (.*)/;

/** Verilator only warns of some of these, and would then cut a vector short or leave an input at 0. Empty if there are none. */
export function misfitsIn(messages: readonly string[], harness: Harness, harnessFile: string): string {
  const { design, netlist } = harness;
  const externals = scopesOf(netlist).flatMap(({ external }) => external ?? []);
  const misfits = messages.flatMap((message) => {
    const [, file, line, text] = PLACE.exec(message) ?? [];
    if (file === harnessFile && message.startsWith("%Error")) {
      const name = new RegExp(`${INSTANCE}\\.([^\\s)]+?)(\\[row\\])?[\\s)]`).exec(message)?.[1];
      return name ? `the simulation reads ${name}, so your Verilog must keep it under that name` : [];
    }
    if (!design.files.has(file) || design.origins.has(file)) return [];
    const external = instanceAt(design.files.get(file)!, Number(line), externals);
    const cause = external && causeOf(text, external);
    return cause ? `${external.origin}: ${external.module} does not fit: ${cause}` : [];
  });
  return excerpt([...new Set(misfits)]);
}

/** The user's module, if one is instantiated by the statement on a line of ours. */
function instanceAt(text: string, line: number, externals: readonly External[]): External | undefined {
  const lines = text.split("\n", line);
  const module = lines
    .findLast((one) => /^ {2}\w/.test(one))
    ?.trim()
    .split(" ")[0];
  const named = (name?: string): External | undefined => externals.find((external) => external.module === name);
  return named(module) ?? named(module?.replace(/_\d+$/, ""));
}

function causeOf(text: string, { sources, module }: External): string | undefined {
  const [, port, own, given] = /port connection '(.+?)' expects (\d+) bits.* generates (\d+)/.exec(text) ?? [];
  if (port) return `its port ${port} has ${own} bits, where the circuit has ${given}`;
  const [, kind, name] =
    /^(Pin not found|Parameter pin not found|Parameter not found|(?:Cell|Instance) has missing pin): '(.+?)'/.exec(
      text,
    ) ?? [];
  if (kind === undefined) return undefined;
  if (kind.endsWith("not found")) return `it has no ${kind.startsWith("Pin") ? "port" : "parameter"} "${name}"`;
  return portsIn(sources, module).get(name) === "output" ? undefined : `nothing drives its input "${name}"`;
}
