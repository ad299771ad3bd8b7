/** A Verilog module in the place of one of ours, whose ports' types say how its flat vectors are cut into lanes. */
import { InputError } from "../../support/errors.js";
import { describeType, type SignalType } from "../../support/numbers/types.js";
import { portsIn } from "../external/scan.js";
import { blackBoxFor, returnedLike, statedDeclarations } from "../hdl/black-box.js";
import type { ModuleDefinition, Ports } from "../hdl/definition.js";
import { ElaborationError } from "../hdl/errors.js";
import { Library } from "../hdl/library.js";
import type { ModuleBuilder } from "../hdl/module.js";
import { Signal } from "../hdl/signal.js";
import type { Outline } from "../netlist/outline.js";
import { legalName } from "../systemverilog/text/names.js";
import { type DesignOptions, ImportedDesign, type Read } from "./design.js";
import type { Graph } from "./graph/graph.js";
import { withOptionHint } from "./option-hint.js";
import type { Origin } from "./origin.js";
import { boundParameters, passThrough } from "./pass-through.js";
import { isForProof } from "./proof-mode.js";
import type { ParameterValue, VerilogParameters } from "./source/wrapper.js";
import { designToBuild } from "./tracing.js";

export interface StandInOptions extends DesignOptions {
  readonly parameters?: VerilogParameters;
  readonly passThrough?: boolean;
}

/** Only an import shows which input clocks anything, so a black box's is known by its name. */
const CLOCK_NAME = /^(i_|a)?(clk|clock|ck)(_i|_in)?$/i;

interface Port {
  readonly name: string;
  readonly type: SignalType;
}

function portsOf({ inputTypes, netlist }: Outline): Record<"inputs" | "outputs", readonly Port[]> {
  return { inputs: [...inputTypes].map(([name, type]) => ({ name, type })), outputs: netlist.top.outputs };
}

/** The values for those of the Verilog's parameters that are named after the shape of a port or a key of the design. */
function following(names: readonly string[], stock: Outline, design: unknown): VerilogParameters {
  const squeezed = (name: string): string => name.replaceAll("_", "").toLowerCase();
  const { inputs, outputs } = portsOf(stock);
  const ports = [...inputs, ...outputs];
  const size = ({ type }: Port): number => type.lanes * type.width;
  const data = inputs.filter(({ name }) => !stock.inputTypes.get(name)!.steady);
  const main = [...data, ...outputs].reduce((widest, port) => (size(port) > size(widest) ? port : widest));
  const shapes = new Map<string, number>();
  const prefixed = ports
    .toReversed()
    .flatMap((port) => [port.name.replace(/_[io]$/, ""), port.name].map((name) => ({ ...port, name })));
  for (const { name, type } of [...prefixed, { ...main, name: "" }]) {
    for (const key of ["lanes", "width", "fraction"] as const) shapes.set(squeezed(name) + key, type[key]);
  }
  const valueOf = (name: string): unknown => {
    if (shapes.has(squeezed(name))) return shapes.get(squeezed(name));
    const key = Object.keys(design ?? {}).find((candidate) => squeezed(candidate) === squeezed(name));
    return key && (design as Record<string, unknown>)[key];
  };
  const isValue = (value: unknown): value is ParameterValue =>
    ["number", "bigint", "boolean", "string"].includes(typeof value);
  return Object.fromEntries(
    names.map((name) => [name, valueOf(name)] as const).filter(([, value]) => isValue(value)),
  ) as VerilogParameters;
}

/** Gives the graph's ports the names and types of the stock module's. */
function fit(graph: Graph, stock: Outline, parameters: VerilogParameters): void {
  const wanted = portsOf(stock);
  const stockName = stock.netlist.top.moduleName;
  const flat = ({ lanes, width }: SignalType): string => (lanes * width > 1 ? `[${lanes * width - 1}:0] ` : "");
  const settings = Object.entries(parameters).map(([key, value]) => `${key} = ${value}`);
  const refuse = (source: string, cause: string): never => {
    const declared = (["inputs", "outputs"] as const).flatMap((side) =>
      wanted[side].map(
        ({ name, type }) => `\n    ${side.slice(0, -1)} ${flat(type)}${legalName(name)}  // ${describeType(type)}`,
      ),
    );
    throw new ElaborationError(`${graph.name} cannot stand in for ${stockName}: ${cause}`, {
      source,
      hint: `in this design, the ports of ${stockName} beside clk and rst are these, with lane 0 lowest:${declared.join("")}`,
    });
  };
  for (const [side, other] of [
    ["inputs", "outputs"],
    ["outputs", "inputs"],
  ] as const) {
    for (const { name, type } of wanted[side]) {
      const isIt = (port: { readonly name: string }): boolean => port.name === name || port.name === legalName(name);
      const [port, reversed] = [graph[side].find(isIt), graph[other].find(isIt)];
      if (!port && reversed) refuse(reversed.source, `its ${name} must be an ${side.slice(0, -1)}`);
      if (!port) return refuse(graph.source, `it has no port "${legalName(name)}"`);
      if (port.bits.length !== type.lanes * type.width) {
        const given = settings.length > 0 ? ` with ${settings.join(", ")}` : "";
        refuse(
          port.source,
          `its ${port.name} has ${port.bits.length} bits${given}, but ${describeType(type)} takes ${type.lanes * type.width}`,
        );
      }
      graph[side][graph[side].indexOf(port)] = { ...port, name, type, verilogName: port.name };
    }
  }
  const surplus = graph.inputs.find(({ type }) => !type);
  if (surplus) refuse(surplus.source, `nothing drives its input "${surplus.name}"`);
}

/** A replacement that `isPathAlone` has no options, and text that cannot be imported still serves those who need no netlist of it. */
export function standIn(
  origin: Origin,
  options: StandInOptions,
  stock: ModuleDefinition<never>,
  isPathAlone: boolean,
): ModuleDefinition<never> {
  const library = new Library();
  const designs = new Map<string, ImportedDesign | InputError>();
  const fitted = (read: Read, outline: Outline, parameters: VerilogParameters): ImportedDesign =>
    new ImportedDesign(read, options, (graph) => fit(graph, outline, parameters));
  const designFor = (outline: Outline, parameters: VerilogParameters): ImportedDesign | InputError => {
    const { inputs, outputs } = portsOf(outline);
    const key = JSON.stringify([
      isForProof(),
      Object.entries(parameters).map(String),
      [...inputs, ...outputs].map(({ name, type }) => [name, type]),
    ]);
    try {
      if (!designs.has(key)) {
        designs.set(key, fitted(origin.read(parameters), outline, parameters));
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      designs.set(key, isPathAlone ? withOptionHint(error) : error);
    }
    return designs.get(key)!;
  };

  const body = (m: ModuleBuilder, given: never): Ports => {
    const outline = library.outlineOf(stock, given);
    const parameters = { ...following(origin.parameters, outline, given), ...options.parameters };
    const design = designFor(outline, parameters);
    if (design instanceof InputError) {
      if (!isPathAlone || !origin.text) throw design;
      const ports = portsIn(origin.text(), origin.name);
      const clock = ["clk", ...ports.keys()].find((port) => ports.has(port) && CLOCK_NAME.test(port));
      const binding = { clock, ...(ports.has("rst") && { reset: "rst" }) };
      const box = { ...binding, parameters: boundParameters(parameters), reason: design.message };
      return blackBoxFor(stock, origin.text(), origin.name, () => box).body(m, given);
    }
    const twice = design.inner.find((name) => Object.hasOwn(m.hierarchy.library.replace, name));
    if (twice !== undefined) {
      throw new ElaborationError(
        `${twice} cannot be replaced within your ${origin.name}, which has a ${twice} of its own in Verilog`,
        {
          source: origin.source,
          hint: `edit that ${twice} instead`,
        },
      );
    }
    designToBuild(m, design, origin, parameters, (read) => fitted(read, outline, parameters)).build(m);
    const { scope, declarations } = m.workspace;
    if (origin.text) declarations.push(...statedDeclarations(stock, outline, origin.text(), origin.name));
    const renamed = [...design.graph.inputs, ...design.graph.outputs].map(({ name, verilogName = name }) => [
      name,
      verilogName,
    ]);
    if (options.passThrough !== false) passThrough(m, origin, design, parameters, Object.fromEntries(renamed));
    const ports = [...scope.inputs, ...scope.outputs].map(
      (node) => [node.name, new Signal(m.workspace, node)] as const,
    );
    return returnedLike(outline, new Map(ports));
  };
  return { name: origin.name, source: origin.source, body };
}
