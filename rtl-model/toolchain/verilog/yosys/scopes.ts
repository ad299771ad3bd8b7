/** Takes out the variables that mark assertions in generate blocks, and gives each assertion its variable's scope. */
import { append } from "../../netlist/graph.js";
import { SCOPE_MARKER } from "../source/reword.js";
import type { JsonBits, JsonModule } from "./json.js";

const MARKER_NET = new RegExp(String.raw`^(.*?)(?:\.property_\d+)?\.${SCOPE_MARKER}_\d+\.${SCOPE_MARKER}$`);

/** Without the blocks that Yosys makes for procedural loops, whose names start with a $. */
function scopeOf(net: string): string {
  const parts = MARKER_NET.exec(net)![1].split(".");
  return parts.filter((part) => !part.startsWith("$")).join(".");
}

/** The scope is the attribute `SCOPE_MARKER` of the assertion's cell. */
export function withScopes(module: JsonModule): JsonModule {
  const markers = Object.keys(module.netnames).filter((name) => MARKER_NET.test(name));
  if (markers.length === 0) return module;
  const [cells, netnames] = [{ ...module.cells }, { ...module.netnames }];
  const users = new Map<JsonBits[number], string[]>();
  for (const [name, { connections }] of Object.entries(cells)) {
    for (const port of ["A", "B", "D"]) for (const bit of connections[port] ?? []) append(users, bit, name);
  }
  for (const marker of markers) {
    const [own] = netnames[marker].bits;
    delete netnames[marker];
    if (typeof own === "string") continue;
    // Only the assertion's own multiplexers and registers lie between the two.
    const reached = new Set(users.get(own));
    for (const name of reached) {
      const { attributes, connections } = cells[name];
      const outputs = connections.Y ?? connections.Q;
      for (const bit of outputs ?? []) for (const user of users.get(bit) ?? []) reached.add(user);
      if (!outputs) cells[name] = { ...cells[name], attributes: { ...attributes, [SCOPE_MARKER]: scopeOf(marker) } };
      else if (connections.B?.[0] === own) cells[name] = { ...cells[name], connections: { ...connections, B: ["0"] } };
    }
  }
  return { ...module, cells, netnames };
}
