/** Dissolves an instance into its parent. Its names stay, behind the instance's and a dot, so its probes' paths do too. */
import { type JsonBits, type JsonModule, assumptionAsAssertion } from "../yosys/json.js";

export function highestNet({ ports, cells, netnames }: JsonModule): number {
  let highest = 0;
  const note = (bits: JsonBits | undefined): void => {
    for (const bit of bits ?? []) if (typeof bit === "number" && bit > highest) highest = bit;
  };
  for (const { bits } of [...Object.values(ports), ...Object.values(netnames)]) note(bits);
  for (const { connections } of Object.values(cells)) Object.values(connections).forEach(note);
  return highest;
}

export function inlined(parent: JsonModule, name: string, child: JsonModule): JsonModule {
  const [instance, cells] = [parent.cells[name], { ...parent.cells }];
  delete cells[name];
  const base = highestNet(parent) + 1;
  const moved = (bits: JsonBits): JsonBits => bits.map((bit) => (typeof bit === "number" ? bit + base : bit));
  const inner = (own: string): string => (own[0] === "$" ? `${own}$${name}` : `${name}.${own}`);
  const [netnames, memories] = [{ ...parent.netnames }, { ...parent.memories }];
  for (const [own, net] of Object.entries(child.netnames)) netnames[inner(own)] = { ...net, bits: moved(net.bits) };
  for (const [own, memory] of Object.entries(child.memories ?? {})) memories[inner(own)] = memory;
  for (const [own, cell] of Object.entries(child.cells)) {
    const id = cell.parameters?.MEMID;
    const parameters = id ? { ...cell.parameters, MEMID: inner(String(id).replace(/^\\/, "")) } : cell.parameters;
    const connections = Object.fromEntries(
      Object.entries(cell.connections).map(([port, bits]) => [port, moved(bits!)]),
    );
    cells[inner(own)] = assumptionAsAssertion({ ...cell, parameters, connections });
  }
  for (const [port, { direction, bits }] of Object.entries(child.ports)) {
    const outer = instance.connections[port];
    if (!outer?.length) continue;
    const [A, Y] = direction === "input" ? [outer, moved(bits)] : [moved(bits), outer];
    cells[`$port$${name}$${port}`] = { type: "$buf", attributes: instance.attributes, connections: { A, Y } };
  }
  return { ...parent, cells, netnames, memories };
}
