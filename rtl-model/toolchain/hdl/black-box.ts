/** A black box that replaces a module, with that module's ports, and its timing unless the Verilog states another. */
import { lineAt } from "../../support/files/lines.js";
import { withinProject } from "../../support/files/source-place.js";
import { definitionsIn, extentOf, portsIn } from "../external/scan.js";
import { ModuleTiming } from "../latency/module-timing.js";
import { type Span, spansFrom } from "../latency/spans.js";
import type { External, Sources } from "../netlist/external.js";
import type { Declaration, Outline } from "../netlist/outline.js";
import type { ModuleDefinition, Ports } from "./definition.js";
import type { Wire } from "./drivable.js";
import { ElaborationError } from "./errors.js";
import { type Binding, originOf } from "./external.js";
import { Library } from "./library.js";
import { fixedHint } from "./replacement.js";
import { MAX_DELAY, type Signal } from "./signal.js";

interface Stated {
  readonly latency: number | "variable";
  readonly source: string;
}

/** The comment `// sbm latency: 3` in the module, or between it and the one before. */
function statedLatency({ files, headers }: Sources, module: string): Stated | undefined {
  const { path, text } = [...files, ...headers].find((file) => definitionsIn(file.text).has(module))!;
  const { start, end } = extentOf(text, module);
  const found = /(?:\/\/|\/\*)[ \t]*sbm[ \t]+latency\b[ \t:=]*([^\s*]*)/i.exec(text.slice(start, end));
  if (!found) return undefined;
  const [given, source] = [found[1], `${withinProject(path)}:${lineAt(text, start + found.index)}`];
  if (given === "variable") return { latency: given, source };
  if (/^\d+$/.test(given) && Number(given) <= MAX_DELAY) return { latency: Number(given), source };
  throw new ElaborationError(`a latency is "variable" or from 0 to ${MAX_DELAY} clocks, not "${given}"`, { source });
}

/** The stock module's paths, all longer or shorter by as much as the stated latency is. */
function spansLike(stock: ModuleDefinition<never>, outline: Outline, stated: Stated | undefined): External["spans"] {
  const usual = new ModuleTiming(outline, outline.inputTypes).leastLatency();
  const { latency = usual, source } = stated ?? {};
  if (latency === "variable" && stock.latency !== "variable") {
    throw new ElaborationError(`the latency of ${stock.name} may not vary`, { source });
  }
  if (stated && stock.latency === "fixed") {
    throw new ElaborationError(`a replacement for ${stock.name} cannot state a latency`, {
      source,
      hint: fixedHint(stock.name),
    });
  }
  const changed = ({ least, most, direct }: Span, input: string): Span => {
    if (latency === "variable") {
      return { least: 0, most: Math.max(1, most), direct: outline.inputTypes.get(input)!.valid === true };
    }
    return { least: Math.max(0, least + latency - usual), most: Math.max(0, most + latency - usual), direct };
  };
  return new Map(
    [...outline.inputTypes.keys()].map((input) => [
      input,
      new Map([...spansFrom(outline, input)].map(([output, span]) => [output, changed(span, input)])),
    ]),
  );
}

/** Verilator finds ports that are missing or of another width, but would let an input stand for an output. */
function requireDirections(sources: Sources, module: string, { netlist: { top } }: Outline): void {
  const directions = portsIn(sources, module);
  for (const direction of ["input", "output"] as const) {
    const wrong = top[`${direction}s`].find(
      ({ name }) => ![direction, "inout", undefined].includes(directions.get(name)),
    );
    if (!wrong) continue;
    const cause = `${module} cannot stand in for ${top.moduleName}: its ${wrong.name} must be an ${direction}`;
    throw new ElaborationError(cause, { source: originOf(sources, module) });
  }
}

/** What the stock module's body returns, made of another's ports. */
export function returnedLike(outline: Outline, ports: ReadonlyMap<string, Signal>): Ports {
  const wire = (name: string): Wire => ports.get(name) as Wire;
  return Object.fromEntries(
    Object.entries(outline.returned).map(([key, port]) => [
      key,
      typeof port === "string"
        ? wire(port)
        : { valid: wire(port.valid), data: wire(port.data), ready: wire(port.ready) },
    ]),
  );
}

/** For an imported module, the latency that its comment states. */
export function statedDeclarations(
  stock: ModuleDefinition<never>,
  outline: Outline,
  sources: Sources,
  module: string,
): Declaration[] {
  const stated = statedLatency(sources, module);
  if (typeof stated?.latency !== "number") return [];
  return [...spansLike(stock, outline, stated)!]
    .filter(([from]) => !outline.inputTypes.get(from)!.steady)
    .flatMap(([from, spans]) =>
      [...spans].map(([to, { least }]) => ({ from, to, cycles: least, source: stated.source })),
    );
}

/** `binding` gives the Verilog module's clock, reset and parameters. */
export function blackBoxFor<Parameters>(
  stock: ModuleDefinition<Parameters>,
  sources: Sources,
  module: string,
  binding: (parameters: Parameters) => Omit<Binding, "module">,
): ModuleDefinition<Parameters> {
  const library = new Library();
  const source = originOf(sources, module);
  const stated = statedLatency(sources, module);
  return {
    name: module,
    source,
    body(m, parameters): Ports {
      const outline = library.outlineOf(stock, parameters);
      requireDirections(sources, module, outline);
      const ports = new Map<string, Signal>();
      for (const [name, type] of outline.inputTypes) ports.set(name, m.input(name, type));
      for (const { name, type } of outline.netlist.top.outputs) ports.set(name, m.output(name, type));
      m.external(sources, { ...binding(parameters), module, spans: spansLike(stock, outline, stated) }, true);
      return returnedLike(outline, ports);
    },
  };
}
