/** Finds a signal or memory of the stock card in one whose modules a user has wrapped. */
import { type Netlist, pathOf, type Scope } from "../../toolchain/netlist/netlist.js";

/** The wrapped module within a replacement, or else the scope itself. */
function unwrapped(scope: Scope): Scope {
  const within = scope.replaces ? [...scope.children] : [];
  for (const inner of within) {
    if (inner.moduleName === scope.replaces!.name) return inner;
    within.push(...inner.children);
  }
  return scope;
}

/** The path itself if there is no wrapper on its way. */
export function pathIn({ top }: Netlist, stockPath: string): string {
  const names = stockPath.split(".");
  const name = names.pop();
  let scope = top;
  for (const instance of names) {
    const child = unwrapped(scope).children.find((candidate) => candidate.name === instance);
    if (!child) return stockPath;
    scope = child;
  }
  const isPort = [...scope.inputs, ...scope.outputs].some((port) => port.name === name);
  return pathOf({ scope: isPort ? scope : unwrapped(scope), name });
}
